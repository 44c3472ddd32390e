"""Few windows that hold some tiles and little else, since every reading has a cost of its own."""

from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from drifter.numerics.arrays import Bools


class Rectangle(NamedTuple):
    """In tiles."""

    south: int
    north: int
    west: int
    east: int

    @property
    def area(self) -> int:
        return (self.north - self.south) * (self.east - self.west)


def rectangles(wanted: Bools, slack: int, most: int) -> list[Rectangle]:
    """Each wanted tile is in one. Two are joined if that adds at most `slack` tiles, and makes at most `most`."""
    found: list[Rectangle] = []
    growing: list[Rectangle] = []
    for row, columns in groupby(np.argwhere(wanted).tolist(), key=itemgetter(0)):
        grown = []
        for run in _runs(row, [column for _, column in columns], slack, most):
            for below in growing:
                joined = Rectangle(below.south, row + 1, min(below.west, run.west), max(below.east, run.east))
                cheap = joined.area <= min(below.area + run.area + slack, most)
                if cheap and _count(wanted, joined) == _count(wanted, below) + _count(wanted, run):
                    growing.remove(below)
                    run = joined
                    break
            grown.append(run)
        found, growing = found + growing, grown
    return found + growing


def _count(wanted: Bools, part: Rectangle) -> int:
    return int(np.count_nonzero(wanted[part.south : part.north, part.west : part.east]))


def _runs(row: int, columns: list[int], slack: int, most: int) -> list[Rectangle]:
    runs: list[Rectangle] = []
    for column in columns:
        if runs and column - runs[-1].east <= slack and column - runs[-1].west < most:
            runs[-1] = runs[-1]._replace(east=column + 1)
        else:
            runs.append(Rectangle(row, row + 1, column, column + 1))
    return runs
