"""Saying when a drift mostly waited for its files, and what would help."""

from drifter.engine.plan import Plan
from drifter.report.text import byte_size

WORTH_TELLING = 1.0  # s of waiting
_WASTEFUL = 5  # bytes inflated for each that is used


def reading_notes(plan: Plan, waited: float, seconds: float) -> list[str]:
    meter = plan.ocean.meter
    notes = [meter.cache_note] if meter.cache_note else []
    if plan.ocean.idealised or waited < max(seconds / 2, WORTH_TELLING):
        return notes
    sentences = [f"The drift waited for the ocean's files {100 * min(waited / seconds, 1):.0f} % of the time."]
    if sum(meter.slow.values()) > meter.windows / 2:
        reason = max(meter.slow, key=meter.slow.__getitem__)
        sentences.append(
            f"Most was read on one core, because {reason}. NetCDF or Zarr files that are plain, or compressed with "
            "deflate or zstd, are read on all."
        )
    elif meter.decoded > meter.cached:
        sentences.append(f"It inflated {byte_size(meter.decoded)}, which more cores would share.")
        if not plan.settings.ocean.cache:
            sentences.append('With ocean.cache = "ocean-cache", later runs would inflate none of it.')
        if meter.decoded > _WASTEFUL * meter.windows:
            used = byte_size(meter.windows)
            sentences.append(f"Only {used} was near the particles, so smaller chunks (nccopy -c) would help too.")
    else:
        sentences.append(f"It read {byte_size(meter.read + meter.cached)}; a faster or a local disk would help.")
    return [" ".join([*sentences, "More particles would add little time."]), *notes]
