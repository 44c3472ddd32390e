"""The reference fits of the R package, in this project's names."""

import json
import math
import re
from functools import cache

import pytest

from drifter.stock import fit_spict
from drifter.stock.spict.parameters import natural
from tests.conftest import SHARED
from tests.validation.reference_values import FOLDER

NAMES = (
    "albacore",
    "albacore_schaefer",
    "albacore_dteuler4",
    "shortfin_mako",
    "sim_quarterly_spline",
    "sim_quarterly_ar",
    "sim_regime",
    "sim_gradual",
    "sim_seasonal_productivity",
    "baltic_cod_gradual",
    "baltic_cod_regime",
    "baltic_cod_seasonal_regime",
    "baltic_cod_seasonal_gradual",
)
_RENAMED = {
    "logitSARphi": "rho_h",
    "logSdSAR": "sdh",
    "logamp": "amplitude",
    "logitpp": "robust_share",
    "logp1robfac": "robust_factor",
}


def our_name(name):
    return _RENAMED.get(name, re.sub("^log", "", name))


def load(folder, name):
    """The expected values, the table, and the options of `fit_spict`. The package's starting values are not used."""
    expected = json.loads((folder / "expected" / f"{name}.json").read_text())
    given = expected["settings"]
    priors = {}
    for quantity, prior in given.get("priors", {}).items():
        mean, sd, *on = prior[0] if isinstance(prior[0], list) else prior
        priors[our_name(quantity)] = "off" if on == [0] else (math.exp(mean), sd)
    options = {
        "priors": priors,
        "fixed": {our_name(key): float(natural(our_name(key), value)) for key, value in given.get("fixed", {}).items()},
        "robust": [f"index{number}" for number, on in enumerate(given.get("robflagi", ()), 1) if on],
        "seasonal_f": "spline-ar" if given.get("seasontype") == 3 else "auto",
        "seasonal_productivity": "seaprod" in given,
        "deterministic": given.get("msytype") == "d",
        "steps_per_year": round(1 / given.get("dteuler", 1 / 16)),
        "indices": given.get("series_used", [])[1:],
    }
    if "regime_starts" in given:
        options["regime_starts"] = [given["regime_starts"]]
    if given.get("timevaryinggrowth"):
        options["productivity"] = "gradual"
    return expected, folder / expected["data"], options


@cache
def reference(name):
    """The R package's values, and our fit from the default start. The real stocks' data are not part of the project."""
    folder = (FOLDER if name.startswith("sim_") else SHARED) / "spict"
    if not folder.is_dir():
        pytest.skip("needs the real stocks in ../shared")
    expected, table, options = load(folder, name)
    return expected, fit_spict(table, **options)
