import pytest

from tests.engine.releases.test_series import boxes
from tests.helpers import ocean

SCENARIO = """
name = "study"
step = "30 min"
ocean.files = "ocean.nc"
drift.duration = "12 h"
output.every = "3 h"
connectivity.regions = "regions.geojson"

[[release]]
name = "bay"
lon = 0
lat = 0
depth = [5, 40]
start = 2009-04-01T00:00:00
end = 2009-04-01T09:00:00
every = "1 h"
count = 100

[kernels.advection]
[kernels.horizontal_walk]
[kernels.tiring]
use = "kernels.py:Tiring"
rate = 2
"""
KERNELS = """
import os, time
import drifter

class Tiring(drifter.Kernel):
    rate: float = 1
    variables = {"effort": 0.0}

    def step(self, particles, water, dt):
        particles.effort += self.rate * particles.uniform()
        particles.kill(particles.effort > 26)
        time.sleep(float(os.environ.get("SECONDS_A_STEP", 0)))
"""


@pytest.fixture
def study(tmp_path, monkeypatch):
    """A scenario with its files in the current folder: staggered releases, random numbers, and a user's kernel."""
    sea = ocean(hours=(0, 24 * 800), u=lambda x, y, z, t: 0.1 + 0.005 * z, v=lambda x, y, z, t: 5e-9 * t)
    sea.to_netcdf(tmp_path / "ocean.nc")
    boxes(tmp_path / "regions.geojson", near=(-1, 0.08, -1, 1), far=(0.08, 1, -1, 1))
    (tmp_path / "kernels.py").write_text(KERNELS)
    (tmp_path / "study.toml").write_text(SCENARIO)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "study.toml"
