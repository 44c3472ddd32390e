"""The whole study of a foraging scenario."""

import sys
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from drifter.bundled import find_scenario
from drifter.column.foraging import tables
from drifter.column.foraging.comparison import StrategyComparison, compare
from drifter.column.foraging.ctd_profiles import with_profile
from drifter.column.foraging.environment import Environment, build_environment
from drifter.column.foraging.kernel_table import kernel_table
from drifter.column.foraging.search import generic_schedule, grid_of
from drifter.column.foraging.settings import Analyses, ForagingScenario
from drifter.display import Displayed
from drifter.errors import InputError
from drifter.numerics.machine import cores
from drifter.settings import read_toml, validate
from drifter.store.names import REFERENCE


@dataclass(frozen=True, repr=False)
class ForagingResult(Displayed):
    """The results of the foraging column."""

    scenario: ForagingScenario
    tables: dict[str, pd.DataFrame]
    """Tidy tables by name, as docs/science/foraging.md lists them."""
    best_rules: dict[str, str]
    """The `[kernels.foraging]` table of the best strategy of each environment, and of the generic one."""
    warnings: list[str]
    _drawn_by = "column.foraging_figures:figures"

    def as_dict(self) -> dict[str, object]:
        """What the command prints as JSON: survival by environment, the best rules, and the shorter tables."""
        strategies = self.tables["strategies"].query(f"variant == '{REFERENCE}'")
        environments = {
            name: part.set_index("strategy")[["survival", "percent_of_optimum", "days"]].to_dict()
            for name, part in strategies.groupby("environment", sort=False)
        }
        short = {name: table for name, table in self.tables.items() if name not in ("search", "behaviour", "boldness")}
        return {"environments": environments, "best_rules": self.best_rules, **short, "warnings": self.warnings}

    def _caption(self) -> str:
        return f"survival from 5 to 15 mm in {', '.join(one.name for one in self.scenario.environment)}"

    def _table(self) -> pd.DataFrame:
        return tables.overview(self.tables["strategies"])


def foraging_column(
    scenario: str | Path | Mapping[str, Any] = "foraging-column", *, threads: int | None = None, progress: bool = False
) -> ForagingResult:
    """Find the best foraging rules for cod larvae in a water column, and compare them with the optimum.

    `scenario` is a file, a bundled name, or the same tables as a dict. The result has `tables` (pandas, by name),
    `best_rules` (TOML for the tracker, by environment), `warnings` and `plot()`. It does not depend on `threads`.
    `progress=True` tells standard error how far it is.
    """
    settings = load(scenario)
    casts = [with_profile(environment, settings.constants.depths[-1]) for environment in settings.environment]
    environments = {environment.name: environment for environment, _ in casts}
    grid, found = grid_of(settings.search), {}
    pool = ThreadPoolExecutor(threads or cores())
    try:
        for name, given in environments.items():
            variants, reference = {}, build_environment(given, settings.constants)
            for variant, environment in _variants(reference, settings.analyses).items():
                if progress:
                    place = name if variant == REFERENCE else f"{name}, {variant}"
                    print(f"{place}: {len(grid):,} rules and the optimum", file=sys.stderr, flush=True)
                variants[variant] = compare(environment, grid, pool, settings.analyses.scores and variant == REFERENCE)
            found[name] = variants
        references = {name: variants[REFERENCE] for name, variants in found.items()}
        results = {
            make.__name__: tables.stacked(
                {name: tables.stacked({v: make(c) for v, c in found[name].items()}, "variant") for name in found},
                "environment",
            )
            for make in (tables.strategies, tables.survival_per_mm)
        }
        for make in (tables.differences, tables.behaviour, tables.cues, tables.boldness, tables.search, tables.water):
            parts = dict(zip(references, pool.map(make, references.values()), strict=True))
            results[make.__name__] = tables.stacked(parts, "environment")
    finally:
        pool.shutdown(cancel_futures=True)  # so that Ctrl-C does not wait for the whole search

    best = {name: one.schedules["LdP"] for name, one in references.items()}
    rules = {name: tables.rules(one.schedules) for name, one in references.items()}
    if len(references) > 1:
        best["generic"] = generic_schedule([one.scores for one in references.values()])
        rules["generic"] = tables.rules({"LdP": best["generic"]})
        moved = {name: tables.tried(one, best, "strategy_from") for name, one in references.items()}
        results["moved"] = tables.stacked(moved, "environment")
    results["rules"] = tables.stacked(rules, "environment")
    first = casts[0][0]
    written = {name: kernel_table(b, environments.get(name, first), settings.constants) for name, b in best.items()}
    warnings = [note for _, notes in casts for note in notes] + list(_warnings(found))
    return ForagingResult(settings, results, written, warnings)


def load(scenario: str | Path | Mapping[str, Any]) -> ForagingScenario:
    path = None if isinstance(scenario, Mapping) else find_scenario(scenario)
    data = scenario if isinstance(scenario, Mapping) else read_toml(find_scenario(scenario))
    if path and not data:
        raise InputError(f"{path} is empty", "Give it an [[environment]], or run the bundled foraging-column.")
    for table, command in (("release", "run"), ("eggs", "column eggs")):
        if table in data:
            raise InputError(
                f"{path or 'the scenario'} has a table [{table}], so it is not for the foraging column",
                f"Use `drifter {command}` for it, or try `drifter column forage foraging-column`.",
            )
    return validate(ForagingScenario, data, path)


def _variants(environment: Environment, analyses: Analyses) -> dict[str, Environment]:
    return {
        REFERENCE: environment,
        **({"no activity": environment._replace(top_activity=0.0)} if analyses.without_activity else {}),
        **(environment.simplified() if analyses.simplified else {}),
    }


def _warnings(found: Mapping[str, Mapping[str, StrategyComparison]]) -> Iterator[str]:
    for name, variants in found.items():
        for variant, one in variants.items():
            place = f'In "{name}"' + ("" if variant == REFERENCE else f" with {variant}")
            if one.fitness("LdP") == 0:
                yield f"{place}, no rule brings a larva to 15 mm in 99 days: it is too cold, dark or poor in prey."
            elif one.fitness("optimum") < one.fitness("LdP") or not one.settled:
                yield (
                    f"{place}, the dynamic programme is no safe upper bound: it "
                    + ("is beaten by a rule" if one.settled else "did not converge")
                    + ". This happens where growth is so slow that larvae run into the limit of 99 days."
                )
