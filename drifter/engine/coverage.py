"""The records that a run needs, and a clear refusal if the ocean does not have them."""

from collections.abc import Iterable, Sequence

import numpy as np

from drifter.engine.clock import Clock
from drifter.engine.releases.series import ReleaseSeries
from drifter.errors import InputError
from drifter.ocean.model import Ocean, Records
from drifter.settings import format_duration


def records_for(
    ocean: Ocean, names: Iterable[str], series: Sequence[ReleaseSeries], clock: Clock
) -> dict[str, Records]:
    found = {}
    for name in sorted(names, key=lambda name: (name not in ("u", "v"), name)):
        _check_span(ocean, name, series, clock)
        parts = [ocean.fields[name].records(*sorted(map(clock.time, spell))) for spell in clock.spells.tolist()]
        times, first = np.unique(np.concatenate([part.times for part in parts]), return_index=True)
        found[name] = Records(times, np.concatenate([part.indices for part in parts])[first])
    return found


def _check_span(ocean: Ocean, name: str, series: Sequence[ReleaseSeries], clock: Clock) -> None:
    first, last = ocean.fields[name].span()
    if first == last:
        ocean.fields[name].records(first, last)  # refuses a single record, and says how to hold it steady
    duration, label, forward = clock.duration / 1000, ocean.calendar.label, clock.direction > 0

    def refuse(headline: str, one: ReleaseSeries, time: float, need: str, remedy: str) -> InputError:
        what = ocean.source if name in ("u", "v") else f"{name} in {ocean.source}"
        covered = f"{what} covers {label(first)} to {label(last)}"
        return InputError(headline, covered, f"{one.label} on {label(time)} {need}", remedy)

    for one in series:
        if (outside := one.times[(one.times < first) | (one.times > last)]).size:
            when = "before the ocean begins" if outside[0] < first else "after the ocean ends"
            remedy = "Add the files for that time, or move the release."
            raise refuse(f"a release is {when}", one, outside[0], "is outside that", remedy)
    one = max(series, key=lambda one: (clock.direction * one.times).max())
    time = one.times.max() if forward else one.times.min()
    if (room := round(last - time if forward else time - first, 3)) < duration:
        unit = next((unit for unit in (86400, 3600, 60) if room >= 3 * unit or room % unit == 0), 0.001)
        shorter = (
            f"set drift.duration to {format_duration(room // unit * unit)} or less" if room else "move the release"
        )
        raise refuse(
            "the ocean ends before the drift does" if forward else "the backward drift goes further than the ocean",
            one,
            time,
            f"needs it {'until' if forward else 'back to'} {label(time + clock.direction * duration)}",
            f"Add the {'later' if forward else 'earlier'} files, or {shorter}.",
        )
