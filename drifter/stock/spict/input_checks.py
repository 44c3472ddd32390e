"""From series as they were read to observations that can be fitted."""

import numpy as np
import pandas as pd

from drifter.stock.spict.observations import CATCH, FEWEST, INSTANT, Observations
from drifter.stock.summary import year_ranges
from drifter.tables import Table

MOST_YEARS, MOST_INDICES, MOST_VALUES = 300, 20, 5000


def checked(
    table: Table, series: dict[str, pd.DataFrame], name: str, unit: str | None, notes: list[str], warnings: list[str]
) -> Observations:
    if len(series) == 1:
        headings = ", ".join(heading[:40] for heading in table.headings[:30])
        raise table.error(
            "no abundance index was found", f"The headings are: {headings}.", "Name one with `indices=[NAME]`."
        )
    if len(series) - 1 > MOST_INDICES:
        raise table.error(f"it has more than {MOST_INDICES} indices", "Choose some with `indices=[NAME]`.")
    parts = []
    for number, (title, records) in enumerate(series.items()):
        records = records.dropna(subset="value")
        zero = records["value"] == 0
        if zero.any():
            fate = "is modelled as a closure, with F = 0" if title == CATCH else "has no logarithm and is left out"
            years = year_ranges(sorted({int(time) for time in records["time"][zero]}))
            warnings.append(f"the zero in {title} in {years} {fate}. If the value is unknown, leave its cell empty")
        if (~zero).sum() < 2:
            raise table.error(
                f"{title} has fewer than 2 values above zero", "Add values, or choose with `indices=[NAME]`."
            )
        parts.append(records[~zero | (title == CATCH)].assign(series=number))
    frame = pd.concat(parts).reindex(columns=["series", "time", "interval", "value", "sd_factor"])
    frame = frame.fillna({"interval": 0.0, "sd_factor": 1.0}).sort_values(["time", "series"])
    number, time, interval, value, sd_factor = (frame[column].to_numpy(float) for column in frame)
    time, interval = (np.where(number == 0, _whole_months(values), values) for values in (time, interval))
    data = Observations(list(series), number.astype(int), time, interval, value, sd_factor, name, unit, notes, warnings)

    if not data.is_enough:
        raise table.error(f"SPiCT needs at least {FEWEST} catches and {FEWEST} index values", "Add more years.")
    span = data.end.max() - time.min()
    if span > MOST_YEARS or len(time) > MOST_VALUES:
        raise table.error(
            f"it has {len(time):,} values from {time.min():g} to {time.max():g}",
            f"SPiCT takes up to {MOST_VALUES:,} values over {MOST_YEARS} years. Check the first and last time.",
        )
    starts, ends = time[data.is_catch], data.end[data.is_catch]
    for place in np.flatnonzero(starts[1:] < ends[:-1] - 1e3 * INSTANT)[:1]:
        raise table.error(
            f"the catches of {starts[place]:g} and {starts[place + 1]:g} overlap", "Correct the intervals."
        )
    if time[~data.is_catch].min() > ends[-1] or time[~data.is_catch].max() < starts[0]:
        raise table.error("the indices and the catches have no time in common", "Check their years.")
    gaps = [
        range(int(end), int(np.ceil(start))) for end, start in zip(ends, starts[1:], strict=False) if start - end > 1e-3
    ]
    if unknown := sorted({year for gap in gaps for year in gap}):
        notes.append(f"Catches that are missing in {year_ranges(unknown)} are estimated, not taken as zero.")
    if span < 15:
        warnings.append(f"the data span only {span:.3g} years, which seldom determines a production model")
    return data


def _whole_months(years: np.ndarray) -> np.ndarray:
    """People write a month as 0.083 or 0.08."""
    months = np.rint(12 * years) / 12
    return np.where(np.abs(years - months) < 0.004, months, years)
