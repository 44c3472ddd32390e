"""What varies with time. All of it is assumed, and is a function of the date alone (days since 1970)."""

import math
import zlib

import numpy as np

from drifter.numerics.arrays import Float64s

YEAR = 365.2425  # days


def season(day: float, peak: float) -> float:
    """A yearly cosine that is 1 on day `peak` of the year."""
    return math.cos(2 * math.pi * (day - peak) / YEAR)


def summer(day: float, peak: float) -> float:
    """A yearly pulse with a mean of 1, which is near 0 for the third of the year opposite its peak."""
    return (1 + season(day, peak)) ** 2 / 1.5


class Noise:
    """Smooth random series of unit variance: sums of waves with periods from `shortest` to `longest` days."""

    def __init__(
        self, name: str, shortest: float, longest: float, shape: tuple[int, ...] = (), waves: int = 24
    ) -> None:
        random = np.random.RandomState(zlib.crc32(name.encode()))  # NumPy keeps this generator's numbers for good
        self._frequency = 2 * np.pi / shortest * (shortest / longest) ** random.random_sample((waves, *shape))
        self._phase = 2 * np.pi * random.random_sample((waves, *shape))

    def __call__(self, day: float) -> Float64s:
        return np.cos(self._frequency * day + self._phase).sum(axis=0) * math.sqrt(2 / len(self._phase))


class Weather:
    """The wind, and the slow changes that make one year differ from the next."""

    def __init__(self) -> None:
        self._storms = Noise("storms", 2, 20, (2,))
        self._spells = Noise("spells", 40, 1500, (2,))
        self.inflow = Noise("inflow", 200, 2500)
        self.eastward_branch = Noise("eastward branch", 100, 1500)
        self.runoff = Noise("runoff", 60, 1500)
        self.warmth = Noise("warmth", 400, 6000)
        self.bloom = Noise("bloom", 700, 3000, (2,))

    def wind(self, day: float) -> complex:
        """Eastward + i·northward wind in m/s: a mean easterly, with storms that are strongest in winter."""
        gusts = complex(*(4.5 * self._storms(day) + 1.6 * self._spells(day)))
        return (1 + 0.25 * season(day, peak=20)) * (gusts - 1.5)

    def freshness(self, day: float) -> float:
        """The strength of the coastal layer, about 1, greatest with the melt of early summer."""
        return (1 + 0.3 * season(day, peak=160)) * math.exp(0.25 * self.runoff(day))
