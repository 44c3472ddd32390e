"""A finished run."""

from __future__ import annotations

from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from drifter.display import Displayed
from drifter.errors import InputError
from drifter.report.text import counted
from drifter.store.members import members_of, whole_summary
from drifter.store.names import CONNECTIVITY
from drifter.store.summary import Summary, read_summary, replaced, written_at

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure

    from drifter.connectivity.api import RegionsArgument


class Run(Displayed):
    """A finished run, as `run` and `open_run` return it. `folder` is its path and `summary` its summary.json.

    Once the folder is overwritten, what was not yet read from it is refused, so it is never mixed with the new run's.
    """

    _drawn_by = "drift.api:run_figures"

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder).expanduser().absolute()
        self._written = written_at(self.folder)
        self.summary: Summary = whole_summary(self.folder)
        self._as_opened = repr(self.summary)

    def __fspath__(self) -> str:
        return str(self._unchanged_folder())

    def _unchanged_folder(self) -> Path:
        if repr(read_summary(self.folder)) != self._as_opened:
            raise replaced(self.folder)
        return self.folder

    def _caption(self) -> str:
        ocean = ", in an idealised ocean" if self.summary.get("idealised") else ""
        return f"{counted(self.summary['particles'], 'particle')} in {self.folder}{ocean}"

    def _table(self) -> pd.DataFrame:
        import pandas as pd

        table = pd.DataFrame({"particles": self.summary["fates"]}).rename_axis("fate")
        return table.assign(fraction=table.particles / self.summary["particles"])

    @cached_property
    def trajectories(self) -> xr.Dataset:
        """The CF trajectories, lazy. An ensemble's are in its `members`."""
        import xarray as xr

        from drifter.store.trajectories import PinnedStore

        if self.members:
            first = next(iter(self.members))
            raise InputError(
                "an ensemble has trajectories for each member", f"Use run.members[{first!r}].trajectories."
            )
        return xr.open_zarr(PinnedStore(self.folder, self._written))

    @cached_property
    def members(self) -> dict[tuple[str, int], Run]:
        """An ensemble's members by (variant, year); empty for a plain run."""
        listed = members_of(self._unchanged_folder()) if "members" in self.summary else []
        return {(one.variant, one.year): Run(one.folder) for one in listed if one.year is not None}

    def connectivity(self, regions: RegionsArgument = None, **keys: Any) -> xr.Dataset:
        """Counts by source and destination, with the keys of [connectivity]; with none, those that the run made."""
        from drifter.connectivity import analyse
        from drifter.store.connectivity import read_connectivity

        folder = self._unchanged_folder()
        if regions is None and not keys and (folder / CONNECTIVITY).is_file():
            return read_connectivity(folder)
        return analyse(folder, regions, **keys)

    def figure(self, name: str) -> Figure:
        """One of the report's figures, by its file's name in figures/."""
        from drifter.report.drift.api import figure

        return figure(self._unchanged_folder(), name)

    def plot(self) -> dict[str, Figure]:
        """All the report's figures of the drift and its connectivity, by name."""
        self._unchanged_folder()
        return super().plot()


def open_run(folder: str | Path) -> Run:
    """The finished run in a folder."""
    return Run(folder)
