"""The options of `drifter stock spict`."""

import math
import re
from typing import Annotated

from typer import Option

from drifter.errors import InputError

AbundanceIndex = Annotated[
    list[str] | None, Option(metavar="NAME", help="A column or series to use. May be repeated. [default: all indices]")
]
IndexTime = Annotated[
    list[float] | None,
    Option(metavar="FRACTION", help="When in the year an index is taken, 0 to 1: once, or for each. [default: 0]"),
]
Productivity = Annotated[
    str | None, Option(metavar="CHANGE", help="constant, regimes (one shift is searched for) or gradual.")
]
RegimeStart = Annotated[
    list[float] | None, Option(metavar="YEAR", help="The first year of a new regime. May be repeated.")
]
SeasonalProductivity = Annotated[
    bool, Option("--seasonal-productivity", help="Productivity follows a sine wave through the year.")
]
Compare = Annotated[bool, Option("--compare", help="Fit every kind of productivity, and report the best by AIC.")]
SeasonalF = Annotated[
    str | None,
    Option(metavar="PATTERN", help="none, spline, or spline-ar with the H process. [default: spline if quarterly]"),
]
Prior = Annotated[
    list[str] | None,
    Option(metavar="NAME=MEDIAN,SD", help="A prior with the sd of its logarithm, as in n=2,0.5; or n=off. Repeatable."),
]
Fix = Annotated[list[str] | None, Option(metavar="NAME=VALUE", help="Hold a parameter, as in n=2. May be repeated.")]
Robust = Annotated[list[str] | None, Option(metavar="SERIES", help="Give catch or an index heavy-tailed errors.")]
Deterministic = Annotated[bool, Option("--deterministic", help="Use reference points not corrected for noise.")]
StepsPerYear = Annotated[int | None, Option(metavar="N", min=1, max=64, help="Euler steps in a year. [default: 16]")]
MaxIterations = Annotated[int | None, Option(metavar="N", min=1, max=10_000, help="Of the optimiser. [default: 300]")]
Covariate = Annotated[str | None, Option(metavar="HEADING", help="A yearly series that acts on productivity.")]
CovariateLag = Annotated[
    int, Option(metavar="YEARS", min=0, max=50, help="The covariate or drift index acts this much later.")
]
Checklist = Annotated[
    bool, Option("--checklist", help="Run all of ICES's checks, with 5 peels and 5 restarts, as --out does.")
]
Peels = Annotated[int | None, Option(metavar="N", min=0, help="Retrospective peels.")]
Restarts = Annotated[int | None, Option(metavar="N", min=0, help="Fits from perturbed starts; the best is kept.")]
Horizon = Annotated[
    int | None, Option(metavar="YEARS", min=1, help="Project this far, and give the probability of collapse.")
]
F = Annotated[
    list[float] | None,
    Option("--f", metavar="F", help="Project at this F. May be repeated. [default: 0.5, 1 and 1.5 times today's]"),
]
Catch = Annotated[list[float] | None, Option(metavar="WEIGHT", help="Project at this yearly catch. May be repeated.")]
Definition = Annotated[
    str | None,
    Option(metavar="ID", help="Of collapse. [default: 21.2 with --generation-time, else below Blim = 0.3 Bmsy]"),
]


def priors_from(options: list[str] | None) -> dict[str, object]:
    priors: dict[str, object] = {}
    for name, text in _by_name(options, "--prior").items():
        numbers = _numbers(text)
        if text.lower() != "off" and not (len(numbers) == 2 and 1e-4 <= numbers[1] <= 1e4):
            raise InputError(
                f'--prior "{name}={text}" is not NAME=MEDIAN,SD with an sd from 0.0001 to 10000',
                "Write it with decimal points, as in --prior n=2,0.5, or as --prior n=off.",
            )
        priors[name] = tuple(numbers) or "off"
    return priors


def fixed_from(options: list[str] | None) -> dict[str, float]:
    given = _by_name(options, "--fix")
    for name, text in given.items():
        if len(_numbers(text)) != 1:
            raise InputError(f'--fix "{name}={text}" is not NAME=VALUE', "Write it with a decimal point: --fix n=1.5.")
    return {name: _numbers(text)[0] for name, text in given.items()}


def _by_name(options: list[str] | None, flag: str) -> dict[str, str]:
    given: dict[str, str] = {}
    for option in options or ():
        name, _, text = (part.strip() for part in option.partition("="))
        if given.setdefault(name.lower(), text) != text:
            raise InputError(f"{flag} is given twice for {name}", "Keep one.")
    return given


def _numbers(text: str) -> list[float]:
    try:
        numbers = [float(part) for part in re.split(r"[,;\s]+", text.strip("()[] "))]
    except ValueError:
        return []
    return numbers if all(map(math.isfinite, numbers)) else []
