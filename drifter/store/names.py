"""The name of every file in a run's folder, and the words that both its writers and its readers need."""

FATES = ("drifting", "settled", "dead", "left_domain", "stranded")  # in the order of their flags
REFERENCE = "reference"  # the variant that is the unchanged scenario

SCENARIO = "scenario.toml"  # beside it, tables and regions from Python: settings/snapshots.py names those
SUMMARY = "summary.json"  # written last, so only a finished run has it
RECORD = "drifter-files.json"
SET_ASIDE = "set-aside-"  # and a number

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
REPLACEMENT = ".drifter-replacement"
STAGING = ".unfinished-"  # and a random ending

CONNECTIVITY_FILES = (
    *(MATRIX, PAIRS, GROUPS, RELEASES, RETENTION, DISTANCES),
    *(FUV, FUV_QUARTILES, CONVERGENCE, RECRUITMENT_INDEX, CONNECTIVITY),
)
STOCK_TABLES = (
    *("estimates", "year_classes", "curve", "comparison", "covariates", "arma_orders", "drift_index"),
    *("checklist", "states", "observations"),
    *("history", "cases", "outcomes", "percentiles", "risks", "f_profile"),
)
STOCK_FILES = (STOCK_RESULT, *(f"{table.replace('_', '-')}.csv" for table in STOCK_TABLES))
