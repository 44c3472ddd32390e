"""Where the bundled scenarios and grids are: inside an installed package, or beside it in a checkout."""

from pathlib import Path

from drifter.errors import InputError, suggestion
from drifter.store.names import SCENARIO

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parent
GRIDS = _ROOT / "grids"
SCENARIOS = _ROOT / "scenarios"


def find_scenario(name: str | Path) -> Path:
    """The file meant by a path or by the name of a bundled scenario."""
    bundled = {path.stem: path for path in sorted(SCENARIOS.glob("*.toml"))}
    path = Path(name).expanduser()
    for candidate in (path, bundled.get(str(name)), Path(f"{path}.toml"), path / SCENARIO):
        if candidate is not None and candidate.is_file():
            return candidate
    raise InputError(f'"{name}" is neither a scenario file nor a bundled scenario', suggestion(str(name), bundled))
