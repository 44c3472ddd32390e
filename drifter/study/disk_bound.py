"""The most disk that a study takes at any moment, but for caches of the ocean."""

import math

import numpy as np

from drifter.study.limits import disk_unit
from drifter.study.preflight import Preflight

# Bytes. The report and the stock's tables are drawn from samples and percentiles, so they hardly grow with a run.
_REPORT, _STOCK, _HEADINGS = 20e6, 10e6, 1e6
_SHORT_ROW, _LONG_ROW = 100, 600  # a row's numbers in a table and in connectivity.nc: of the matrix, and of the others
_RECORD, _VERTEX = 32, 40
_OTHER_DESTINATIONS, _FILES = 5, 100


def most_disk(preflight: Preflight) -> float:
    drifts, scenario = preflight.drifts, preflight.scenario
    total = sum(drift.most_disk for drift in drifts) + _REPORT + _FILES * disk_unit()
    passing = preflight.disk() - sum(drift.disk[0] for drift in drifts)
    return total + passing + _connectivity(preflight) + _STOCK * bool(scenario.stock)


def _connectivity(preflight: Preflight) -> float:
    if not (settings := preflight.scenario.connectivity):
        return 0.0
    import shapely

    from drifter.connectivity.analysis import MOST_AGES
    from drifter.connectivity.destinations import regions_of
    from drifter.regions.regions import MAX_REGIONS

    drifts, regions = preflight.drifts, regions_of(settings, [])
    count, vertices = len(regions), int(shapely.get_num_coordinates(regions.polygons).sum())
    if settings.grid and not (settings.grid.lon and settings.grid.lat):  # it may reach as far as the ocean
        spans = np.max([np.diff(drift.extent)[::2] for drift in drifts], axis=0)
        count = min(max(count, math.prod(np.ceil(spans / np.array(settings.grid.size)) + 2)), MAX_REGIONS)
        vertices = 5 * count
    sources = {source for drift in drifts for source in drift.sources}
    labels = (sources, regions.names, [drift.member.name for drift in drifts])
    names = sum(max(len(name.encode(errors="replace")) for name in some) + 3 for some in labels)
    count += _OTHER_DESTINATIONS
    total = _HEADINGS + _VERTEX * vertices + count * (_LONG_ROW + names)
    for drift in drifts:
        own = drift.member.scenario
        ages, cells = min(own.drift.duration / own.output.every, MOST_AGES) + 3, len(sources) * count
        rows = 2 * min(cells, drift.particles) + drift.releases + len(sources) * len(drifts)
        total += cells * (_SHORT_ROW + names) + rows * (_LONG_ROW + 2 * names)
        total += ages * _RECORD * (min(drift.releases * count, drift.particles) + drift.releases)
    return float(total)
