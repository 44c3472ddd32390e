"""A particle walks from triangle to triangle along its path, and so passes through no land and no dry cell."""

# mypy: disable-error-code="arg-type, assignment, return-value"
# To numba a float32 is a float and an int64 an int; to mypy they are not.

import numpy as np

from drifter.engine.grids.domain import SHORTEN, SLIDE
from drifter.engine.grids.mesh.cells import CLEARANCE, ROUNDING, Topology, is_inside, pulled_inside, weights_in
from drifter.engine.population import LEFT_DOMAIN, STRANDED
from drifter.numerics.elementary import maximum, minimum
from drifter.numerics.memory import pointer, subroutine
from drifter.ocean.mesh.model import OPEN

ARRIVED = -1
_MOST_CROSSINGS = 1_000_000  # of one straight path; like the next, it only makes certain that a walk ends
_MOST_TURNS = 10_000


@subroutine
def _share_to_edge(start: float, end: float) -> float:
    """The share of a path at which a corner's weight falls to zero, or 2 if it does not."""
    start = maximum(start, 0.0)
    return start / (start - end) if end < -ROUNDING else 2.0


@subroutine
def _water_at(topology: Topology, cell: int, later: float, x: float, y: float) -> float:
    weights, water = weights_in(topology.shapes, cell, x, y), 0.0
    for corner in range(3):
        lanes = pointer(topology.surface, 4 * topology.links[6 * cell + corner])
        water += weights[corner] * (lanes[0] + lanes[1] + later * (lanes[2] - lanes[1]))
    return water


@subroutine
def trace(
    topology: Topology, later: float, cell: int, x: float, y: float, dx: float, dy: float
) -> tuple[int, int, float, float]:
    """Follow a straight path: its last triangle, the edge that stopped it, at what share, and the least water.

    The water is sounded at each edge crossed, with the weight `later` on the later elevation; not if that is NaN.
    """
    least, edge, share = np.inf, 0, 0.0
    for _ in range(_MOST_CROSSINGS):
        end = weights_in(topology.shapes, cell, x + dx, y + dy)
        if is_inside(end):
            return cell, ARRIVED, 1.0, least
        start = weights_in(topology.shapes, cell, x, y)
        a, b, c = _share_to_edge(start[0], end[0]), _share_to_edge(start[1], end[1]), _share_to_edge(start[2], end[2])
        share = minimum(a, minimum(b, c))
        edge = (share != a) * (1 + (share != b))
        beyond = np.int64(topology.links[6 * cell + 3 + edge])
        if beyond < 0 or topology.dry[beyond] or not share <= 1:
            break
        if later == later:
            least = minimum(least, _water_at(topology, cell, later, x + share * dx, y + share * dy))
        cell = beyond
    return cell, edge, share if share <= 1 else 0.0, least


@subroutine
def travel(
    topology: Topology, later: float, coast: int, cell: int, x: float, y: float, dx: float, dy: float
) -> tuple[int, float, float, float, int]:
    """The triangle and the point where a move ends, the least water on the way, and an ending state or 0."""
    least, left, corner = np.inf, 1.0, -1
    leg_x, leg_y, used = dx, dy, 1.0  # the next straight leg, and the share of the move that it takes
    for _ in range(_MOST_TURNS):
        reached, edge, share, water = trace(topology, later, cell, x, y, used * leg_x, used * leg_y)
        is_open = edge != ARRIVED and topology.links[6 * reached + 3 + edge] == OPEN
        if edge != ARRIVED and not is_open and coast == SHORTEN:  # halve the step until it ends at sea
            allowed = used * share
            while used >= allowed and used >= 2.0**-20:
                used /= 2
            if used < 2.0**-20:
                break
            left = used
            continue
        cell, x, y, least = reached, x + share * used * leg_x, y + share * used * leg_y, minimum(least, water)
        left -= share * used
        if edge == ARRIVED:
            if left <= 0:
                break
            leg_x, leg_y, used = dx, dy, left  # past the end of a stretch of coast, the move is free again
            continue
        x, y = pulled_inside(topology, cell, x, y)
        if is_open or coast != SLIDE:
            return cell, x, y, least, LEFT_DOMAIN if is_open else STRANDED

        tail, head = topology.links[6 * cell + (edge + 1) % 3], topology.links[6 * cell + (edge + 2) % 3]
        edge_x, edge_y = (
            topology.points[2 * head] - topology.points[2 * tail],
            topology.points[2 * head + 1] - topology.points[2 * tail + 1],
        )
        if edge_x * dy - edge_y * dx > 0:  # the move itself leads away from this edge: the sea is on its left
            leg_x, leg_y, used = dx, dy, left
            continue
        along = (dx * edge_x + dy * edge_y) / (edge_x * edge_x + edge_y * edge_y)  # edge lengths in a whole move
        towards = np.int64(head if along > 0 else tail)
        if towards == corner or along == 0:  # both shores lead into the same corner
            break
        to_go = weights_in(topology.shapes, cell, x, y)[(edge + 1 + (along < 0)) % 3] + 10 * CLEARANCE
        leg_x, leg_y, used, corner = along * edge_x, along * edge_y, minimum(left, to_go / abs(along)), towards
    return cell, x, y, least, 0
