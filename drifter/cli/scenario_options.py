"""What the commands that take a scenario or `--set` share."""

import glob
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from drifter.errors import InputError

if TYPE_CHECKING:
    from drifter.scenario.model import Scenario

ScenarioName = Annotated[
    str, typer.Argument(metavar="SCENARIO", help="A TOML file, or a bundled name such as iceland-cod.")
]
Assignments = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in release.count=100. May be repeated."),
]


def load(name: str, assignments: list[str] | None) -> "Scenario":
    from drifter.bundled import find_scenario
    from drifter.scenario.model import Scenario

    if name.lower().rstrip("/").endswith((".nc", ".nc4", ".zarr")):
        raise InputError(f"{name} is not a scenario", f"For ocean files, write one: drifter new mine --ocean {name}")
    if name.lower().endswith((".csv", ".xlsx")):
        raise InputError(f"{name} is not a scenario", "For a stock's table, see `drifter stock --help`.")
    path = find_scenario(name)
    return Scenario.load(path, dict(parse_assignment(text, path.parent) for text in assignments or []))


def parse_assignment(text: str, scenario_folder: Path) -> tuple[str, Any]:
    """KEY=VALUE from the command line. Text needs no quotes, and a path may be relative to the current folder."""
    from drifter.settings.toml import parse_toml

    key, equals, written = (part.strip() for part in text.partition("="))
    if not (key and equals and written):
        raise InputError(f"--set {text} is not KEY=VALUE", "Write it as in --set release.count=100.")
    try:
        value = parse_toml(f"value = {written}", f"--set {key}")["value"]
    except InputError:
        if written[0] in "[{\"'":
            raise
        value = written
    return key, _found_here(value, scenario_folder)


def _found_here(value: Any, scenario_folder: Path) -> Any:
    if isinstance(value, list):
        return [_found_here(item, scenario_folder) for item in value]
    if isinstance(value, str) and re.search(r"/|\.[A-Za-z]", value):
        pattern = re.sub(r"(?<=\.py):\w+$", "", value).replace("{year}", "*")
        if glob.glob(pattern) and not glob.glob(pattern, root_dir=scenario_folder):  # noqa: PTH207
            return str(Path.cwd() / value)
    return value
