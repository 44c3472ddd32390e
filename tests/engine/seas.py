"""A sea with an island and a changing current, and a season of cod in it."""

import numpy as np

from tests.helpers import START, ocean

COD = {"advection": {}, "horizontal_walk": {}, "egg_buoyancy": {"diffusivity": 0.003}, "growth": {}, "dvm": {}}
COD["egg_development"] = {"days_at_zero": 2}


def lively(**more):
    keys = {
        "hours": range(0, 97, 6),
        "u": lambda x, y, z, t: 0.8 * np.sin(y / 3e4 + t / 5e4) + 0.6,
        "v": lambda x, y, z, t: 0.5 * np.cos(x / 3e4) + 0.002 * z,
        "temperature": lambda x, y, z, t: 7 - 0.02 * z + 1e-5 * x,
        "salinity": lambda x, y, z, t: 34 + 0.01 * z,
        "floor": lambda x, y: np.where(np.hypot(x - 3e4, y - 1e4) < 1e4, 0, 80 + 2e-4 * y),
    }
    return ocean(**keys | {"lon": (-1, 1), "lat": (-1, 1), "cells": 40} | more)


def season(count):
    release = {"count": count, "depth": [5, 60], "end": START.replace(day=2), "every": "12 h"}
    return {"kernels": COD, "release": release, "duration": "36 h", "every": "6 h", "step": "30 min"}
