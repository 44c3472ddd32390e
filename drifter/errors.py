"""The error for input that the user can mend.

An error, note or warning names an argument as Python does, in backticks, and never as a flag. It stays plain text, so
it can be stored, joined to other text or sent from a worker. Where the running command has a flag for that argument,
`cli/flags.py` spells it so on printing; that file also lists the flags that have another name than their argument.

    the library writes              the command line prints, after two hyphens
    `fit_years`                     fit-years
    `overwrite=True`                overwrite
    `report=False`                  no-report
    `stock=NAME`                    stock NAME
    `methods=["linear", "log"]`     methods linear,log
    `priors={"n": (2, 0.5)}`        prior n=2,0.5
"""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Input that the user can mend: a headline, then lines that name the file, key or row, the cause and the remedy."""

    def __str__(self) -> str:
        return "\n  ".join(str(line) for line in self.args if line)


class FolderWarning(UserWarning):
    """A part of a stored result is missing or has changed, or a file was set aside."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists them if none is near."""
    names = list(known)
    by_lower_case = {name.lower(): name for name in names}
    nearest = get_close_matches(word.lower(), by_lower_case, n=1)
    if nearest:
        return f'Did you mean "{by_lower_case[nearest[0]]}"?'
    starts = tuple(part for part in word.lower().split() if len(part) > 2)
    if begun := [f'"{name}"' for name in names if name.lower().startswith(starts)]:  # as "temp" or "North Sea cod"
        return f"Did you mean one of {shortlist(begun)}?" if len(begun) > 1 else f"Did you mean {begun[0]}?"
    return f"Choose from: {shortlist(names)}."


def shortlist(names: list[str], most: int = 30) -> str:
    return (
        ", ".join(names) if len(names) <= most else f"{', '.join(sorted(names)[:most])} and {len(names) - most:,} more"
    )
