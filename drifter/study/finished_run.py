"""A finished run."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from drifter.errors import InputError
from drifter.store.members import members_of
from drifter.store.names import CONNECTIVITY, TRAJECTORIES
from drifter.store.summary import Summary, read_summary

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


class Run:
    """A finished run, as `run` and `open_run` return it. `folder` is its path and `summary` its summary.json."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder).expanduser().absolute()
        self.summary: Summary = read_summary(self.folder)

    def __repr__(self) -> str:
        return f"<drifter.Run of {self.summary['particles']:,} particles in {self.folder}>"

    @cached_property
    def trajectories(self) -> xr.Dataset:
        """The CF trajectories, lazy. An ensemble's are in its `members`."""
        import xarray as xr

        if self.members:
            first = next(iter(self.members))
            raise InputError(
                "an ensemble has trajectories for each member", f"Use run.members[{first!r}].trajectories."
            )
        return xr.open_zarr(self.folder / TRAJECTORIES)

    @cached_property
    def members(self) -> dict[tuple[str, int], Run]:
        """An ensemble's members by (variant, year); empty for a plain run."""
        return {(one.variant, one.year): Run(one.folder) for one in members_of(self.folder) if one.year is not None}

    def connectivity(self, regions: str | Path | None = None, **keys: Any) -> xr.Dataset:
        """Counts by source and destination, with the keys of [connectivity]; with none, those that the run made."""
        from drifter.connectivity import analyse
        from drifter.store.connectivity import read_connectivity

        if regions is None and not keys and (self.folder / CONNECTIVITY).is_file():
            return read_connectivity(self.folder)
        return analyse(self.folder, regions, **keys)

    def figure(self, name: str) -> Figure:
        """One of the report's figures, by its file's name in figures/."""
        from drifter.report.drift.api import figure

        return figure(self.folder, name)


def open_run(folder: str | Path) -> Run:
    """The finished run in a folder."""
    return Run(folder)
