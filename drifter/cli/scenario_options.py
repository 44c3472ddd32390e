"""What `run` and `check` share."""

from typing import TYPE_CHECKING, Annotated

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
    from drifter.scenario.overrides import parse_assignment

    if name.lower().rstrip("/").endswith((".nc", ".nc4", ".zarr")):
        raise InputError(f"{name} is not a scenario", f"For ocean files, write one: drifter new mine --ocean {name}")
    if name.lower().endswith((".csv", ".xlsx")):
        raise InputError(f"{name} is not a scenario", "For a stock's table, see `drifter stock --help`.")
    path = find_scenario(name)
    return Scenario.load(path, dict(parse_assignment(text, path.parent) for text in assignments or []))
