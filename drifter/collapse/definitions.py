"""The definitions of collapse, as data: 20 from the literature, the proposed one, and 270 simulated ones."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

import pandas as pd

from drifter.errors import InputError, suggestion
from drifter.stock.summary_headings import label

_REFERENCE_WORDS = {
    "historical_max": "its maximum so far",
    "earlier_max": "the maximum of the earlier years",
    "recent_max": "its recent maximum",
    "held_max": "its recent maximum",
    "overall_max": "the maximum of the whole series",
    "mean": "the mean of the whole series",
    "ssbmsy": "SSB at MSY",
}
_SHORT = {"total_biomass": "biomass", "ssb": "ssb", "catch": "catch"}


@dataclass(frozen=True)
class Definition:
    """A series is collapsed while it is below `percent` of a reference, for long enough."""

    id: str
    name: str
    series: str  # ssb, total_biomass or catch
    reference: str  # a reference point, or a key of _REFERENCE_WORDS; held_max is the proposed definition's
    percent: int
    mean_generations: float = 0  # the mean over this many generations ahead must be low too
    run_years: int = 1  # or the series must stay low for this many years,
    run_generations: float = 0  # or for this many generations

    @property
    def includes_threshold(self) -> bool:
        """Whether a value equal to the threshold is low."""
        return self.reference in ("earlier_max", "recent_max", "held_max")

    @property
    def needs_generation_time(self) -> bool:
        return bool(self.mean_generations or self.run_generations or self.reference in ("recent_max", "held_max"))

    @property
    def description(self) -> str:
        share = "" if self.percent == 100 else f"{self.percent} % of "
        words = f"{label(self.series)} {'at or ' if self.includes_threshold else ''}below {share}"
        words += _REFERENCE_WORDS.get(self.reference) or label(self.reference)
        if self.mean_generations:
            words += f", also on average over the next {_generations(self.mean_generations)}"
        if self.run_generations or self.run_years > 1:
            words += f" for {_generations(self.run_generations) if self.run_generations else f'{self.run_years} years'}"
        return f"{words}; the threshold is held until full recovery" if self.reference == "held_max" else words


def _generations(count: float) -> str:
    return "generation" if count == 1 else f"{count:g} generations"


BENCHMARK = Definition("12", "below-blim", "ssb", "blim", 100)
LITERATURE = (
    Definition("1", "biomass-20-of-bmsy", "total_biomass", "tbmsy", 20),
    Definition("2", "biomass-20-of-bmsy-lasting", "total_biomass", "tbmsy", 20, run_years=4),
    *(
        Definition(str(number), f"ssb-{percent}-of-max", "ssb", "historical_max", percent)
        for number, percent in enumerate((25, 10, 6, 5, 3, 1), start=3)
    ),
    Definition("9", "ssb-20-of-bmsy", "ssb", "ssbmsy", 20),
    Definition("10", "ssb-10-of-bmsy", "ssb", "ssbmsy", 10),
    Definition("11", "below-bpa", "ssb", "bpa", 100),
    BENCHMARK,
    Definition("13", "ssb-20-of-recent-max", "ssb", "recent_max", 20),
    Definition("14", "ssb-10-of-recent-max", "ssb", "recent_max", 10),
    Definition("15.1", "biomass-25-of-mean", "total_biomass", "mean", 25),
    Definition("15.2", "ssb-25-of-mean", "ssb", "mean", 25),
    Definition("16", "catch-10-of-max", "catch", "overall_max", 10),
    Definition("17", "catch-10-of-earlier-max", "catch", "earlier_max", 10),
    Definition("18", "catch-20-of-msy", "catch", "msy", 20),
    Definition("19", "catch-10-of-max-lasting", "catch", "overall_max", 10, run_years=4),
    Definition("20", "catch-10-of-earlier-max-lasting", "catch", "earlier_max", 10, run_generations=1.5),
)
PROPOSED = tuple(
    Definition(f"{number}.{part}", f"proposed-{_SHORT[series]}-{decline}", series, "held_max", 100 - decline, 1)
    for number, decline in ((21, 70), (22, 80), (23, 90))
    for part, series in enumerate(_SHORT, start=1)
)
SIMULATED = tuple(
    Definition(
        name := f"{series}-{word}-{decline}-pd{generations:g}", name, series, reference, 100 - decline, generations
    )
    for series, (word, reference), decline, generations in product(
        ("ssb", "catch"),
        (("max", "historical_max"), ("recent", "held_max"), ("mean", "mean")),
        range(10, 100, 10),
        (0, 0.5, 1, 1.5, 2),
    )
)
PUBLISHED = LITERATURE + PROPOSED
_GROUPS = {"literature": LITERATURE, "published": PUBLISHED, "simulated": SIMULATED, "all": PUBLISHED + SIMULATED}
_BY_NAME = {name: definition for definition in _GROUPS["all"] for name in (definition.id, definition.name)}
_BY_NAME |= {"proposed": _BY_NAME["21.2"], "blim": BENCHMARK, "bpa": _BY_NAME["11"]}

Name = str | float | Definition


def find_definition(name: Name) -> Definition:
    """The definition with this number or name."""
    if isinstance(name, Definition):
        return name
    word = _spelling(name)
    if word in _BY_NAME:
        return _BY_NAME[word]
    if parts := [f"{one.id} ({label(one.series)})" for one in PUBLISHED if one.id.startswith(f"{word}.")]:
        raise InputError(f"definition {word} comes in several forms", f"Choose from: {', '.join(parts)}.")
    nearest = suggestion(word, [one.name for one in _GROUPS["all"]])
    raise InputError(
        f'there is no definition of collapse "{name}"',
        nearest if nearest.startswith("Did") else "",
        "Give a number from 1 to 23.3, or a name such as proposed, below-blim, ssb-25-of-max or ssb-mean-60-pd0.",
    )


def find_definitions(names: Name | Iterable[Name]) -> list[Definition]:
    """The definitions with these numbers or names, or in the groups literature, published, simulated and all."""
    listed = names if isinstance(names, Iterable) and not isinstance(names, str) else [names]
    found = [one for name in listed for one in _GROUPS.get(_spelling(name)) or [find_definition(name)]]
    if not found:
        raise InputError("no definition of collapse is given", 'Give at least one, such as "proposed".')
    return list(dict.fromkeys(found))


def _spelling(name: Name) -> str:
    return "-".join(str(name).lower().replace("_", " ").split()).removesuffix(".0")


def list_definitions(definitions: Name | Iterable[Name] = "published") -> pd.DataFrame:
    """The number, name and wording of definitions, or of a group of them: literature, published, simulated or all."""
    rows = [(one.id, one.name, one.series, one.description) for one in find_definitions(definitions)]
    return pd.DataFrame(rows, columns=["definition", "name", "series", "description"])
