"""Eggs followed in time from where they are spawned."""

import math
from dataclasses import dataclass

import numpy as np

from drifter.column.eggs.schemes import integrate, longest_step
from drifter.column.eggs.settings import TransientSettings
from drifter.column.eggs.steady_state import rise
from drifter.column.eggs.variation import EggSample
from drifter.column.eggs.water_column import WaterColumn
from drifter.errors import InputError
from drifter.numerics.arrays import Float64s
from drifter.physics.earth import DAY
from drifter.settings import format_duration

_OUTPUTS = 48
MOST_OUTPUTS = 10_000


def release_shares(profile: WaterColumn, release: str | float | list[float]) -> Float64s:
    """The share spawned in each bin. A point is shared between the two nearest centres."""
    top, bottom = release if isinstance(release, list) else [profile.depth if isinstance(release, str) else release] * 2
    if top >= profile.depth + profile.bin:
        raise InputError(
            f'transient.release is below the bottom of "{profile.name}", which is {profile.depth:g} m deep',
            'Give a shallower depth, or "bottom".',
        )
    bottom = min(bottom, profile.depth)
    if bottom > top:
        return np.diff(np.clip(profile.faces, top, bottom)) / (bottom - top)
    position = np.clip(top / profile.bin - 0.5, 0, profile.bins - 1)
    return np.maximum(1 - np.abs(np.arange(profile.bins) - position), 0.0)


def output_times(settings: TransientSettings) -> Float64s:
    """Seconds from 0 to the duration. By default they fall on whole steps, so that no step is cut short."""
    every = settings.every or math.ceil(settings.duration / _OUTPUTS / settings.step) * settings.step
    count = math.ceil(settings.duration / every - 1e-9)
    if count > MOST_OUTPUTS:
        raise InputError(f"transient.every makes more than {MOST_OUTPUTS:,} outputs", "Lengthen it.")
    return np.append(every * np.arange(count), settings.duration)


@dataclass(frozen=True)
class TransientRun:
    """The eggs of one profile, ready to be followed."""

    profile: WaterColumn
    settings: TransientSettings
    velocities: list[Float64s]  # of each egg
    step: float  # s; the one asked for, or a whole part of it that is stable for every egg
    source: Float64s  # the share spawned in each bin

    @classmethod
    def plan(cls, profile: WaterColumn, eggs: EggSample, settings: TransientSettings) -> "TransientRun":
        velocities = [rise(profile, *egg) for egg in zip(*eggs, strict=True)]
        loss = settings.loss / DAY
        stable = min(longest_step(settings.scheme, w, profile.diffusivity, profile.bin, loss) for w in velocities)
        if settings.step > stable and settings.unstable == "refuse":
            raise InputError(
                f"transient.step = {format_duration(settings.step)} is unstable for the {settings.scheme} scheme",
                f'In "{profile.name}" the longest stable step is {stable:.3g} s.',
                'Shorten the step, or set transient.unstable = "subdivide".',
            )
        step = settings.step / max(1, math.ceil(settings.step / stable))
        return cls(profile, settings, velocities, step, release_shares(profile, settings.release))

    @property
    def work(self) -> float:
        """Updates of one bin."""
        return len(self.velocities) * self.profile.bins * self.settings.duration / self.step

    def concentrations(self, times: Float64s) -> Float64s:
        """Eggs/m³ by time and bin."""
        settings, profile = self.settings, self.profile
        source, loss = self.source / profile.bin, settings.loss / DAY
        spawning = source * settings.spawning / DAY
        total = np.zeros((times.size, profile.bins))
        for velocity in self.velocities:
            eggs = source * settings.eggs
            total[0] += eggs
            for index, interval in enumerate(np.diff(times), 1):
                steps = max(1, math.ceil(interval / self.step - 1e-9))
                water = velocity, profile.diffusivity, profile.bin
                eggs = integrate(settings.scheme, eggs, *water, interval / steps, steps, spawning, loss)
                total[index] += eggs
        supplied = settings.eggs + settings.spawning * settings.duration / DAY
        if not np.abs(total).sum(axis=1).max() * profile.bin < 100 * supplied * len(self.velocities):
            raise InputError(
                f'the {settings.scheme} scheme oscillates without bound in "{profile.name}"',
                "The eggs rise through a bin far faster than they are mixed, which no shorter step mends.",
                'Set transient.scheme = "fitted", or use a smaller eggs.bin.',
            )
        return total / len(self.velocities)
