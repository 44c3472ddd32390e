"""Making the summary of a drift, and of an ensemble."""

import platform
from collections import Counter
from collections.abc import Sequence
from importlib.metadata import version

from drifter.engine.plan import Plan
from drifter.store.names import FATES
from drifter.store.summary import Summary
from drifter.study.preflight import Preflight
from drifter.study.warnings import review
from drifter.version import FORMAT_VERSION, __version__


def of_drift(
    name: str, plan: Plan, tally: Counter[str], seconds: float, notes: list[str], files: dict[str, str]
) -> Summary:
    return {
        "format_version": FORMAT_VERSION,
        "name": name,
        "particles": plan.schedule.size,
        "particle_steps": tally["particle_steps"],
        "seconds": seconds,
        "fates": {fate: tally[fate] for fate in FATES if fate != "stranded" or plan.settings.drift.coast == "strand"},
        "direction": plan.settings.drift.direction,
        "ocean": f"{plan.ocean.source} ({plan.ocean.convention})",
        "idealised": plan.ocean.idealised,
        "assumptions": list(dict.fromkeys(plan.assumptions + notes)),
        "warnings": review(plan, tally),
        "versions": {"drifter": __version__, "python": platform.python_version()}
        | {package: version(package) for package in ("numpy", "numba")},
        "input_files": [path for path in files if not path.startswith("<")],
        "fingerprints": files,
    }


def of_ensemble(preflight: Preflight, members: Sequence[Summary], seconds: float) -> Summary:
    fates: Counter[str] = Counter()
    warned: dict[str, list[tuple[str, str]]] = {}
    for drift, member in zip(preflight.drifts, members, strict=True):
        fates.update(member["fates"])
        for warning in member["warnings"]:
            warned.setdefault(warning.lstrip("0123456789"), []).append((drift.member.name, warning))
    whole = members[0] | {
        "name": preflight.scenario.name,
        "particles": sum(member["particles"] for member in members),
        "particle_steps": sum(member["particle_steps"] for member in members),
        "seconds": seconds,
        "fates": dict(fates),
        "idealised": any(member["idealised"] for member in members),
        "assumptions": _assumptions([drift.member.variant for drift in preflight.drifts], members),
        "input_files": list(dict.fromkeys(path for member in members for path in member["input_files"])),
        "warnings": [
            f"In {name} and likewise in {len(others)} more: {warning}" if others else f"In {name}: {warning}"
            for (name, warning), *others in warned.values()
        ],
        "fingerprints": preflight.fingerprints,
        "members": [
            {"variant": drift.member.variant, "year": drift.member.year, "folder": drift.place.as_posix()}
            for drift in preflight.drifts
        ],
    }
    whole.pop("reading", None)
    slow = [(drift, member) for drift, member in zip(preflight.drifts, members, strict=True) if "reading" in member]
    if sum(member["seconds"] for _, member in slow) > sum(member["seconds"] for member in members) / 2:
        whole["reading"] = [f"In {slow[-1][0].member.name}: {note}" for note in slow[-1][1]["reading"]]
    return whole


def _assumptions(variants: Sequence[str], members: Sequence[Summary]) -> list[str]:
    """One that the first variant, the reference, does not make names those that do."""
    made_by: dict[str, dict[str, None]] = {}
    for variant, member in zip(variants, members, strict=True):
        for sentence in member["assumptions"]:
            made_by.setdefault(sentence, {})[variant] = None
    return [text if variants[0] in names else f"In {', '.join(names)}: {text}" for text, names in made_by.items()]
