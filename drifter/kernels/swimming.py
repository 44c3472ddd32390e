"""Larvae swim on a heading, and keep to depths that change with age, size or stage."""

import math
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from drifter.engine.api import Kernel, Particles, Setup, Variable, Water
from drifter.kernels.competence import Age, need_size, ready
from drifter.kernels.habitat import Outline, read_habitat
from drifter.kernels.swimming_depths import Bands, control_bands, swim_to_bands
from drifter.numerics.arrays import Float64s, Int64s
from drifter.numerics.elementary import minimum, unit_circle
from drifter.numerics.jit import compiled
from drifter.numerics.random import uniform_pair
from drifter.settings import Duration
from drifter.settings.snapshots import RegionsInput

_COMPASS = {"north": 0, "east": 90, "south": 180, "west": 270}
_PAST_THE_EDGE = 1.0  # m that a larva swims into a habitat before it stops


def _bearing(heading: Any) -> Any:
    return _COMPASS.get(heading.strip().lower(), heading) if isinstance(heading, str) else heading


Heading = Annotated[
    Literal["random", "upstream", "habitat"] | Annotated[float, Field(ge=-360, le=360)], BeforeValidator(_bearing)
]


class Swimming(Kernel):
    """Larvae swim on a heading, and keep to depths that change with age, size or stage."""

    speed: float | None = Field(None, ge=0, le=5, description="Horizontal speed in m/s.")
    body_lengths: float | None = Field(None, ge=0, le=100, description="Or the same in body lengths a second.")
    heading: Heading = Field(
        "random", description='"random", "upstream", "habitat", or the bearing swum towards in degrees east of north.'
    )
    turn_every: Duration = Field("1 hour", ge=1, description="For a random heading: how long each is kept.")  # type: ignore[assignment]
    habitat: RegionsInput | None = Field(None, description="For the heading `habitat`: its polygons.")
    name_column: str | None = Field(None, description="The property that names a polygon, if it is not recognised.")
    feature: str | list[str] | None = Field(None, description="The names of the polygons to use. Default: all.")
    sensing_range: float | None = Field(None, gt=0, description="Habitat is sensed from this far, in m. Default: any.")
    min_age: Age = Field(None, description="Horizontal swimming begins this long after release.")
    min_length: float = Field(0, ge=0, description="It begins at this length in mm.")
    depth: Bands = Field(
        [], description="A depth or [from, to] in m; or a list of { depth, stage, from_age, from_length }."
    )
    vertical_speed: float = Field(0.005, gt=0, le=5, description="The speed towards that depth in m/s (assumed).")

    _outline: Outline = PrivateAttr()

    @model_validator(mode="after")
    def _every_key_is_used(self) -> Self:
        given = {key for key, field in Swimming.model_fields.items() if getattr(self, key) != field.default}
        given -= {"turn_every"} if self.turn_every == 3600 else set()
        if {"speed", "body_lengths"} <= given:
            raise ValueError("give either speed or body_lengths, not both")
        if not given & {"speed", "body_lengths", "depth"}:
            raise ValueError("give a speed in m/s, body_lengths a second, or a depth to keep to")
        if self.heading == "habitat" and self.habitat is None:
            raise ValueError('heading = "habitat" needs habitat = "FILE"')
        for keys, used, needed in (
            ({"heading", "turn_every", "min_age", "min_length"}, self._swims, "speed or body_lengths"),
            ({"turn_every"}, self.heading == "random", 'heading = "random"'),
            ({"habitat", "name_column", "feature", "sensing_range"}, self.heading == "habitat", 'heading = "habitat"'),
            ({"vertical_speed"}, self.depth, "a depth"),
        ):
            if given & keys and not used:
                raise ValueError(f"{min(given & keys)} has no effect without {needed}")
        return self

    @property
    def _swims(self) -> bool:
        return self.speed is not None or self.body_lengths is not None

    def prepare(self, setup: Setup) -> None:
        control_bands(self.depth, setup)
        if self._swims:
            setup.control("heading", stage="larva", lengths=(self.min_length, math.inf), key="min_length")
        if self.body_lengths is not None or self.min_length:
            need_size(setup, "min_length" if self.min_length else "body_lengths")
        if self.heading == "upstream":
            setup.need("u", "v")
        elif self.habitat:
            self._outline = Outline(read_habitat(setup, self.habitat, self.name_column, self.feature)[0])
        elif self.heading == "random" and self._swims:
            setup.add("swimming_heading", Variable(0.0, "turns", "heading until the next turn", "never"))

    def release(self, particles: Particles) -> None:
        if self.heading == "random" and self._swims:
            particles.swimming_heading = particles.uniform() - 0.5

    def step(self, particles: Particles, water: Water, dt: float) -> None:
        if self.depth:
            swim_to_bands(self.depth, particles, self.vertical_speed * dt)
        if self._swims:
            speed = self.speed if self.body_lengths is None else 1e-3 * self.body_lengths * particles.length
            able = particles.hatched & ready(particles, self.min_age, self.min_length)
            east, north = self._swum(np.where(able, speed, 0.0) * dt, particles, water, dt)  # type: ignore[arg-type]
            particles.move(east=east, north=north)

    def _swum(self, stroke: Float64s, particles: Particles, water: Water, dt: float) -> Float64s:
        """Metres east and north, for larvae that can swim `stroke` metres in this step."""
        if self.heading == "random":
            keys = particles.random_keys()
            return stroke * _wander(particles.swimming_heading, particles.age, keys, self.turn_every, dt)
        if isinstance(self.heading, float):
            return np.outer([math.sin(math.radians(self.heading)), math.cos(math.radians(self.heading))], stroke)
        if self.heading == "upstream":
            way = -np.array([water.u, water.v], float)
        else:
            way, able = np.zeros((2, len(particles))), stroke > 0
            if able.any():
                way[:, able] = self._outline.way_in(particles.lon[able], particles.lat[able], self.sensing_range)
        size = np.sqrt(way[0] * way[0] + way[1] * way[1])
        if self.heading == "habitat":
            stroke = np.minimum(stroke, size + _PAST_THE_EDGE)
        return way * (stroke / np.maximum(size, 1e-30))


@compiled
def _wander(heading: Float64s, age: Float64s, keys: Int64s, turn_every: float, dt: float) -> Float64s:
    """The mean direction over a step, east and north. A larva turns at each multiple of `turn_every` in its age.

    So the spread of a cloud does not depend on the step. Times are in whole milliseconds, which add up exactly.
    """
    mean, period, whole = np.zeros((2, age.size)), round(1000 * turn_every), round(1000 * dt)
    for p in range(age.size):
        left, until_turn, turns = whole, period - round(1000 * age[p]) % period, 0
        while left > 0:
            north, east = unit_circle(heading[p])
            share = minimum(until_turn, left) / whole
            mean[0, p], mean[1, p] = mean[0, p] + share * east, mean[1, p] + share * north
            if until_turn <= left:
                heading[p] = uniform_pair(keys[p], turns)[0] - 0.5
            left, until_turn, turns = left - until_turn, period, turns + 1
    return mean
