"""Does a wrong constant fail a test? Change one at a time in a copy of the source that has no ../shared.

    python -m scripts.change_constants [WORD…]

Every decimal number in the files of SWEPT is raised by 5 %, and each change in SAMPLE is made. Only the one file of
tests that should notice is run. Words choose the changes whose description holds one of them.
"""

import ast
import multiprocessing
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SMALLEST = 1e-20  # a smaller number only guards a division or a logarithm
# Guards, and the step of a finite difference, whose size changes no result: text on the line, and the number.
INERT = {
    ("np.arcsin(", 1.0),
    ("_NUDGE =", 1e-3),
    ("tiny", 1e-12),
    ("deepest, per_band", 0.32),
    ("by_precision", 40.0),
    ("* STARVED_WEIGHT", 0.5),
}

# A file of equations, and its tests in tests/validation.
SWEPT = {
    "physics/earth.py": "earth",
    "physics/seawater.py": "seawater",
    "physics/stratification.py": "seawater",
    "physics/freshwater.py": "seawater",
    "physics/light.py": "light",
    "physics/optics.py": "light",
    "physics/mixing.py": "eggs",
    "biology/eggs.py": "eggs",
    "biology/species.py": "eggs",
    "biology/growth.py": "growth",
    "biology/migration.py": "migration",
    "biology/foraging.py": "foraging",
}
# By package and tests: text that is in the package once, and what it becomes.
SAMPLE = {
    ("physics", "light"): {"day_of_year - 80": "day_of_year - 81", "15 * hour": "14 * hour", "* 550": "* 500"},
    ("physics", "seawater"): {"(salinity - 35)": "(salinity - 34)"},
    ("biology", "eggs"): {"GRAVITY / 18": "GRAVITY / 16", "(9 / (": "(8 / (", "LAST_DAY = 13": "LAST_DAY = 14"},
    ("biology", "growth"): {"0.3982": "0.45", "1000 * DRY_SHARE": "100 * DRY_SHARE"},
    ("biology", "foraging"): {"(1 / 24)": "(1 / 25)", "ACTIVITIES = 6": "ACTIVITIES = 5"},
    ("column", "egg_column"): {
        "MISPLACED = 0.05": "MISPLACED = 0.06",
        "METRE = 100.0": "METRE = 90.0",
        "bin_height**2 / 12": "bin_height**2 / 6",
        "0.5 * bin_height * (velocity": "0.45 * bin_height * (velocity",
        "courant**2 / 2": "courant**2 / 3",
        "crossing**2 / (2 * mixing)": "crossing**2 / (3 * mixing)",
        "(np.arange(count) + 0.5) / count": "(np.arange(count) + 0.9) / count",
    },
    ("column", "foraging_column"): {
        "START_DEPTH = 10.0": "START_DEPTH = 30.0",
        "FULLNESSES = 11": "FULLNESSES = 6",
        "Field(66,": "Field(64,",
        '("LP", 3)': '("LP", 3.3)',
    },
    ("kernels", "foraging"): {"1.78e-5": "1.9e-5", "default=0.75": "default=0.8", "default=1500": "default=1400"},
    ("kernels", "kernel_defaults"): {
        "Field(0.18,": "Field(0.2,",
        "Field(0.33,": "Field(0.3,",
        "Field(0.015,": "Field(0.02,",
        "Field((20, 50),": "Field((20, 60),",
    },
    ("numerics", "connectivity"): {"1.959964": "1.9"},
    ("connectivity", "connectivity"): {
        "Z_95**2 / 4": "Z_95**2 / 2",
        "n * (n - 1))": "n * n)",
        "TARGET = 0.05": "TARGET = 0.08",
        "(0.5, 0.95))": "(0.5, 0.9))",
        "(0.05, 0.25, 0.5, 0.75, 0.95)": "(0.1, 0.25, 0.5, 0.75, 0.95)",
        "-0.5 * (from_peak": "-0.4 * (from_peak",
    },
    ("stock", "stocks"): {
        "SHAPE = 1.45": "SHAPE = 1.5",
        "FMSY = 0.55": "FMSY = 0.57",
        "BLIM_SHARE = 0.30": "BLIM_SHARE = 0.32",
        "(1 + ssb / beta)": "(2 + ssb / beta)",
        "level: float = 0.95": "level: float = 0.9",
        "math.exp(-4 * self.m": "math.exp(-3.8 * self.m",
        "b_inf / 4 * scale": "b_inf / 4.1 * scale",
    },
    ("stock", "spict"): {
        "0.5 * sdb * sdb * step": "0.45 * sdb * sdb * step",
        "-0.2234": "-0.5",
        '"psi": 0.01': '"psi": 0.02',
        "(1 + f * (n - 2) / 2)": "(1 + f * (n - 2) / 3)",
        "_PERCENTILE = 0.35": "_PERCENTILE = 0.4",
        "BTRIGGER = 0.3, 0.5": "BTRIGGER = 0.3, 0.55",
        "BLIM, BTRIGGER = 0.3": "BLIM, BTRIGGER = 0.25",
        "_LARGEST_RHO = 0.2": "_LARGEST_RHO = 0.25",
    },
    ("collapse", "collapse"): {
        "(25, 10, 6, 5, 3, 1)": "(25, 10, 7, 5, 3, 1)",
        "(22, 80)": "(22, 75)",
        "run_generations=1.5": "run_generations=1.25",
        "whole_years(3 * ": "whole_years(2.5 * ",
        "2 * trigger": "2.1 * trigger",
        "_f_score(scores, 0.5)": "_f_score(scores, 0.6)",
        "(0, 0.5, 1, 1.5, 2)": "(0, 0.5, 1, 1.5, 3)",
    },
}


class Change(NamedTuple):
    description: str
    file: Path
    text: str
    tests: str


def swept(source: Path) -> Iterator[Change]:
    for name, tests in SWEPT.items():
        lines = (source / name).read_bytes().splitlines(keepends=True)
        for node in ast.walk(ast.parse(b"".join(lines))):
            if isinstance(node, ast.Constant) and isinstance(node.value, float) and node.value > SMALLEST:
                row, new = node.lineno - 1, f"{1.05 * node.value:.12g}"
                if any(text.encode() in lines[row] and node.value == value for text, value in INERT):
                    continue
                line = lines[row][: node.col_offset] + new.encode() + lines[row][node.end_col_offset :]
                text = b"".join([*lines[:row], line, *lines[row + 1 :]]).decode()
                yield Change(f"{name}:{node.lineno}: {node.value} → {new}", source / name, text, tests)


def sampled(source: Path) -> Iterator[Change]:
    for (package, tests), changes in SAMPLE.items():
        texts = {file: file.read_text(encoding="utf-8") for file in (source / package).rglob("*.py")}
        for old, new in changes.items():
            found = [file for file, text in texts.items() for _ in range(text.count(old))]
            if len(found) != 1:
                raise SystemExit(f"{old!r} is in {package} {len(found)} times. Mend its line in SAMPLE.")
            description = f"{found[0].relative_to(source)}: {old} → {new} (sample)"
            yield Change(description, found[0], texts[found[0]].replace(old, new), tests)


def run_tests(copy: Path, tests: str) -> None:
    import pytest

    os.chdir(copy)
    sys.path.insert(0, str(copy))
    with (copy / "tests.log").open("w") as log:
        os.dup2(log.fileno(), 1)
    sys.exit(pytest.main(["-qx", "--tb=line", "--assert=plain", f"tests/validation/test_{tests}.py"]))


def exit_code(copy: Path, tests: str) -> int | None:
    """In a fork, which has the libraries loaded already and none of drifter."""
    process = multiprocessing.get_context("fork").Process(target=run_tests, args=(copy, tests))
    process.start()
    process.join()
    return process.exitcode


def load_libraries() -> None:
    import hypothesis, numba, pandas, pytest, scipy.stats, xarray  # noqa: E401, F401, I001

    numba.njit(lambda x: x + 1)(1)


def missed_among(changes: list[Change], copy: Path, cache: Path) -> int:
    missed, unchanged = 0, cache.with_name("unchanged")
    for tests in dict.fromkeys(change.tests for change in changes):
        if exit_code(copy, tests):
            raise SystemExit(f"test_{tests}.py fails without any change:\n{(copy / 'tests.log').read_text()}")
        shutil.copytree(cache, unchanged, dirs_exist_ok=True)
        for change in (change for change in changes if change.tests == tests):
            original = change.file.read_bytes()
            change.file.write_text(change.text, encoding="utf-8")
            caught = exit_code(copy, tests) == 1  # a test failed; a crash or an error on import does not count
            change.file.write_bytes(original)
            shutil.copytree(unchanged, cache, dirs_exist_ok=True)  # or the next would compile this file again
            print("caught" if caught else "MISSED", change.description, flush=True)
            missed += not caught
    return missed


def main(words: list[str]) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        copy, cache = Path(scratch, "drifter"), Path(scratch, "compiled")
        for name in ("drifter", "tests", "scenarios", "grids"):
            shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
        shutil.copy(ROOT / "pyproject.toml", copy)
        cache.mkdir()
        os.environ["NUMBA_CACHE_DIR"] = str(cache)
        load_libraries()
        sys.dont_write_bytecode = True  # Python would take an edit of the same length, in the same second, for none
        changes = [*swept(copy / "drifter"), *sampled(copy / "drifter")]
        changes = [change for change in changes if any(word in change.description for word in words or [""])]
        missed = missed_among(changes, copy, cache)
    print(f"{len(changes) - missed} of {len(changes)} changes were caught")
    sys.exit(bool(missed or not changes))


if __name__ == "__main__":
    main(sys.argv[1:])
