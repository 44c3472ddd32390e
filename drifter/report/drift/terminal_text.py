"""What `run`, `check` and `inspect` print."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from drifter.report.text import counted
from drifter.store import names
from drifter.store.summary import Summary

if TYPE_CHECKING:
    from drifter.ocean.inspection import Inspection

IDEALISED_NOTE = "the currents are idealised, so this shows the method and not the real sea"
_FATES = {"drifting": "still drifting", "left_domain": "left the ocean files"}
_MAIN_FILES = (names.REPORT, names.MAP, names.MATRIX, names.TRAJECTORIES, names.MEMBERS, names.STOCK, names.SUMMARY)


def run_text(summary: Summary, out: Path) -> str:
    members = f" in {counted(len(summary['members']), 'member')}" if "members" in summary else ""
    took = f"{summary['seconds']:.1f} s"
    if (rate := summary["particle_steps"] / summary["seconds"] / 1e6) >= 1:
        took += f" ({rate:.1f} million steps a second)"
    lines = [
        f"{counted(summary['particles'], 'particle')}{members} drifted in {took}",
        "at the end: " + ", ".join(f"{n:,} {_FATES.get(fate, fate)}" for fate, n in summary["fates"].items() if n),
        *summary.get("reading", []),
        *summary.get("stock", {}).get("headline", []),
        f"results are in {out}: {', '.join(name for name in _MAIN_FILES if (out / name).exists())}",
    ]
    return "\n".join(lines)


def check_text(name: str, rows: Iterable[tuple[str, str]]) -> str:
    return "\n".join([f"{name} can be run", *(f"  {key:<10} {fact}" for key, fact in rows)])


def inspection_text(found: Inspection) -> str:
    point = "lon = {}, lat = {}".format(*found.sea_point)
    others = ", ".join(found.other_fields[:60]) + (", …" if len(found.other_fields) > 60 else "")
    sections = {
        f"{found.convention}, in {counted(len(found.files), 'file')}": [*found.grid.items(), ("a sea point", point)],
        "Recognised": list(found.recognised.items()),
        "Also offered to kernels": [("", others)],
        "Assumed": [("", sentence) for sentence in found.assumptions or ["Nothing."]],
        "Missing": [(name.replace("_u", "_u, _v"), why) for name, why in found.missing.items()],
        "To settle before a run": [("", problem) for problem in found.problems],
    }
    return "\n\n".join("\n".join([title, *(_line(*row) for row in rows)]) for title, rows in sections.items() if rows)


def _line(name: str, text: str) -> str:
    start = f"  {name:<23} " if name else "  "
    indent = " " * max(len(start), 4)
    return textwrap.fill(
        text, 110, initial_indent=start, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
