"""FVCOM writes its times in three ways, and a file may keep any of them."""

from contextlib import suppress

import numpy as np

from drifter.errors import InputError
from drifter.ocean.files.catalogue import Catalogue
from drifter.ocean.files.sources import Source
from drifter.ocean.files.time_axes import TimeAxis


def set_clocks(catalogue: Catalogue) -> None:
    for source, survey in catalogue.axes_of.items():
        clocks = survey.clocks or _without_time(catalogue, source)
        survey.clocks.update({dim: _exact(catalogue, source, clock) for dim, clock in clocks.items()})


def _without_time(catalogue: Catalogue, source: Source) -> dict[str, TimeAxis]:
    """A cut-out may keep only Itime with Itime2, or only Times."""
    if (days := _whole_days_and_rest(source)) is not None:
        whole = catalogue.fresh(source, "Itime")
        return {"".join(whole.dims): _undated(TimeAxis.of(whole)._replace(values=days))}
    if "Times" not in source.shapes:
        return {}
    text = catalogue.fresh(source, "Times")
    try:
        return {text.dims[0]: TimeAxis(str(text), text.name, _dates(source, text.shape[0]), "", "")}
    except (ValueError, IndexError):
        raise InputError(f"{text} holds no dates that can be read", "Use files that have the variable time.") from None


def _whole_days_and_rest(source: Source) -> np.ndarray | None:
    if not all(name in source.shapes and source.shapes[name].kind in "if" for name in ("Itime", "Itime2")):
        return None
    days, milliseconds = (np.ravel(source.stored(name, ())) for name in ("Itime", "Itime2"))
    return days + milliseconds / 86_400_000


def _dates(source: Source, count: int) -> np.ndarray:
    rows = source.stored("Times", ()).astype("S").reshape(count, -1)
    return np.array([b"".join(row).decode().strip().replace("/", "-") for row in rows], "datetime64[ms]")


def _undated(clock: TimeAxis) -> TimeAxis:
    """An idealised run counts from no date."""
    return clock._replace(units="days") if clock.units.strip() == "days since 0.0" else clock


def _exact(catalogue: Catalogue, source: Source, clock: TimeAxis) -> TimeAxis:
    """`time` is mostly in single precision, which is minutes out. Itime with Itime2, or the text of Times, is exact."""
    if clock.name != "time" or "time" in catalogue.settings.variables or not clock.values.size:
        return clock
    clock, exact = _undated(clock), _whole_days_and_rest(source)
    if clock.values.dtype.kind == "f" and exact is not None and np.abs(exact - clock.values).max() < 0.01:
        return clock._replace(values=exact)
    if "Times" in source.shapes and not clock.lacks_origin and "time" not in catalogue.settings.units:
        with suppress(ValueError):  # the text is only a refinement of a time that is there
            dates = _dates(source, clock.values.size)
            if np.abs(dates.astype(float) / 1000 - clock.decode(None)[0]).max() < 600:
                return clock._replace(values=dates)
    return clock
