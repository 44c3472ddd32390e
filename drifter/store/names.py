"""The name of every file in a run's folder, and the words that both its writers and its readers need."""

FATES = ("drifting", "settled", "dead", "left_domain", "stranded")  # in the order of their flags
REFERENCE = "reference"  # the variant that is the unchanged scenario

SCENARIO = "scenario.toml"  # beside it, tables and regions from Python: settings/snapshots.py names those
SUMMARY = "summary.json"  # written last, so only a finished run has it

TRAJECTORIES = "trajectories.zarr"
SEA_FLOOR = "sea_floor.nc"
MEMBERS = "members"

CONNECTIVITY = "connectivity.nc"
MATRIX = "connectivity.csv"
PAIRS = "connectivity-pairs.csv"
GROUPS = "connectivity-groups.csv"
RELEASES = "connectivity-releases.csv"
RETENTION = "retention.csv"
DISTANCES = "distances.csv"
FUV = "fuv.csv"
FUV_QUARTILES = "fuv-quartiles.csv"
CONVERGENCE = "convergence.csv"
RECRUITMENT_INDEX = "recruitment-index.csv"
STOCK = "stock"
STOCK_RESULT = "stock.json"  # in STOCK, beside a CSV file for each of its tables

REPORT = "report.html"
MAP = "map.png"
FIGURES = "figures"

# Only while a run is unfinished.
CHECKPOINT = "checkpoint"
STARTED = f"{CHECKPOINT}/started.json"
ELAPSED = f"{CHECKPOINT}/elapsed.json"  # up to the end of the last member that finished
DRIFT_SUMMARY = f"{CHECKPOINT}/drift.json"  # of a plain run that waits for its analysis
STATE = "state.npz"  # in each task's folder under CHECKPOINT
LOCK = ".lock"
REPLACEMENT = "replacement"
REPLACEMENT_READY = "replacement-ready"

DRIFT_FILES = (TRAJECTORIES, SEA_FLOOR, MEMBERS)
CONNECTIVITY_FILES = (
    *(MATRIX, PAIRS, GROUPS, RELEASES, RETENTION, DISTANCES),
    *(FUV, FUV_QUARTILES, CONVERGENCE, RECRUITMENT_INDEX, CONNECTIVITY),
)
ANALYSIS_FILES = (*CONNECTIVITY_FILES, STOCK, REPORT, MAP, FIGURES)
