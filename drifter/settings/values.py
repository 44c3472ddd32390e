"""Durations, times and paths as scenarios spell them, and the limits that keys share with users' tables."""

import os
import re
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, PlainSerializer, ValidationInfo

_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
    **dict.fromkeys(("week", "weeks"), 604800),
}
_PART = r"(\d+(?:\.\d*)?|\.\d+)\s*([a-z]+)\s*"
LONGEST_DURATION = 1000 * 365 * 86400
SMALLEST_EGG, LARGEST_EGG = 0.02, 20.0  # mm; also catches a diameter given in m or µm
HIGHEST_SALINITY = 60.0  # also catches a density given for a salinity
MOST_STAGES = 100


def parse_duration(value: object) -> float:
    """Seconds, to the millisecond, from text such as "20 min" or "1 day 12 hours"."""
    if isinstance(value, timedelta):
        seconds = value.total_seconds()
    else:
        text = re.sub(r"(?<=\d),(?=\d\d?(?!\d))", ".", str(value).strip().lower())  # "1,5 days", but not "1,500 days"
        parts = re.findall(_PART, text) if len(text) < 100 and re.fullmatch(f"(?:{_PART})+", text) else []
        if not parts or any(unit not in _SECONDS for _, unit in parts):
            raise ValueError('write a positive number and its unit (s, min, hours, days, weeks), such as "20 min"')
        seconds = sum(float(number) * _SECONDS[unit] for number, unit in parts)
    if not 0.001 <= seconds <= LONGEST_DURATION:
        raise ValueError("a duration must be longer than zero, and at most 1000 years")
    return round(seconds, 3)


def format_duration(seconds: float) -> str:
    """The text that `parse_duration` reads back to the same seconds, in the largest unit that fits."""
    for size, one, many in ((86400, "day", "days"), (3600, "hour", "hours"), (60, "min", "min")):
        if seconds % size == 0:
            return f"{int(seconds // size)} {one if seconds == size else many}"
    return f"{seconds:.3f}".rstrip("0").rstrip(".") + " s"


def _parse_time(value: object) -> datetime:
    if not isinstance(value, date):
        try:
            value = datetime.fromisoformat(re.sub(r"\s*UTC$", "", str(value).strip()).replace("/", "-"))
        except ValueError:
            raise ValueError("write a real date with the year first, as 2009-03-15 or 2009-03-15T12:00:00") from None
    if not isinstance(value, datetime):
        return datetime(value.year, value.month, value.day)
    try:
        return value.astimezone(UTC).replace(tzinfo=None) if value.tzinfo else value
    except OverflowError:
        raise ValueError("in UTC that is outside the years 1 to 9999") from None


def resolve_path(path: str | Path, info: ValidationInfo) -> Path:
    """An absolute path from one that is relative to the scenario file, also if it was typed on Windows."""
    folder = Path((info.context or {}).get("folder", ""))
    typed = os.path.expanduser(str(path).replace("\\", "/"))  # noqa: PTH111  # pathlib's fails on a name like ~old.nc
    return (folder / typed).resolve()


Duration = Annotated[float, BeforeValidator(parse_duration), PlainSerializer(format_duration)]
"""Held in seconds. Give a default as text: `every: Duration = Field("1 day")`."""
Time = Annotated[datetime, BeforeValidator(_parse_time)]
"""Held in UTC, with no zone attached."""
FilePath = Annotated[Path, AfterValidator(resolve_path), PlainSerializer(str)]


def listed(value: Any) -> list[Any]:
    """The value of a key that takes one thing or a list, and may be unset."""
    return [] if value is None else value if isinstance(value, list) else [value]
