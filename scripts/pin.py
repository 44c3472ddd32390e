"""Write scripts/requirements/ from what is installed. To upgrade: pip install -U ".[dev]", test, then run this.

With --lowest it only prints each dependency at its lower bound.
"""

import sys
import tomllib
from importlib.metadata import distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

SCRIPTS = Path(__file__).parent


def pins(wanted: list[str]) -> set[str]:
    """The installed versions of these packages and of all that they need."""
    found, seen, waiting = set(), set(), [Requirement(text) for text in wanted]
    while waiting:
        requirement = waiting.pop()
        name, extras = canonicalize_name(requirement.name), ("", *sorted(requirement.extras))
        if (name, extras) not in seen:
            seen.add((name, extras))
            found.add(f"{name}=={distribution(name).version}")
            needs = [Requirement(text) for text in distribution(name).requires or []]
            waiting += [n for n in needs if not n.marker or any(n.marker.evaluate({"extra": e}) for e in extras)]
    return found


def lowest(wanted: list[str]) -> list[str]:
    return [text.partition(",")[0].replace(">=", "==") for text in wanted]


def write(declared: dict) -> None:
    run = pins([*declared["project"]["dependencies"], *declared["build-system"]["requires"], "editables"])
    develop = pins(declared["project"]["optional-dependencies"]["dev"]) - run
    for name, lines in (("run", run), ("develop", develop)):
        text = "\n".join(["# Written by scripts/pin.py.", *sorted(lines)])
        (SCRIPTS / "requirements" / f"{name}.txt").write_text(text + "\n")


if __name__ == "__main__":
    declared = tomllib.loads((SCRIPTS.parent / "pyproject.toml").read_text())
    if sys.argv[1:] == ["--lowest"]:
        print(*lowest(declared["project"]["dependencies"]), sep="\n")
    else:
        write(declared)
