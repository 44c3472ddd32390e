"""A clean install has what the source imports, and the source keeps to what its libraries make public."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).resolve().parents[2]
PRIVATE = ("xarray.core", "xarray.namedarray", "pydantic._", "pydantic_core._")


@pytest.fixture(scope="module")
def imported():
    """Each module that the source imports, also within a function, and a file that does so."""
    found = {}
    for path in (ROOT / "drifter").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name: path.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                found |= {f"{node.module}.{alias.name}": path.name for alias in node.names}
    return found


def declared():
    lines = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    return {canonicalize_name(Requirement(line).name) for line in lines}


def test_the_declared_libraries_are_those_that_are_imported(imported):
    packages = {name.partition(".")[0] for name in imported} - {"drifter", *sys.stdlib_module_names}
    homes = packages_distributions()
    used = {canonicalize_name(homes.get(package, [package])[0]) for package in packages}
    assert used == declared()


def test_every_declared_library_is_pinned():
    pins = (ROOT / "scripts/requirements/run.txt").read_text().splitlines()
    assert declared() <= {line.partition("==")[0] for line in pins}


def test_no_private_part_of_xarray_or_pydantic_is_imported(imported):
    assert {name: file for name, file in imported.items() if name.startswith(PRIVATE)} == {}
