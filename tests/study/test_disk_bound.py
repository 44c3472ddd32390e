import pytest

import drifter
from drifter.study import disk_bound
from tests.helpers import ocean, scenario


@pytest.mark.parametrize(
    "keys",
    [
        {"release": {"count": 5000}, "ensemble": {"years": [2009, 2010, 2011]}},
        {"release": {"count": 20_000, "name": "a long name " * 16}, "every": "6 h"},
        {"release": [{"name": f"bay {n}", "count": 40} for n in range(40)], "connectivity": {"grid": 0.5}},
        {"release": {"count": 500}, "connectivity": {"grid": {"size": 0.05, "lon": [-2, 2], "lat": [-2, 2]}}},
    ],
)
def test_a_run_takes_no_more_blocks_of_disk_than_check_says(tmp_path, monkeypatch, keys):
    monkeypatch.setattr(disk_bound, "_REPORT", 0)  # no report is drawn, and its allowance would hide the rest
    kernels = {"horizontal_walk": {"diffusivity": 1000}}
    study = scenario(ocean(hours=(0, 24 * 1200)), kernels=kernels, step="6 h", **keys)
    folder = drifter.run(study, tmp_path / "out", report=False).folder
    taken = sum(4096 * -(-max(path.stat().st_size, 1) // 4096) for path in folder.rglob("*"))
    assert taken <= drifter.check(study).peak_disk_bytes < 20 * taken
