"""What commands share: results to standard output, warnings to standard error, and the rule for `--out`."""

from __future__ import annotations

import json
import math
import re
import shutil
import sys
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any

from drifter.cli.flags import as_flags
from drifter.errors import InputError
from drifter.report.text import format_value

if TYPE_CHECKING:
    import pandas as pd


def warn(*warnings: str) -> None:
    for warning in warnings:
        print(f"warning: {as_flags(warning)}", file=sys.stderr)


def note(*notes: str) -> None:
    """What was assumed or where files went: no part of the result, so not on standard output."""
    for line in notes:
        print(as_flags(line), file=sys.stderr)


def print_table(frame: pd.DataFrame, title: str = "", *, index: bool = False, digits: int = 4, most: int = 200) -> None:
    """Aligned columns that are never wrapped or cut, and at most `most` rows."""
    shown = (frame.reset_index() if index else frame).head(most)
    columns = []
    for name, values in shown.items():
        cells = [_one_line(text) for text in (str(name), *(format_value(value, digits) for value in values))]
        align = str.rjust if any(isinstance(value, Real) for value in values) else str.ljust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in (cells[0], "-" * width, *cells[1:])])
    lines = ["  ".join(row).rstrip() for row in zip(*columns, strict=True)]
    if len(frame) > most:
        lines.append(f"… and {len(frame) - most:,} more rows")
    print_text("\n".join([title, *lines] if title else lines))


def print_text(text: str) -> None:
    """What the terminal cannot show becomes "?"."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "replace").decode(encoding))


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def to_json(value: object) -> str:
    """Strict JSON. NumPy and pandas values become plain ones (a table, a list of rows); NaN and infinity, null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False)


def print_json(value: object) -> None:
    if isinstance(value, Mapping):
        value = {**value, **{key: list(map(as_flags, value[key])) for key in ("notes", "warnings") if key in value}}
        if "next_step" in value:
            value["next_step"] = as_flags(str(value["next_step"]))
    print(to_json(value))


def _plain(value: Any) -> object:
    if hasattr(value, "columns"):
        return _plain(value.to_dict("records"))
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "to_numpy") and hasattr(value, "dims"):
        return _plain(value.to_numpy())
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None
    return value if isinstance(value, str | int) else str(value)


@contextmanager
def result_folder(out: Path, names: Iterable[str], overwrite: bool) -> Iterator[Path]:
    """An empty folder to write a result in. When the block ends well, its files move into `out`.

    `names` are the files (or patterns) that the command may write, relative to `out`. If one is there and `overwrite`
    is not given, the work does not start; with it, those not written again are removed as stale. No other file is
    removed, and a failure leaves `out` as it was.
    """
    out = Path(out).expanduser()
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file, not a folder", "Give --out a folder.")
    earlier = [path for name in names for path in sorted(out.glob(name)) if not path.is_dir()]
    if earlier and not overwrite:
        raise _taken(earlier[0], out)
    created = [folder for folder in (out, *out.parents) if not folder.exists()]
    out.mkdir(parents=True, exist_ok=True)
    aside = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=out))  # on the same disk, so that moving is renaming
    try:
        (aside / "new").mkdir()
        yield aside / "new"
        _move_in(aside, out, earlier, overwrite)
    finally:
        shutil.rmtree(aside, ignore_errors=True)
        for folder in created:
            with suppress(OSError):  # it is not empty: the work went well
                folder.rmdir()


def _taken(path: Path, out: Path) -> InputError:
    return InputError(
        f"{out} already holds a result ({path.relative_to(out)})",
        "Add --overwrite to replace it, or give --out another folder.",
    )


def _move_in(aside: Path, out: Path, earlier: list[Path], overwrite: bool) -> None:
    fresh = aside / "new"
    arriving = {path: out / path.relative_to(fresh) for path in sorted(fresh.rglob("*")) if path.is_file()}
    for target in arriving.values():
        if target.is_dir():
            raise InputError(f"{target} is a folder, where a file is to be written", "Give --out another folder.")
        if target.exists() and not overwrite:
            raise _taken(target, out)
    leaving = [path for path in dict.fromkeys([*earlier, *arriving.values()]) if path.exists()]
    moves = [*((path, aside / f"old-{number}") for number, path in enumerate(leaving)), *arriving.items()]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
