"""Small meshes with analytic fields, stepped by hand."""

import numpy as np

from drifter.engine.grids.domain import EAST, NORTH
from drifter.engine.grids.mesh.domain import MeshDomain
from drifter.engine.loops import LONG_MOVES, DirectWorkspace
from drifter.engine.sampling.frames import Frames
from drifter.ocean.mesh.model import DRY
from drifter.ocean.mesh.rim import Rim
from drifter.ocean.mesh.triangulation import build_mesh
from drifter.ocean.model import Field, Records
from drifter.physics.calendar import Calendar
from drifter.physics.earth import METRES_PER_DEGREE

TIMES = np.array([0.0, 100_000.0])


def lattice(columns, rows, size=1000.0, keep=lambda x, y: x == x, jitter=0.0, quads=0.3):
    """Nodes in metres, and squares as quadrilaterals or as two triangles. `keep` chooses squares by their centres."""
    random = np.random.default_rng(1)
    x, y = (part.ravel() * size for part in np.meshgrid(np.arange(columns + 1.0), np.arange(rows + 1.0)))
    a = (np.arange(rows)[:, None] * (columns + 1) + np.arange(columns)).ravel()
    squares = np.stack([a, a + 1, a + columns + 2, a + columns + 1], axis=1)
    squares = squares[keep(x[a] + size / 2, y[a] + size / 2)]
    inner = np.bincount(squares.ravel(), minlength=x.size) == 4
    x, y = (part + inner * random.uniform(-jitter, jitter, x.size) * size for part in (x, y))
    turned, whole = random.random(len(squares)) < 0.5, random.random(len(squares)) < quads
    squares[turned] = np.roll(squares[turned], 1, axis=1)
    halves = np.concatenate([squares[~whole][:, [0, 1, 2, 3]], squares[~whole][:, [0, 2, 3, 1]]])
    halves[:, 3] = -1
    table = random.permutation(np.concatenate([squares[whole], halves]))
    used = np.unique(table[table >= 0])
    return x[used], y[used], np.where(table < 0, -1, np.searchsorted(used, table))


class Formula(Field):
    units = ""

    def __init__(self, values, levels=None):
        self.values, self.levels = values, levels

    def records(self, start, end):
        return Records(TIMES, np.arange(2))

    def span(self):
        return tuple(TIMES)

    def read(self, index, window):
        return np.array(self.values(TIMES[index]), np.float32, ndmin=2)[window.levels, None]


class Sea:
    """A lattice at the equator, where a degree is as long east as north, unless `origin` moves it."""

    def __init__(self, nodes, floor=lambda x, y: 50 + 0 * x, is_open=None, origin=(0.0, 0.0)):
        (self.x, self.y, self.table), self.origin = nodes, origin
        self.mesh = build_mesh(*self.degrees(self.x, self.y), floor(self.x, self.y), self.table, "a test")
        if is_open:
            rim = Rim(self.mesh)
            rim.open(rim.between([np.flatnonzero(is_open(self.x, self.y))]))
        self.fields = {}
        self.give(u=0, v=0)

    def degrees(self, x, y):
        x, y = np.broadcast_arrays(np.atleast_1d(x), y)
        return self.origin[0] + x / METRES_PER_DEGREE, self.origin[1] + y / METRES_PER_DEGREE

    def give(self, levels=None, **fields):
        """Each field is a number or a function of time."""
        for name, value in fields.items():
            self.fields[name] = Formula(value if callable(value) else lambda t, v=value: v + 0 * self.x, levels)
        return self

    def dry(self, rule):
        x, y = (np.where(self.table >= 0, part[self.table], np.nan) for part in (self.x, self.y))
        self.fields[DRY] = Formula(lambda t: rule(np.nanmean(x, axis=1), np.nanmean(y, axis=1), t))
        return self

    def release(self, x, y, depth=5.0):
        self.domain = MeshDomain(self.mesh, self.fields)
        self.position, self.seabed = self.domain.find(*self.degrees(x, y))
        self.depth, self.state = depth + np.zeros(self.position.x.size), np.zeros(self.position.x.size, np.int64)
        records = {name: field.records(*TIMES) for name, field in self.fields.items()}
        self.frames = Frames(self.fields, records, Calendar(), whole=records)
        self.domain.load(self.frames, *TIMES)
        return self

    def site(self, time=0.0, some=slice(None)):
        position = self.position._make(part[some] for part in self.position)
        self.workspace = DirectWorkspace(position.x.size, time)
        return self.domain.sampler(position, self.depth[some], self.frames, self.workspace)

    def drift(self, steps, dt, start=0.0, coast="slide", scheme="rk4", some=slice(None)):
        state = self.state[some]
        moves = np.zeros((5, state.size))
        for step in range(steps):
            site = self.site(start + step * dt, some)
            site.advect(slice(0, state.size), dt, scheme, "w" in self.fields, moves)
            site.move(moves, False, state, coast)
        return self.where()

    def push(self, east, north, coast="slide", time=0.0):
        moves = np.zeros((5, self.state.size))
        moves[EAST], moves[NORTH] = east, north
        self.site(time).move(moves, True, self.state, coast)
        self.long_moves = self.workspace.status[LONG_MOVES]
        assert not moves.any()
        return self.where()

    def where(self):
        lon, lat = self.domain.lon_lat(self.position)
        return ((lon - self.origin[0] + 180) % 360 - 180) * METRES_PER_DEGREE, (
            lat - self.origin[1]
        ) * METRES_PER_DEGREE
