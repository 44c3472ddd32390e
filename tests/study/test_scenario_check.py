from pathlib import Path

import drifter


def test_check_counts_what_the_run_then_does(study):
    checked = drifter.check(drifter.Scenario.load(study, {"kernels.tiring": False}))
    summary = drifter.run(checked.scenario, "out", report=False).summary
    assert (checked.particles, checked.particle_steps) == (summary["particles"], summary["particle_steps"])
    assert checked.sources == ["bay"]


def test_check_tells_what_a_run_needs_and_writes_nothing(study, cli):
    before = set(Path().rglob("*"))
    checked = cli("check", "study.toml")
    assert checked.code == 0
    for words in ("2009-04-01 to 2009-04-01 21:00", "1,000 from 1 source", "24,000 particle-steps", "memory", "disk"):
        assert words in checked.out
    assert set(Path().rglob("*")) == before


def test_the_bundled_grounds_and_regions_are_said_to_be_assumed(cli):
    checked = cli("check", "iceland-cod")
    said = " ".join((checked.out + checked.err).split())
    for name in ("grounds", "regions"):
        assert f"In iceland-{name}.geojson, these outlines are marked as assumed" in said
