import numpy as np
import pytest

import drifter
from drifter.column import egg_column
from tests.column.eggs.test_ocean_casts import WHERE, layered_ocean

COUNT = 20_000
EGGS = {"species": "cod", "neutral_salinity": {"mean": 33.0, "sd": 0.7}}


@pytest.mark.parametrize(("scheme", "other"), [("fitted", "upwind"), ("upwind", "fitted")])
def test_in_a_uniform_ocean_the_trackers_eggs_reach_the_columns_profile(tmp_path, scheme, other):
    ocean = {"files": layered_ocean(freshening=0)}
    scenario = drifter.Scenario(
        step="3 hours",
        ocean=ocean,
        release=[{"name": "eggs", "depth": "bottom", "count": COUNT, **WHERE}],
        drift={"duration": "5 days"},
        output={"every": "5 days", "exposure": []},
        kernels={"egg_buoyancy": EGGS | {"scheme": scheme}},
    )
    depths = drifter.run(scenario, out=tmp_path / "run", report=False).trajectories["depth"].values[:, -1]
    tracked = np.histogram(depths, np.arange(0, 41, 2.5))[0] / COUNT

    def standard_errors(name):
        shares = egg_column({"ocean": ocean, "water": WHERE, "eggs": EGGS | {"scheme": name}})["fraction"].values[0, 0]
        return np.abs((tracked - shares) / np.sqrt(shares * (1 - shares) / COUNT)).max()

    assert standard_errors(scheme) < 4 < standard_errors(other)
