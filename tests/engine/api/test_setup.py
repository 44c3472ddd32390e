"""What kernels declare reaches users' kernels and the built-in ones alike."""

import math

import numpy as np
import pytest

import drifter
from drifter import kernels
from drifter.engine import api
from tests.helpers import START, load, ocean, scenario, tracks


def run(folder, sea, **own):
    return drifter.run(scenario(sea, kernels=own, release={"count": 50}), folder / "run", report=False)


class Diver(drifter.Kernel):
    from_length: float = 0
    stage = "larva"

    def prepare(self, setup):
        setup.control("depth", lengths=(self.from_length, math.inf), key="from_length")

    def step(self, particles, water, dt):
        particles.move(down=1)


def test_a_users_kernel_and_a_built_in_one_cannot_both_set_the_depth(tmp_path):
    with pytest.raises(drifter.InputError, match=r"kernels.diver and kernels.dvm would both set the depth"):
        run(tmp_path, ocean(), diver=Diver(), dvm={})
    with pytest.raises(drifter.InputError, match=r"from 9 to 15 mm\s+Set kernels.diver.from_length = 15"):
        run(tmp_path, ocean(temperature=6), diver=Diver(from_length=9), foraging={})
    assert drifter.check(scenario(ocean(temperature=6), kernels={"diver": Diver(from_length=15), "foraging": {}}))


class Grower(drifter.Kernel):
    def prepare(self, setup):
        setup.add("length", 10.0)

    def step(self, particles, water, dt):
        particles.length += 0.1


def test_built_in_kernels_take_the_length_from_a_users_kernel(tmp_path):
    result = run(tmp_path, ocean(), dvm={}, grower=Grower(), swimming={"body_lengths": 1, "heading": "north"})
    assert not any("Nothing makes the larvae grow" in sentence for sentence in result.summary["assumptions"])
    assert load(result.folder).end_lat[0] * 111_195 == pytest.approx(86.4 * (10 + 0.1 * 71 / 2), rel=1e-4)


class Reader(drifter.Kernel):
    def prepare(self, setup):
        setup.read("energy")

    def step(self, particles, water, dt):
        particles.kill(particles.energy < 0)


def test_a_variable_that_no_kernel_writes_is_refused_before_the_start():
    with pytest.raises(drifter.InputError, match=r"kernels.reader reads energy, which no kernel writes"):
        drifter.check(scenario(ocean(), kernels={"reader": Reader()}))


class Eater(drifter.Kernel):
    combine: str | None = None

    def prepare(self, setup):
        setup.add("energy", drifter.Variable(combine=self.combine))

    def step(self, particles, water, dt):
        particles.energy += 1


@pytest.mark.parametrize(("ways", "warns"), [((None, None), 1), (("sum", None), 0), (("sum", "product"), 1)])
def test_two_writers_of_a_variable_are_a_warning_unless_it_says_how_they_combine(tmp_path, ways, warns):
    result = run(tmp_path, ocean(u=0.1), advection={}, a=Eater(combine=ways[0]), b=Eater(combine=ways[1]))
    assert sum("kernels.a and kernels.b both write the energy" in one for one in result.summary["warnings"]) == warns


def test_built_in_kernels_that_share_variables_give_no_such_warning(tmp_path):
    own = {"advection": {}, "foraging": {}, "growth": {"min_length": 15}, "mortality": {"rate": 0.1}}
    assert run(tmp_path, ocean(u=0.1, temperature=6), **own).summary["warnings"] == []


class Marker(drifter.Kernel):
    variables = {"marked": drifter.Variable(output="trajectory")}

    def prepare(self, setup):
        setup.review(lambda totals: f"{totals.percent(totals.above_zero['marked'])} were marked.")

    def step(self, particles, water, dt):
        particles.marked = particles.id < 10


def test_a_kernel_gives_its_own_warning_from_the_finished_drift(tmp_path):
    assert run(tmp_path, ocean(u=0.1), advection={}, marker=Marker()).summary["warnings"] == ["20 % were marked."]


class Sundial(drifter.Kernel):
    variables = dict.fromkeys(("height", "above", "seen"), 0.0)

    def step(self, particles, water, dt):
        particles.height, particles.above = kernels.sun_height(particles), kernels.light(particles, 1000, 0)
        particles.seen = kernels.light(particles, 1000, attenuation=0.1)


def test_a_kernel_sees_the_suns_height_and_the_light(tmp_path):
    sea, release = ocean(lat=(58, 62)), {"lat": 60, "start": START.replace(month=6, day=21)}
    day = tracks(tmp_path, sea, kernels={"sundial": Sundial()}, release=release, step="1 h", every="1 h")
    midnight, noon = (day.isel(trajectory=0, obs=hour + 1) for hour in (0, 12))
    np.testing.assert_allclose([midnight.height, noon.height], [60 + 23.44 - 90, 90 - 60 + 23.44], atol=0.1)
    np.testing.assert_allclose([noon.above, noon.seen], [1005.76, 1005.76 * math.exp(-1)], rtol=1e-4)


@kernels.loop
def warmest(profile, depth, found):
    which, at, out = np.zeros(1, np.int32), np.zeros(1, np.float32), np.zeros(1, np.float32)
    values = kernels.columns_of(profile, depth.size)[1]
    for p in range(depth.size):
        which[0], at[0] = p, depth[p] + 20
        if not kernels.values_at((profile,), which, at, 1, (out,)):
            return
        found[p] = values[p].max() - out[0]


class Prober(drifter.Kernel):
    needs, variables = ("temperature",), {"contrast": 0.0}

    @kernels.replayable
    def step(self, particles, water, dt):
        warmest(water.profile("temperature"), particles.depth, particles.contrast)


def test_a_users_loop_reads_profiles_as_the_built_in_ones_do(tmp_path):
    sea = ocean(temperature=lambda x, y, z, t: 10 - z / 10)
    assert tracks(tmp_path, sea, kernels={"prober": Prober()}).end_contrast[0] == pytest.approx(3, abs=1e-5)


def test_all_that_the_built_in_kernels_may_import_is_public_and_so_are_they():
    assert set(api.__all__) <= {*drifter.__all__, *kernels.__all__}
    assert [kernels.built_in(name).__name__ in kernels.__all__ for name in kernels.BUILT_IN] == [True] * 13
    assert scenario(ocean(), kernels={"dvm": kernels.Dvm(threshold=2)}).kernels["dvm"].threshold == 2
