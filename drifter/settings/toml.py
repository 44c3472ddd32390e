"""TOML files as people save them."""

import re
import tomllib
from pathlib import Path
from typing import Any

from drifter.errors import InputError

LARGEST_FILE = 20_000_000  # bytes
DEEPEST_NESTING = 20

_HINTS = (
    (r"[“”‘’]", 'Use straight quotes ("), not the curly ones of a word processor.'),
    (r'"[^"]*\\', "Write paths with forward slashes, or between single quotes."),
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point, not a comma."),
    (r"=\s*\d{1,4}[/.]\d{1,2}[/.]\d", "Write dates as 2009-03-15 or 2009-03-15T12:00:00."),
    (r"=\s*\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?!:)", "Give the seconds too, as in 2009-03-15T12:00:00."),
    (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in lower case."),
    (r"=\s*[^\s\"'\[{]*\s*[A-Za-z]", 'Put text between quotes, as in step = "20 min".'),
)


def read_toml(path: Path) -> dict[str, Any]:
    """The file's tables, whatever its encoding and line ends."""
    from drifter.tables.text import read_text

    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{path} is too large for a scenario (over 20 MB)", "Put long lists of points in a table.")
    return parse_toml(read_text(path), str(path))


def parse_toml(text: str, source: str) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", text).replace("\u00a0", " ")
    too_deep = InputError(f"{source} nests tables or lists more than {DEEPEST_NESTING} deep", "Flatten it.")
    if re.search(rf"^[\[ \t]*(?:[\w\"' -]+\.){{{DEEPEST_NESTING}}}", text, re.MULTILINE):
        raise too_deep
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as failure:
        at = re.search(r"at line (\d+)", str(failure))
        line = text.split("\n")[int(at[1]) - 1].strip()[:200] if at else ""
        hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "Mend that line.")
        raise InputError(f"{source} is not valid TOML: {failure}", line, hint) from None
    if _is_deeper(data, DEEPEST_NESTING):
        raise too_deep
    return data


def _is_deeper(value: object, depth: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    return depth == 0 or any(_is_deeper(v, depth - 1) for v in (value.values() if isinstance(value, dict) else value))
