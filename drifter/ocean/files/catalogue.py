"""Everything that the files of an ocean hold."""

import threading
import time
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from drifter.errors import InputError, suggestion
from drifter.ocean.files.chunks import SharedChunks
from drifter.ocean.files.libraries import OpenFiles
from drifter.ocean.files.meter import Meter
from drifter.ocean.files.paths import expand, is_zarr
from drifter.ocean.files.sources import InMemory, NetCDF, Source, open_zarr
from drifter.ocean.files.time_axes import TimeAxis, time_variables
from drifter.ocean.files.usage import Usage
from drifter.ocean.files.variable import FileVariable
from drifter.ocean.quantities import QUANTITIES
from drifter.ocean.settings import OceanSettings, is_dataset
from drifter.physics.calendar import Calendar
from drifter.settings import listed

if TYPE_CHECKING:
    from drifter.ocean.files.chunk_table import ChunkTable
    from drifter.ocean.files.series import RecordSeries

_POSITIONS = {"lon", "lat", "longitude", "latitude", "lon_rho", "lat_rho", "nav_lon", "nav_lat", "xc", "yc"}


class FileAxes(NamedTuple):
    """What is read from every file while it is first open."""

    clocks: dict[str, TimeAxis]
    """By dimension."""
    ends: dict[str, tuple[float, float]]
    """The first and last value of each coordinate, which tell one area or set of levels from another."""


class ReadOptions(NamedTuple):
    """What the caller knows about the reading to come. None of it changes a value."""

    scratch: Path | None = None
    """A folder that serves as the cache if ocean.cache is not given. The caller deletes it."""
    began: float | None = None
    """When the study began, as `time.time` gives it. What was used since stays in the cache. By default now."""
    glance: bool = False
    """So little will be read that loading compiled code would not pay."""
    slabs: SharedChunks | None = None
    """For oceans that are read side by side, and closed together."""


class Catalogue:
    def __init__(
        self, settings: OceanSettings, years: Sequence[int], dataset: Any = None, reading: ReadOptions | None = None
    ) -> None:
        """`dataset` stands in for `settings.files`."""
        self.settings, self.reading, self.meter = settings, reading or ReadOptions(), Meter()
        self.calendar = Calendar()
        self.assumptions: list[str] = []
        self.axes_of: dict[Source, FileAxes] = {}
        self.series: list[RecordSeries] = []
        """All that have been made from it."""
        self.boundary_lists: list[Path] = []
        """The text files in ocean.grid, which list a mesh's open boundaries."""
        self._open, self._lock = OpenFiles(), threading.Lock()
        self._table: ChunkTable | None = None
        self._began = self.reading.began or time.time()
        if settings.cache and settings.cache.is_file():
            raise InputError(f"ocean.cache names the file {settings.cache}", "Give a folder. It need not exist yet.")
        self._alike: dict[Any, tuple[Source, dict[str, str]]] = {}
        self._variables: dict[tuple[Source, str], FileVariable] = {}
        given = listed(settings.files if dataset is None else dataset)
        names = ["the dataset" if is_dataset(item) else item for item in given]
        self.label = f"the built-in {settings.builtin.title()}" if settings.builtin else _shortened(names)
        try:
            self._data = self._sources(given, years, "ocean.files")
            self._grids = self._sources(listed(settings.grid), years, "ocean.grid")
        except BaseException:
            self.close()
            raise
        self.holders: dict[str, list[Source]] = _by_variable(self._grids) | _by_variable(self._data)
        """The files that hold each variable. Grid files count only for what the others lack."""

    def _sources(self, given: list[Any], years: Sequence[int], key: str) -> list[Source]:
        datasets = [item for item in given if is_dataset(item)]
        names = ["the dataset" if len(datasets) == 1 else f"dataset {n + 1}" for n in range(len(datasets))]
        paths = dict.fromkeys(path for item in given if isinstance(item, str) for path in expand(item, years, key))
        in_memory = [self._with_axes(InMemory(*pair)) for pair in zip(datasets, names, strict=True)]
        texts = [path for path in paths if key == "ocean.grid" and path.suffix.lower() in (".gr3", ".ll", ".dat")]
        self.boundary_lists += texts
        return in_memory + [self._with_axes(self._file(path)) for path in paths if path not in texts]

    def _file(self, path: Path) -> Source:
        return open_zarr(path, self._open) if path.is_dir() and is_zarr(path) else NetCDF(path, self._open)

    def _with_axes(self, source: Source) -> Source:
        layout = tuple(source.shapes.items())
        if layout not in self._alike:
            small = [self.fresh(source, name) for name, shape in layout if len(shape.dims) < 2]
            self._alike[layout] = source, time_variables(small, self.settings.variables.get("time"))
        first, times = self._alike[layout]
        source.shapes = first.shapes  # thousands of files share one header
        ends = {}
        for name, (dims, sizes, kind) in layout:
            coordinate = dims == (name,) or (name.lower() in _POSITIONS and len(dims) in (1, 2))
            if coordinate and kind in "iuf" and all(sizes) and not times.keys() & dims:
                corners = {dim: slice(None, None, max(size - 1, 1)) for dim, size in zip(dims, sizes, strict=True)}
                values = self.fresh(source, name).read(where=corners if len(dims) > 1 else None)
                ends[name] = float(values.flat[0]), float(values.flat[-1])
        self.axes_of[source] = FileAxes(
            {dim: TimeAxis.of(self.fresh(source, name)) for dim, name in times.items()}, ends
        )
        return source

    def check_keys(self) -> None:
        """Refuse settings that name what is not there."""
        settings = self.settings
        for key, name in (
            *((f"variables.{field}", name) for field, name in settings.variables.items()),
            *((f"units.{name}", name) for name in settings.units),
            *((f"positive.{name}", name) for name in settings.positive),
        ):
            if name not in self.holders:
                raise InputError(f'ocean.{key}: {self.label} has no variable "{name}"', suggestion(name, self.holders))
        for part, fits in (("time", range(2)), ("mask", range(2, 6)), ("lon", range(1, 4)), ("lat", range(1, 4))):
            if (variable := self.given(part)) and len(variable.dims) not in fits:
                raise InputError(
                    f"ocean.variables.{part} names {variable}, which is on ({', '.join(variable.dims)})",
                    f"That cannot be the {part}. Name another variable, or remove the key.",
                )
        clocks = [clock for survey in self.axes_of.values() for clock in survey.clocks.values()]
        if settings.time_origin and not any(clock.lacks_origin for clock in clocks):
            raise InputError(
                f"ocean.time_origin is given, but no time axis of {self.label} lacks an origin",
                f"Remove it, or replace the origin with ocean.units.{clocks[0].name if clocks else 'time'} = "
                '"seconds since 2005-01-01".',
            )

    def fresh(self, source: Source, name: str) -> FileVariable:
        """A variable that is not remembered."""
        return FileVariable(source, name, self.settings.units.get(name))

    def _of(self, source: Source, name: str) -> FileVariable:
        if (source, name) not in self._variables:
            self._variables[source, name] = self.fresh(source, name)
        return self._variables[source, name]

    @cached_property
    def variables(self) -> dict[str, FileVariable]:
        """Each variable, as the first file that holds it has it."""
        return {name: self._of(sources[0], name) for name, sources in self.holders.items()}

    def get(self, *names: str, near: FileVariable | None = None) -> FileVariable | None:
        """The first of `names` in the file of `near`, or else in a grid file, or else in any."""
        for source in (*([near.source] if near else []), *self._grids):
            for name in names:
                if name in source.shapes:
                    return self._of(source, name)
        return next((self.variables[name] for name in names if name in self.holders), None)

    def beside(self, variable: FileVariable) -> list[FileVariable]:
        """The variables of the same file."""
        return [self._of(variable.source, name) for name in variable.source.shapes]

    def given(self, part: str, near: FileVariable | None = None) -> FileVariable | None:
        """What the user named under ocean.variables."""
        return self.get(self.settings.variables[part], near=near) if part in self.settings.variables else None

    def time_dimension(self, variable: FileVariable) -> str | None:
        return next((dim for dim in variable.dims if dim in self.axes_of[variable.source].clocks), None)

    def constant(self, variable: FileVariable) -> np.ndarray:
        """The values of what does not change, though joining files may have given it a time axis."""
        return variable.read([dim for dim in variable.dims if dim != self.time_dimension(variable)])

    def find(self, field: str, names: Sequence[str] = ()) -> FileVariable | None:
        """The variable for one of drifter's fields: the user's, one of the model's own `names`, or one known by CF."""
        if chosen := self.settings.variables.get(field) or next((name for name in names if name in self.holders), None):
            return self.variables[chosen]
        quantity, ranked = QUANTITIES[field], []
        for variable in self.variables.values():
            if len(variable.dims) < 2 or variable.kind not in "iuf":
                continue
            standard, name = _place(variable.standard_name, quantity.standard_names), variable.name.lower()
            claimed = variable.standard_name.startswith("air_") or any(
                variable.standard_name in other.standard_names for other in QUANTITIES.values()
            )
            if np.isfinite(standard) or (name in quantity.names and not claimed):
                extent = sum(size > 1 for dim, size in variable.sizes.items() if dim != self.time_dimension(variable))
                ranked.append(((-extent, standard, _place(name, quantity.names)), variable.name))
        ranked.sort()
        if len(ranked) > 1 and ranked[0][0] == ranked[1][0]:
            one, other = ranked[0][1], ranked[1][1]
            if field in ("u", "v"):
                raise InputError(
                    f"both {one} and {other} in {self.label} could be the current {field}",
                    f'Choose one, as in ocean.variables.{field} = "{one}".',
                )
            self.assume(f"{one} is taken for {field}, rather than {other}; ocean.variables.{field} chooses.")
        return self.variables[ranked[0][1]] if ranked else None

    def assume(self, sentence: str) -> None:
        with self._lock:
            if sentence not in self.assumptions:
                self.assumptions.append(sentence)

    @property
    def table(self) -> "ChunkTable":
        from drifter.ocean.files.cache import Cache
        from drifter.ocean.files.chunk_table import ChunkTable

        with self._lock:
            if not self._table:
                folder, size = self.settings.cache or self.reading.scratch, self.settings.cache_bytes
                began = self._began if self.settings.cache else 0
                cache = Cache(folder, size, began, self.meter) if folder else None
                self._table = ChunkTable(self.meter, cache, self.reading.slabs or SharedChunks())
            return self._table

    @property
    def files(self) -> tuple[str, ...]:
        names = [source.name for source in self.axes_of if Path(source.name).is_absolute()]
        return (*names, *map(str, self.boundary_lists))

    @property
    def describing(self) -> set[Source]:
        """The files that may have given the grid, the coast or anything else that holds for all times."""
        return {*self._grids, *(sources[0] for sources in self.holders.values()), *(one for one, _ in self._variables)}

    def usage(self, start: float, end: float) -> Usage:
        return Usage(self, start, end)

    def close(self) -> None:
        self.series.clear()  # they refer to this, and would keep their chunks until a collection
        if self._table:
            self._table.close()
        self._open.close()


def _shortened(names: list[str]) -> str:
    names = [name.removeprefix(f"{Path.cwd()}/") for name in dict.fromkeys(names)]
    return ", ".join(names) if len(names) < 3 else f"{names[0]} and {len(names) - 1} more"


def _by_variable(sources: list[Source]) -> dict[str, list[Source]]:
    holders: dict[str, list[Source]] = {}
    for source in sources:
        for name in source.shapes:
            holders.setdefault(name, []).append(source)
    return holders


def _place(word: str, ranking: Sequence[str]) -> float:
    return ranking.index(word) if word in ranking else np.inf
