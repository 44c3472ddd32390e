"""An ensemble's members, each as a plain scenario."""

from datetime import timedelta
from typing import NamedTuple

from drifter.engine.releases.series import ReleaseDates
from drifter.engine.releases.settings import Release
from drifter.engine.releases.table import years_later
from drifter.errors import InputError
from drifter.scenario.model import Scenario
from drifter.store.names import REFERENCE


class Member(NamedTuple):
    variant: str
    year: int
    scenario: Scenario

    @property
    def name(self) -> str:
        return f"{self.variant}-{self.year}"


def first_year(scenario: Scenario) -> int:
    return min(min(ReleaseDates.of(release).given) for release in scenario.release).year


def variant_of(scenario: Scenario, name: str) -> Scenario:
    """The drift alone, with the variant's changes."""
    assert scenario.ensemble
    try:
        changes = scenario.ensemble.variants.get(name, {})
        return scenario.changed({"ensemble": False, "connectivity": False, "stock": False} | changes)
    except InputError as error:
        raise InputError(f"ensemble.variants.{name}: {error.args[0]}", *error.args[1:]) from None


def members(scenario: Scenario) -> list[Member]:
    assert scenario.ensemble
    found = []
    for name in (REFERENCE, *scenario.ensemble.variants):
        variant = variant_of(scenario, name)
        own_year = first_year(variant)
        for year in scenario.ensemble.listed_years or [own_year]:
            releases = [_moved(release, year - own_year) for release in variant.release]
            title = f"{scenario.name[:100]}: {name}, {year}"
            found.append(Member(name, year, variant.model_copy(update={"release": releases, "name": title})))
    return found


def _moved(release: Release, years: int) -> Release:
    dates = {key: years_later(when, years) for key in ("start", "end") if (when := getattr(release, key))}
    if release.start and release.end:
        earlier, later = ("start", "end") if release.start <= release.end else ("end", "start")
        if dates[later] < dates[earlier]:  # 29 February has become the 28th, and passed the other end
            dates[later] += timedelta(days=1)
    return release.model_copy(update=dates | ({"shift_years": release.shift_years + years} if release.table else {}))
