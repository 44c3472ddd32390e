from drifter.kernels.vertical_walk import VerticalWalk
from drifter.settings import Settings
from drifter.study.differences import of_drift


class Later(Settings):
    walk: VerticalWalk
    limit: float | None = 1.0


def changes(before, **given):
    scenario = Later(walk=VerticalWalk(**given))
    return of_drift(before, scenario.model_dump(), scenario)


def test_a_key_that_a_stored_run_lacks_is_a_change_only_if_it_is_set_or_may_have_been_none():
    older = {"walk": {"diffusivity": "ocean"}, "limit": 1.0}
    assert changes(older) == []
    assert [line.split()[0] for line in changes(older, substep="1 min")] == ["walk.substep"]
    assert changes({"walk": {}}) == ["limit was absent and is now 1.0"]
