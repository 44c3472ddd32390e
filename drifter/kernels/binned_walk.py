"""The binned random walk of buoyant eggs (Thygesen and Ådlandsvik 2007), with exact waiting times between jumps.

A block of eggs goes through rounds together, one egg in each lane. In a round an egg learns the rates at the one face
that it has not seen, waits, and jumps or stops. One that stops gives its lane to the next egg. A round's arithmetic
is then in plain, full loops of float32, which vectorise. In convecting water an egg stops early, and the rest of its
step is solved for.
"""

from typing import NamedTuple

import numpy as np

from drifter.biology.eggs import terminal_velocity
from drifter.engine.api import Profile, loop, values_at
from drifter.kernels.convection import CONVECTING, ROOM, ConvectedEgg, bin_after_convection
from drifter.numerics.arrays import Float32s, Float64s, Int64s
from drifter.numerics.elementary import ONE, ZERO, clip, log, maximum, minimum
from drifter.numerics.jit import Real, Whole
from drifter.numerics.memory import BLOCK, Pointer, doubles, floats, ints, longs, pointer, subroutine
from drifter.numerics.random import following, uniform_pair, uniform_singles
from drifter.physics.mixing import face_rates

_SLACK = np.float32(1e-3)  # of a bin: a floor that rounding made a little shallower keeps its last bin
_SLOWEST = np.float32(1e-30)  # jumps a second
_JUMPS_A_BIN, _MOST_JUMPS = np.float32(4), np.float32(2000)  # beyond either, solving is the quicker


class Eggs(NamedTuple):
    depth: Float64s
    floor: Float32s
    diameter: Float64s
    """In mm."""
    neutral_salinity: Float64s
    key: Int64s


class _Lanes(NamedTuple):
    """The eggs that are walking. Flags are 0 or 1, and are used as factors so that no loop branches."""

    egg: Pointer
    key: Pointer
    left: Pointer
    """Seconds."""
    fresh: Pointer
    """It has seen no face yet, and `number` is still a fraction."""
    number: Pointer
    last: Pointer
    """Its bin, and its deepest bin."""
    sank: Pointer
    """It came into this bin from above."""
    back: Pointer
    came: Pointer
    """The rates out of its bin and into it, through the face that it came by."""
    size: Pointer
    neutral: Pointer
    afloat: Pointer


@subroutine
def _admit(eggs: Eggs, egg: int, height: float, dt: float, lanes: _Lanes, a: int) -> None:
    p = np.uint64(egg)
    lanes.egg[a], lanes.key[a], lanes.left[a], lanes.fresh[a], lanes.sank[a] = egg, eggs.key[p], dt, ONE, ZERO
    lanes.number[a], lanes.size[a] = eggs.depth[p] * (1 / height) - 0.5, 1e-3 * eggs.diameter[p]
    lanes.last[a], lanes.neutral[a] = eggs.floor[p] * np.float32(1 / height), eggs.neutral_salinity[p]
    lanes.back[a] = lanes.came[a] = lanes.afloat[a] = ZERO


@subroutine
def _change_lane(lanes: _Lanes, a: int, to: int) -> None:
    lanes.egg[to], lanes.key[to], lanes.left[to] = lanes.egg[a], lanes.key[a], lanes.left[a]
    for values in lanes[3:]:
        values[to] = values[a]


@subroutine
def _round(
    water: tuple[Profile, Profile, Profile], height: Real, fitted: bool, lanes: _Lanes, n: int, unwalked: Pointer
) -> bool:
    """Returns whether the water that the eggs met has been read. `unwalked` gets the seconds left to convection."""
    egg, key, left, fresh, number, last, sank, back, came, size, neutral, afloat = lanes
    wait, choice, face, rise, up, down = floats(), floats(), floats(), floats(), floats(), floats()
    salinity, temperature, diffusivity = at_face = floats(), floats(), floats()
    for a in range(n):
        (wait[a], choice[a]), key[a] = uniform_singles(key[a]), following(key[a])
    for a in range(n):  # an egg between two centres goes to either, the nearer more often, which keeps its mean depth
        last[a], whole = maximum(np.floor(last[a] + fresh[a] * _SLACK) - fresh[a], ZERO), np.floor(number[a])
        number[a] = clip(whole + np.float32(choice[a] < number[a] - whole), ZERO, last[a])
        face[a] = (number[a] + sank[a]) * height
    if not values_at(water, egg, face, n, at_face):
        return False
    for a in range(n):
        rise[a] = terminal_velocity(size[a], neutral[a], salinity[a], temperature[a])
    for a in range(n):
        up[a], down[a] = face_rates(rise[a], diffusivity[a], height, fitted)
    for a in range(n):
        too_many = (up[a] + down[a]) * np.float32(left[a]) > minimum(_JUMPS_A_BIN * (last[a] + ONE), _MOST_JUMPS)
        unwalked[a] = left[a] * np.float32(too_many & (diffusivity[a] > CONVECTING))
        left[a] -= unwalked[a]
    onward, returning, total = floats(), floats(), floats()
    for a in range(n):
        is_open, rose = np.float32(number[a] != last[a] * sank[a]), ONE - sank[a]
        onward[a], returning[a] = is_open * (sank[a] * down[a] + rose * up[a]), sank[a] * up[a] + rose * down[a]
        total[a], afloat[a] = back[a] + onward[a], afloat[a] + fresh[a] * np.float32(rise[a] > 0)
    for a in range(n):
        wait[a] = log(wait[a])
    for a in range(n):
        left[a] += (ONE - fresh[a]) * wait[a] / maximum(total[a], _SLOWEST)
    # A fresh egg knows only its upper face. It goes on as if it had just come down through that, and in no time.
    for a in range(n):
        turns, out_back = np.float32(choice[a] * total[a] < back[a]), back[a]
        goes_on = ONE - turns - fresh[a]
        back[a] = turns * came[a] + goes_on * returning[a] + fresh[a] * onward[a]
        came[a] = turns * out_back + goes_on * onward[a] + fresh[a] * returning[a]
        sank[a] = abs(sank[a] - turns) + fresh[a]
    for a in range(n):
        number[a] += (ONE - fresh[a]) * np.float32(left[a] > 0) * (sank[a] + sank[a] - ONE)
        fresh[a] = ZERO
    return True


@loop
def binned_walk(
    water: tuple[Profile, Profile, Profile],
    eggs: Eggs,
    height: float,
    fitted: bool,
    dt: float,
    down: Float64s,
    buoyant: Float64s,
) -> None:
    """Add to `down` the way to the centre of each egg's last bin, and set `buoyant` where an egg would rise.

    `water` is salinity, temperature and diffusivity.
    """
    fresh, number, last, sank, stopped = floats(), floats(), floats(), floats(), ints()
    back, came, size, neutral, afloat = floats(), floats(), floats(), floats(), floats()
    lanes = _Lanes(ints(), longs(), doubles(), fresh, number, last, sank, back, came, size, neutral, afloat)
    n = admitted = min(BLOCK, eggs.key.size)
    for egg in range(n):
        _admit(eggs, egg, height, dt, lanes, egg)
    way_down, ever_afloat = pointer(down, 0), pointer(buoyant, 0)
    unwalked, room = doubles(), np.empty(ROOM)
    while n:
        if not _round(water, np.float32(height), fitted, lanes, n, unwalked):
            return
        count = 0
        for lane in range(n):
            stopped[count] = lane
            count += not lanes.left[lane] > 0
        for m in range(count - 1, -1, -1):
            a: Whole = np.int64(stopped[m])
            p = np.uint64(lanes.egg[a])
            if unwalked[a]:
                bins, draw = (np.int64(number[a]), np.int64(last[a])), uniform_pair(lanes.key[a], 0)[0]
                held = ConvectedEgg(lanes.egg[a], bins[0], bins[1], size[a], neutral[a], unwalked[a])
                number[a] = bin_after_convection(water, held, np.float32(height), fitted, draw, pointer(room, 0))
                if number[a] < 0:
                    return
            deepest = maximum(0.5 * eggs.floor[p], eggs.floor[p] - 0.499 * height)
            way_down[p] += minimum((number[a] + 0.5) * height, deepest) - eggs.depth[p]
            ever_afloat[p] = maximum(ever_afloat[p], np.float64(afloat[a]))
            if admitted < eggs.key.size:
                _admit(eggs, admitted, height, dt, lanes, a)
                admitted += 1
            else:
                n -= 1
                _change_lane(lanes, n, a)
