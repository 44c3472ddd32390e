"""The binned walk where mixing is so strong that following every jump would cost more than solving for where it ends.

The chances of being in each bin obey the walk's master equation, which is taken through the time left in a few implicit
Euler steps. Those keep the chances positive and the walk's steady state as it is, however large the diffusivity.
"""

import math
from typing import NamedTuple

import numpy as np

from drifter.biology.eggs import terminal_velocity
from drifter.engine.api import Profile, values_at
from drifter.numerics.jit import Real, Whole
from drifter.numerics.memory import Pointer, floats, ints, pointer, subroutine
from drifter.physics.mixing import face_rates

CONVECTING = np.float32(1.0)  # m²/s; a gale gives a tenth of this
_STEPS = 8  # a mode that decays as exp(−λt) is then out by at most 3 % of its size at the start
_REACH = 10.0  # in √(Kt), so seven standard deviations
_MOST_BINS = 16_384  # on either side of the egg
_FACES_AT_ONCE = 32
_ROW = 2 * _MOST_BINS + 2
ROOM = 4 * _ROW  # float64s of scratch


class ConvectedEgg(NamedTuple):
    place: Whole
    """Among the particles of the water's profiles."""
    number: Whole
    last: Whole
    """Its bin, and its deepest bin."""
    size: Real
    neutral: Real
    seconds: float


@subroutine
def _open_faces(
    water: tuple[Profile, Profile, Profile],
    egg: ConvectedEgg,
    height: Real,
    fitted: bool,
    way: int,
    up: Pointer,
    down: Pointer,
) -> int:
    """Fill in the jumps in one implicit step through the top of each bin, from the egg down (`way` 1) or up (−1).

    Returns how many bins that way it may reach, or −1 if the water has yet to be read.
    """
    which, face = ints(), floats()
    salinity, temperature, diffusivity = at_face = floats(), floats(), floats()
    most, nearest, distance = min(egg.last - egg.number if way > 0 else egg.number, _MOST_BINS), (way + 1) // 2, 0.0
    for first in range(0, most, _FACES_AT_ONCE):
        n = min(_FACES_AT_ONCE, most - first)
        for a in range(n):
            which[a], face[a] = egg.place, (egg.number + nearest + way * (first + a)) * height
        if not values_at(water, which, face, n, at_face):
            return -1
        rises, sinks = floats(), floats()
        for a in range(n):
            rise = terminal_velocity(egg.size, egg.neutral, salinity[a], temperature[a])
            rises[a], sinks[a] = face_rates(rise, diffusivity[a], height, fitted)
        for a in range(n):
            i = _MOST_BINS + nearest + way * (first + a)
            upward, downward = egg.seconds * rises[a], egg.seconds * sinks[a]
            up[i], down[i] = upward / _STEPS, downward / _STEPS
            distance += 1 / max(1.0, math.sqrt(min(upward, downward)), way * (downward - upward))
            if distance > _REACH:
                return first + a + 1
    return most


@subroutine
def bin_after_convection(
    water: tuple[Profile, Profile, Profile], egg: ConvectedEgg, height: Real, fitted: bool, draw: float, room: Pointer
) -> int:
    """The egg's bin when its seconds are over, for a uniform `draw`; or −1 if the water has yet to be read."""
    up, down, share, chance = room, pointer(room, _ROW), pointer(room, 2 * _ROW), pointer(room, 3 * _ROW)
    above = _open_faces(water, egg, height, fitted, np.int64(-1), up, down)  # type: ignore[arg-type]
    below = _open_faces(water, egg, height, fitted, np.int64(1), up, down)  # type: ignore[arg-type]
    if above < 0 or below < 0:
        return -1
    top, stop = _MOST_BINS - above, _MOST_BINS + below + 1
    up[top] = down[top] = up[stop] = down[stop] = kept = 0.0
    for i in range(top, stop):  # Thomas's elimination, arranged so that nothing is subtracted
        staying = 1 + up[i] * kept
        share[i], chance[i] = 1 / (staying + down[i + 1]), i == _MOST_BINS
        kept = staying * share[i]
    for _ in range(_STEPS):
        carried = 0.0
        for i in range(top, stop):
            chance[i] = carried = chance[i] * share[i] + down[i] * share[i] * carried
        for i in range(stop - 2, top - 1, -1):
            chance[i] = carried = chance[i] + up[i + 1] * share[i] * carried
    i = top
    while i < stop - 1 and draw > chance[i]:
        draw, i = draw - chance[i], i + 1
    return egg.number + i - _MOST_BINS
