import numpy as np
import pytest
import xarray as xr

import drifter
from drifter.engine import chunk, stepper
from drifter.engine.loops import loop, replayable
from drifter.kernels.dvm import Dvm
from tests.engine.seas import COD, lively, season
from tests.helpers import east, fates, ocean, tracks
from tests.ocean import writers
from tests.ocean.mesh.outputs import CRS, Model, degrees


class Idle(drifter.Kernel):
    """Not marked, so that every step is made from Python."""

    def step(self, particles, water, dt):
        pass


@pytest.fixture
def steps_from_python(monkeypatch):
    calls, directly = [], chunk.ChunkStepper.step_directly
    monkeypatch.setattr(chunk.ChunkStepper, "step_directly", lambda *given: calls.append(1) or directly(*given))
    return calls


def on_a_grid():
    sea = lively(wind_u=lambda x, y, z, t: 5 + x / 1e5, wind_v=3, w=lambda x, y, z, t: 1e-9 * x)
    kernels = COD | {"vertical_walk": {"diffusivity": {"depths": [0, 50], "values": [0.01, 0.001]}}}
    kernels["egg_buoyancy"] = {"diffusivity": "wind", "by_stage": True}
    kernels |= {"wind_drag": {"depth": 20}, "stokes_drift": {"velocity": "wind", "depth_scale": 10}}
    kernels["mortality"] = {"rate": 0.3, "method": "removal", "size": {"exponent": -1, "length": 5}}
    kernels["mortality"] |= {"temperature": {"q10": 2, "reference": 6}, "lethal_above": {"temperature": 7.7}}
    return sea, season(700) | {"kernels": kernels, "step": "25 min", "output": {"exposure": ["density"]}}


def on_roms():
    flow = writers.Flow()
    release = {"lon": flow.lon, "lat": flow.lat, "depth": [2, 40], "start": writers.START, "count": 1500}
    kernels = {"advection": {}, "horizontal_walk": {"diffusivity": "smagorinsky"}, "growth": {}, "dvm": {}}
    keys = {"release": release, "kernels": kernels | {"mortality": {"rate": 0.1}}, "duration": "10 h"}
    return {"files": writers.roms(flow)}, keys


def on_a_mesh():
    (lon, lat), model = degrees(10_300, 9600), Model(floor=lambda x, y: 0.001 * (13_500 - x))
    kernels = COD | {"vertical_walk": {}, "egg_development": {"days_at_zero": 0.3}}
    keys = {"release": {"lon": lon, "lat": lat, "depth": 1, "count": 1500}, "kernels": kernels, "duration": "6 h"}
    return {"files": model.schism(), "crs": CRS, "constants": {"salinity": 34}}, keys


@pytest.mark.parametrize("case", [on_a_grid, on_roms, on_a_mesh])
def test_built_in_kernels_are_replayed_to_the_bits_of_steps_made_from_python(tmp_path, steps_from_python, case):
    sea, keys = case()
    replayed = tracks(tmp_path, sea, threads=2, **keys)
    assert not steps_from_python
    keys["kernels"] = keys["kernels"] | {"idle": Idle()}
    xr.testing.assert_identical(tracks(tmp_path, sea, **keys), replayed)
    assert steps_from_python


@loop
def swim(temperature, speed, dt, east, tired):
    for p in range(east.size):
        east[p] += speed * temperature[p] * dt
        tired[p] = temperature[p] > 10.5


class Swimmer(drifter.Kernel):
    speed: float = 0.01
    needs = ("temperature",)

    @replayable
    def step(self, particles, water, dt):
        tired = np.empty_like(particles.depth, bool)
        swim(water.temperature, self.speed, dt, particles.displacement("east"), tired)
        particles.settle(tired)


def test_a_users_compiled_kernel_is_replayed(tmp_path, steps_from_python):
    sea = ocean(temperature=lambda x, y, z, t: 10 + 0 * x + (t > 0), hours=(0, 24))
    run = tracks(tmp_path, sea, kernels={"swimmer": Swimmer()}, step="1 min", duration="20 h")
    assert not steps_from_python and fates(run).tolist() == ["settled"]
    assert run.end_lon[0] * 111_195 == pytest.approx(0.01 * 10.25 * 43_200, rel=2e-3)


class Marked(drifter.Kernel):
    slip: str

    @replayable
    def step(self, particles, water, dt):
        speed = {
            "arithmetic": lambda: particles.depth / 100,
            "function": lambda: np.where(particles.hatched, 0.1, 0),
            "conversion": lambda: np.asarray(particles.depth) / 100,
            "slice": lambda: particles.depth[0:1] / 100,
            "length": lambda: 0.1 * len(particles),
            "time": lambda: 0.2 if particles.hour == 12 else 0.1 - 0.1 / 71,
        }[self.slip]()
        particles.move(east=speed * dt)


@pytest.mark.parametrize("slip", ["arithmetic", "function", "conversion", "slice", "length", "time"])
def test_a_marked_step_that_computes_in_python_is_called_at_every_step(tmp_path, slip):
    run = tracks(tmp_path, ocean(), kernels={"marked": Marked(slip=slip)})
    assert east(run)[0, -1] == pytest.approx(8640, rel=1e-5)


def test_a_step_that_replaces_a_marked_one_is_not_marked(tmp_path):
    times = []

    class Watched(Dvm):
        def step(self, particles, water, dt):
            times.append(particles.time)
            super().step(particles, water, dt)

    tracks(tmp_path, ocean(), kernels={"watched": Watched()}, duration="2 h")
    assert np.diff(times).tolist() == [1200] * 5


@loop
def break_down(numbers, ages, raises, energy):
    for p in range(numbers.size):
        if numbers[p] == 1337 and ages[p] >= 7200:
            if raises:
                raise ZeroDivisionError("no food")
            energy[p] = np.nan


class Broken(drifter.Kernel):
    raises: bool
    variables = {"energy": 1.0}

    @replayable
    def step(self, particles, water, dt):
        break_down(particles.id, particles.age, self.raises, particles.energy)


@pytest.mark.parametrize(("raises", "words"), [(True, "no food"), (False, "made energy NaN")])
def test_a_fault_in_a_replayed_step_names_the_particle_and_the_time(tmp_path, raises, words):
    with pytest.raises(drifter.InputError, match=r"particle 1337 at 2009-04-01 02:00") as stop:
        tracks(tmp_path, ocean(), kernels={"broken": Broken(raises=raises)}, release={"count": 3000})
    assert words in str(stop.value)


def test_chunks_of_any_size_give_the_same_bits(tmp_path, monkeypatch):
    keys = season(1501) | {"kernels": COD | {"idle": Idle()}}
    first = tracks(tmp_path, lively(), **keys)
    monkeypatch.setattr(stepper, "SMALLEST_CHUNK", 301)
    xr.testing.assert_identical(tracks(tmp_path, lively(), threads=4, **keys), first)
