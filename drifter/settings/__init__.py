"""Settings are declared once, as pydantic models. Checking, messages and the reference page all come from that."""

from drifter.settings.base import Settings, number_is_a_name, one_is_a_list, validate
from drifter.settings.toml import read_toml
from drifter.settings.values import Duration, FilePath, Time, format_duration, listed, parse_duration

__all__ = [
    "Duration",
    "FilePath",
    "Settings",
    "Time",
    "format_duration",
    "listed",
    "number_is_a_name",
    "one_is_a_list",
    "parse_duration",
    "read_toml",
    "validate",
]
