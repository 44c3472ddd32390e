"""`trajectories.zarr`: CF trajectories in Zarr format 2, a chunk to each block of particles.

A chunk is a compressed array in a file of its own, so it is written here directly: that is some thirty times quicker
than through zarr's asynchronous interface, and lets a checkpoint wait for exactly those files.
"""

import json
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numcodecs import Blosc
from numpy.typing import NDArray

from drifter.engine.plan import Plan
from drifter.numerics.arrays import Float64s
from drifter.physics.calendar import TIME_UNITS
from drifter.physics.earth import DAY
from drifter.store.names import FATES
from drifter.version import FORMAT_VERSION, __version__

_CHUNK_VALUES = 2**18
_USUAL_BLOCKS, _SMALLEST_BLOCK = 16, 256  # blocks are also what workers share out
_OVERHEAD = 64  # bytes: more than a chunk's header, or its entry in a folder
_CODEC = Blosc("lz4", clevel=3, shuffle=Blosc.SHUFFLE)


class ZarrArray(NamedTuple):
    dtype: str
    attributes: dict[str, Any]


class TrajectoryLayout:
    """An observation's record is its particle, its number and `by_observation`; an end's, its particle and `by_end`."""

    def __init__(self, plan: Plan) -> None:
        self._plan, self.particles, self.observations = plan, plan.schedule.size, plan.clock.ages.size
        usual = max(-(-self.particles // _USUAL_BLOCKS), _SMALLEST_BLOCK)
        self.block = max(1, min(usual, _CHUNK_VALUES // self.observations, self.particles))
        place = {
            "time": {"standard_name": "time", "units": TIME_UNITS, "calendar": plan.ocean.calendar.name},
            "lon": {"standard_name": "longitude", "units": "degrees_east"},
            "lat": {"standard_name": "latitude", "units": "degrees_north"},
            "depth": {"standard_name": "depth", "units": "m", "positive": "down"},
        }
        own = {name: {"units": v.units, "long_name": v.description or name} for name, v in plan.variables.items()}

        self.by_observation = {name: ZarrArray("<f8", attributes) for name, attributes in place.items()}
        if plan.starts_as_eggs:
            self.by_observation["stage"] = ZarrArray("<f4", {"flag_values": [0, 1], "flag_meanings": "egg larva"})
        for name in plan.observed:
            self.by_observation[name] = ZarrArray("<f4", own[name])
        for name, units in plan.exposure.items():
            meaning = f"{name} at the particle, averaged since the previous observation"
            self.by_observation[name] = ZarrArray("<f4", {"units": units, "long_name": meaning})

        self.by_end = {
            "fate": ZarrArray("|i1", {"flag_values": list(range(len(FATES))), "flag_meanings": " ".join(FATES)})
        }
        for name, attributes in place.items():
            plain = {key: value for key, value in attributes.items() if key in ("units", "calendar")}
            self.by_end[f"end_{name}"] = ZarrArray("<f8", plain | {"long_name": f"{name} at the particle's end"})
        self.by_end |= {name: ZarrArray("<f8", own[variable]) for name, variable in plan.final_variables.items()}

        self._names = np.array([series.name for series in plan.schedule.series])
        self._by_origin = {
            "trajectory": ZarrArray("<i8", {"cf_role": "trajectory_id"}),
            "release": ZarrArray(self._names.dtype.str, {"long_name": "name of the release"}),
            "source": ZarrArray("<i4", {"long_name": "place of the source in the attribute `sources`"}),
        }

    @property
    def blocks(self) -> int:
        return -(-self.particles // self.block)

    def particles_of(self, blocks: range) -> range:
        return range(blocks.start * self.block, min(blocks.stop * self.block, self.particles))

    @property
    def bytes_each(self) -> int:
        """Of one particle, before compression."""
        observed, ended = (
            sum(np.dtype(c.dtype).itemsize for c in part.values()) for part in (self.by_observation, self.by_end)
        )
        return self.observations * observed + ended

    def most_bytes(self, unit: int) -> int:
        """Of the whole store if nothing compresses, on a disk that gives each file and folder whole `unit`s."""
        chunks = [np.dtype(one.dtype).itemsize * self.observations for one in self.by_observation.values()]
        chunks += [np.dtype(one.dtype).itemsize for one in (self.by_end | self._by_origin).values()]
        files = self.blocks * sum(-(-(self.block * each + _OVERHEAD) // unit) * unit + _OVERHEAD for each in chunks)
        names = 2 * len(json.dumps(self._plan.schedule.sources))
        return files + (len(chunks) + 5) * (3 * unit + 1000) + names + 12 * self.observations

    def create(self, store: Path, title: str) -> None:
        """All but the blocks. It comes last, so that an unfinished store cannot be opened."""
        plan, ages = self._plan, self.observations
        about = {
            "Conventions": "CF-1.11",
            "featureType": "trajectory",
            "title": title,
            "source": f"drifter {__version__}" + ("; the ocean is idealised" if plan.ocean.idealised else ""),
            "format_version": FORMAT_VERSION,
            "sources": plan.schedule.sources,
            "exposure": list(plan.exposure),
        }
        documents: dict[str, Any] = {".zgroup": {"zarr_format": 2}, ".zattrs": about}
        by_age = {"obs": ZarrArray("<i4", {"long_name": "observation"}), "age": ZarrArray("<f8", {"units": "day"})}
        for columns, axes, shape, chunks in (
            (self.by_observation, ["trajectory", "obs"], [self.particles, ages], [self.block, ages]),
            (self.by_end | self._by_origin, ["trajectory"], [self.particles], [self.block]),
            (by_age, ["obs"], [ages], [ages]),
        ):
            for name, (dtype, attributes) in columns.items():
                documents[f"{name}/.zarray"] = {
                    "zarr_format": 2,
                    "shape": shape,
                    "chunks": chunks,
                    "dtype": dtype,
                    "order": "C",
                    "filters": None,
                    "compressor": _CODEC.get_config(),
                    "fill_value": "NaN" if "f" in dtype else None,
                }
                coordinates = {"coordinates": "age"} if len(axes) == 2 else {}
                documents[f"{name}/.zattrs"] = attributes | coordinates | {"_ARRAY_DIMENSIONS": axes}
        documents[".zmetadata"] = {"zarr_consolidated_format": 1, "metadata": dict(documents)}
        for name, document in documents.items():
            (store / name).parent.mkdir(parents=True, exist_ok=True)
            (store / name).write_text(json.dumps(document))
        _write(store / "obs" / "0", np.arange(ages, dtype="<i4"))
        _write(store / "age" / "0", plan.clock.ages / (1000 * DAY))

    def assemble(self, block: int, observations: Float64s, ends: Float64s) -> dict[str, NDArray[Any]]:
        """A block's arrays from its records, which come in any order."""
        particles = self.particles_of(range(block, block + 1))
        arrays: dict[str, NDArray[Any]] = {}
        at = ((observations[0] - particles.start) * self.observations + observations[1]).astype(np.intp)
        for (name, column), values in zip(self.by_observation.items(), observations[2:], strict=True):
            arrays[name] = np.full((len(particles), self.observations), np.nan, column.dtype)
            arrays[name].ravel()[at] = values
        at = (ends[0] - particles.start).astype(np.intp)
        if not np.array_equal(np.bincount(at), np.ones(len(particles))):
            raise RuntimeError(f"the particles of block {block} do not each have one end")
        for (name, column), values in zip(self.by_end.items(), ends[1:], strict=True):
            arrays[name] = np.empty(len(particles), column.dtype)
            arrays[name][at] = values
        series, source = self._plan.schedule.origins(particles)
        numbers = np.arange(particles.start, particles.stop, dtype="<i8")
        return arrays | {"trajectory": numbers, "release": self._names[series], "source": source.astype("<i4")}

    def write(self, store: Path, block: int, arrays: dict[str, NDArray[Any]]) -> list[Path]:
        paths = [store / name / (f"{block}" + ".0" * (values.ndim - 1)) for name, values in arrays.items()]
        for path, values in zip(paths, arrays.values(), strict=True):
            if len(values) < self.block:  # the last chunk is stored at full size too
                values = np.concatenate([values, np.zeros((self.block - len(values), *values.shape[1:]), values.dtype)])
            if not path.parent.is_dir():
                path.parent.mkdir(parents=True, exist_ok=True)
            _write(path, values)
        return paths

    def some(self, store: Path, name: str) -> NDArray[Any]:
        """The values of an array in `by_end`, from at most the usual number of blocks."""
        blocks, dtype = range(0, self.blocks, -(-self.blocks // _USUAL_BLOCKS)), self.by_end[name].dtype
        chunks = {n: np.frombuffer(_CODEC.decode((store / name / str(n)).read_bytes()), dtype) for n in blocks}
        return np.concatenate([chunk[: self.particles - n * self.block] for n, chunk in chunks.items()])


def _write(path: Path, values: NDArray[Any]) -> None:
    try:
        path.write_bytes(_CODEC.encode(values))
    except OSError as error:
        error.filename = str(path)
        raise
