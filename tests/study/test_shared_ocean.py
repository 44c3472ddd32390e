"""What a study says of its reading, and how its variants share it."""

import json

import numpy as np
import pytest

import drifter
from drifter.ocean.files import filters
from drifter.study import read_advice, tasks
from tests.helpers import load, ocean, scenario

VARIANTS = {"ensemble": {"variants": {name: {"kernels.advection.scheme": name} for name in ("rk2", "euler")}}}


@pytest.fixture
def archive(tmp_path):
    """Noisy, so that its size on disk is nearly that of its values: 9 records of 20 levels, a chunk for each."""
    noise = np.random.default_rng(1)
    flow = dict.fromkeys("uv", lambda x, y, z, t: noise.normal(0, 0.01, x.shape))
    sea = ocean(cells=63, depths=np.arange(0, 100, 5), hours=range(0, 25, 3), **flow)
    stored = {"zlib": True, "chunksizes": (1, 1, 64, 64), "dtype": "f4"}
    sea.to_netcdf(tmp_path / "archive.nc", encoding={"u": stored, "v": stored})
    return {"files": str(tmp_path / "archive.nc")}


@pytest.fixture
def inflated(monkeypatch):
    calls, inflate = [], filters.deflate.zlib_decompress
    monkeypatch.setattr(filters.deflate, "zlib_decompress", lambda *given: calls.append(1) or inflate(*given))
    return calls


def test_check_says_what_the_run_then_reads(tmp_path, archive, monkeypatch):
    study, meters, notes = scenario(archive, release={"depth": [1, 19], "count": 100}), [], tasks.reading_notes
    monkeypatch.setattr(
        tasks, "reading_notes", lambda plan, *more: meters.append(plan.ocean.meter) or notes(plan, *more)
    )
    check = drifter.check(study)
    drifter.run(study, tmp_path / "run", report=False)
    assert check.read_bytes == pytest.approx(meters[0].read, rel=0.1)
    assert check.read_bytes == pytest.approx((tmp_path / "archive.nc").stat().st_size * 5 / 20, rel=0.1)
    assert "MB where particles start" in dict(check.rows())["reading"]


def test_the_variants_of_a_year_inflate_no_more_than_one_run_and_leave_nothing(tmp_path, archive, inflated):
    alone = drifter.run(scenario(archive), tmp_path / "alone", report=False)
    once, _ = len(inflated), inflated.clear()
    study = drifter.run(scenario(archive, **VARIANTS), tmp_path / "variants", report=False)
    assert 2 * 9 * 2 <= len(inflated) <= once + 3 * 2  # each member's check may look at the coast
    assert load(study.folder / "members" / "reference-2009").equals(load(alone.folder))
    assert not list(study.folder.rglob("*.chunks"))


def test_a_second_run_with_a_cache_inflates_nothing_and_has_the_same_bits(tmp_path, archive, inflated):
    study = scenario(archive | {"cache": str(tmp_path / "cache")})
    first = drifter.run(study, tmp_path / "first", report=False)
    inflated.clear()
    assert load(drifter.run(study, tmp_path / "second", report=False).folder).identical(load(first.folder))
    assert not inflated


def test_a_run_that_mostly_waited_for_its_files_says_so_and_what_would_help(tmp_path, archive, monkeypatch, cli):
    (tmp_path / "study.toml").write_text(
        'ocean.files = "archive.nc"\ndrift.duration = "1 day"\nkernels.advection = {}\n'
        "release = { lon = 0, lat = 0, start = 2009-04-01 }"
    )
    assert "waited for" not in cli("run", tmp_path / "study.toml", "--out", tmp_path / "quick", "--no-report").out
    monkeypatch.setattr(tasks, "reading_notes", lambda plan, *_: read_advice.reading_notes(plan, 8.0, 10.0))
    said = cli("run", tmp_path / "study.toml", "--out", tmp_path / "slow", "--no-report").out
    assert "waited for the ocean's files 80 % of the time" in said and "ocean.cache" in said
    assert json.loads((tmp_path / "slow" / "summary.json").read_text())["reading"][0] in said
