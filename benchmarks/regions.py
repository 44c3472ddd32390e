"""Point in region, beside shapely's tree alone. Times are processor seconds, and include reading the regions.

python benchmarks/regions.py [POINTS [REGIONS]]
"""

import sys
import tempfile
import time
from pathlib import Path

import made_inputs
import numpy as np
import shapely

from drifter.regions import read_regions


def locate(path, points):
    read_regions(path).locate(*points)


def tree_alone(path, points):
    tree = shapely.STRtree(read_regions(path).polygons)
    for part in np.array_split(points, -(-points.shape[1] // 100_000), axis=1):
        tree.query(shapely.points(*part), predicate="intersects")


def main(count=1_000_000, regions=5000):
    points = np.random.default_rng(3).uniform(0, 10, (2, count))
    with tempfile.TemporaryDirectory() as folder:
        path = made_inputs.regions(Path(folder), regions)
        for way in (locate, tree_alone):
            start = time.process_time()
            way(path, points)
            print(f"{way.__name__}: {count:,} points in {regions:,} regions take {time.process_time() - start:.1f} s")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
