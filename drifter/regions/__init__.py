"""Polygons in, point-in-region out."""

from drifter.regions.grid import grid_regions
from drifter.regions.reader import read_regions
from drifter.regions.regions import RESERVED_NAMES, Regions

__all__ = ["RESERVED_NAMES", "Regions", "grid_regions", "read_regions"]
