"""The error for input that the user can mend."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that the user can mend: a headline, then lines that name the file, key or row, the cause and the remedy."""

    def __str__(self) -> str:
        return "\n  ".join(str(line) for line in self.args if line)


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists them if none is near."""
    names = list(known)
    by_lower_case = {name.lower(): name for name in names}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f'Did you mean "{by_lower_case[nearest[0]]}"?'
    starts = tuple(part for part in word.lower().split() if len(part) > 2)
    if begun := [f'"{name}"' for name in names if name.lower().startswith(starts)]:  # as "temp" or "North Sea cod"
        return f"Did you mean {'one of ' * (len(begun) > 1)}{shortlist(begun)}?"
    return f"Choose from: {shortlist(names)}."


def shortlist(names: list[str], most: int = 30) -> str:
    return (
        ", ".join(names) if len(names) <= most else f"{', '.join(sorted(names)[:most])} and {len(names) - most:,} more"
    )
