import numpy as np
import pytest

import drifter
from tests.helpers import DAY, east, fates, north, ocean, tracks


class Survey(drifter.Kernel):
    needs = ("u", "oxygen", "sea_floor")
    variables = dict.fromkeys(("current", "deep_oxygen", "slope", "seabed", "latitude", "days", "clock"), 0.0)

    def step(self, particles, water, dt):
        particles.current, particles.seabed = water.u, water.sea_floor
        particles.deep_oxygen = water.profile("oxygen").at(particles.depth + 50)
        particles.slope = water.gradient("oxygen")[1]
        particles.latitude, particles.days = particles.lat, particles.age / DAY
        particles.clock = particles.day_of_year + particles.hour / 24


def test_a_kernel_reads_any_field_of_the_files_and_the_particles_own_state(tmp_path):
    sea = ocean(u=0.25, floor=80, oxygen=lambda x, y, z, t: 300 - z + 1e-4 * y)
    end = tracks(tmp_path, sea, kernels={"survey": Survey()}, release={"lat": 0.5}, step="6 h").isel(
        trajectory=0, obs=-1
    )
    found = [end[name] for name in Survey.variables]
    np.testing.assert_allclose(found, [0.25, 240 + 5.5597, 1e-4, 80, 0.5, 0.75, 91.75], rtol=1e-4)


class Swim(drifter.Kernel):
    def step(self, particles, water, dt):
        particles.move(east=0.1 * dt, north=particles.id * 0.01 * dt)


def test_moves_in_metres_add_to_the_current(tmp_path):
    run = tracks(tmp_path, ocean(u=0.1), kernels={"advection": {}, "swim": Swim()}, release={"count": 2})
    np.testing.assert_allclose([east(run)[:, -1], north(run)[:, -1]], [[17_280, 17_280], [0, 864]], rtol=1e-5)


class Count(drifter.Kernel):
    variables = {"steps": 0.0}

    def step(self, particles, water, dt):
        particles.steps += 1


class Copy(drifter.Kernel):
    variables = {"seen": drifter.Variable(output="trajectory")}

    def step(self, particles, water, dt):
        particles.seen = particles.steps


@pytest.mark.parametrize("name", ["a", "z"])
def test_a_kernel_sees_anothers_variable_as_at_the_start_of_the_step(tmp_path, name):
    run = tracks(tmp_path, ocean(), kernels={"count": Count(), name: Copy()}, duration="1 h")
    assert (run.steps[0, -1], run.seen[0]) == (3, 2)


class Lottery(drifter.Kernel):
    variables = {"ticket": drifter.Variable(output="trajectory")}

    def release(self, particles):
        particles.ticket = particles.uniform()

    def step(self, particles, water, dt):
        particles.settle((particles.ticket < 0.5) & (particles.age >= 3600))
        particles.kill(particles.ticket < 0.25)


def test_a_kernel_ends_particles_where_they_are(tmp_path):
    run = tracks(tmp_path, ocean(u=1), kernels={"advection": {}, "lottery": Lottery()}, release={"count": 300})
    expected = np.select([run.ticket < 0.25, run.ticket < 0.5], ["dead", "settled"], "drifting")
    np.testing.assert_array_equal(fates(run), expected)
    np.testing.assert_allclose(run.end_lon[expected == "settled"] * 111_195, 3600, rtol=1e-5)
    assert (run.end_lon[expected == "dead"] == 0).all()


class Lander(drifter.Kernel):
    variables = {"site": 0.0}

    def step(self, particles, water, dt):
        particles.site = 3.0 * (arrived := particles.age >= 3600)
        particles.settle(arrived)


def test_a_settled_particle_keeps_what_its_settler_wrote_and_not_the_others_last_step(tmp_path):
    run = tracks(tmp_path, ocean(), kernels={"count": Count(), "lander": Lander()})
    assert (run.end_site[0], run.end_steps[0]) == (3, 3)


class Faulty(drifter.Kernel):
    fault: str
    variables = {"energy": 1.0}

    def step(self, particles, water, dt):
        bad = (particles.id == 137) & (particles.age >= 7200)
        if not bad.any():
            return
        match self.fault:
            case "raises":
                raise ZeroDivisionError("no food")
            case "variable":
                particles.energy = np.where(bad, np.nan, 1)
            case "move":
                particles.move(north=np.where(bad, np.inf, 0))
            case "far":
                particles.move(north=np.where(bad, 1e30, 0))
            case "field":
                particles.energy = water.salinity
            case "depth":
                particles.depth = 5
            case "in place":
                particles.depth += 5
            case "if":
                particles.kill(bool(np.tile(particles.depth, 2) > 5))


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("raises", "ZeroDivisionError: no food"),
        ("variable", "kernels.faulty made energy NaN"),
        ("move", "kernels.faulty made the move north infinite"),
        ("far", "impossibly far"),
        ("field", "add it to the kernel's `needs`"),
        ("depth", "use particles.move"),
        ("in place", "with particles.move"),
        ("if", "use np.where"),
    ],
)
def test_a_faulty_kernel_stops_the_run_with_the_particle_and_time(tmp_path, fault, words):
    with pytest.raises(drifter.InputError, match=r"particle 137 .*at 2009-04-01 02:00") as stop:
        tracks(
            tmp_path,
            ocean(salinity=35),
            kernels={"faulty": Faulty(fault=fault)},
            release={"count": 500},
            output={"exposure": []},
        )
    assert words in str(stop.value)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("kernels", "key"),
    [
        ({"growth": {}}, "ocean.constants.temperature"),
        ({"horizontal_walk": {"diffusivity": "ocean"}}, "kernels.horizontal_walk.diffusivity"),
        ({"wind_drag": {}}, "ocean.variables.wind_u"),
    ],
)
def test_a_missing_field_is_an_error_that_names_the_key_which_supplies_it(tmp_path, kernels, key):
    with pytest.raises(drifter.InputError, match=key):
        tracks(tmp_path, ocean(), kernels=kernels)
