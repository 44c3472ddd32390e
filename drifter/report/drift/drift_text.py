"""What happened, in plain words."""

from collections.abc import Iterator, Sequence

import numpy as np

from drifter.physics.earth import DAY, distance, unit_vectors
from drifter.report.drift.run_data import RunData
from drifter.report.text import counted, format_value, percent
from drifter.settings.values import format_duration
from drifter.store.trajectories import DEAD, DRIFTING

_FATES = ("were still drifting", "had settled", "had died", "had left the ocean files", "had stranded")


def listed(items: Sequence[object], most: int = 6) -> str:
    texts = [str(item) for item in items[:most]]
    if len(items) > most:
        texts.append(f"{len(items) - most:,} more")
    return " and ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def duration(days: float) -> str:
    return format_duration(round(float(days) * DAY, 3))


def about_the_drift(drift: RunData) -> Iterator[str]:
    total = int(drift.fates.sum())
    first = min(drift.samples, key=lambda sample: sample.released[0])
    last = max(drift.samples, key=lambda sample: sample.released[1])
    start, end = first.calendar.label(first.released[0]), last.calendar.label(last.released[1])
    sources = listed(drift.sources) if drift.by_source else counted(len(drift.sources), "source")
    lengths = [duration(days) for days in sorted({sample.ages[-1] for sample in drift.samples})]
    fates = [f"{percent(n / total)} {words}" for n, words in zip(drift.fates.sum(axis=0), _FATES, strict=True) if n]
    yield (
        f"{counted(total, 'particle')} {'was' if total == 1 else 'were'} released from {sources} "
        f"{f'on {start}' if start == end else f'between {start} and {end}'}, and followed "
        f"{'backward in time ' if drift.backward else ''}for {' or '.join(lengths)}. At the end, {listed(fates)}."
    )
    if len(drift.members) > 1:
        years = len({member.year for member in drift.members})
        variants = f" under the variants {listed(drift.variants)}" if len(drift.variants) > 1 else ""
        yield (
            f"They are {len(drift.members)} runs of {counted(years, 'year')}{variants}. Unless it says otherwise, "
            f"the rest of this page is of {drift.variants[0] if variants else 'all runs'}"
            f"{', with the years pooled' if years > 1 else ''}."
        )
    if sentences := [*_distances(drift), *_biology(drift)]:
        yield " ".join(sentences)


def _distances(drift: RunData) -> Iterator[str]:
    ends = np.concatenate([unit_vectors(s.lon[:, [0, -1]], s.lat[:, [0, -1]])[s.fate < DEAD] for s in drift.main])
    series = np.concatenate([drift.series_of(sample)[sample.fate < DEAD] for sample in drift.main])
    kilometres = distance(ends[:, 0], ends[:, 1]) / 1000
    medians = [
        f"{format_value(round(np.median(kilometres[series == own]), 3), 2)} km"
        + (f" from {drift.series[own]}" if len(drift.series) > 1 else "")
        for own in np.unique(series)
    ]
    if medians:
        yield f"The median distance from the place of release was about {listed(medians, 8)}."


def _biology(drift: RunData) -> Iterator[str]:
    for name, words in (
        ("hatch_age", "Eggs hatched after {} days"),
        ("length", "Larvae adrift at the end were {} mm long"),
    ):
        samples = [sample for sample in drift.main if name in sample.values]
        parts = [s.values[name] if name == "hatch_age" else s.values[name][s.fate == DRIFTING, -1] for s in samples]
        values = np.concatenate([*parts, []])
        if (values := values[values > 0]).size:
            ends = dict.fromkeys(format_value(value, 3) for value in np.quantile(values, (0.1, 0.9)))
            yield words.format(" to ".join(ends)) + (" (the middle 80 %)." if len(ends) > 1 else ".")
