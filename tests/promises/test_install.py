"""Each way of installing gives a command that runs outside the checkout. These install from the package index."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SMALL = ("run", "iceland-cod", "--set=release.count=2", "--set=release.end=2009-03-16", "--set=drift.duration=30 days")
OTHER_PYTHON = "3.13"  # is used where it is found, so that a second version is tried
pytestmark = pytest.mark.slow


def call(*arguments, cwd=None, **variables):
    inherited = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "NUMBA_CACHE_DIR")}
    variables = inherited | {name: str(value) for name, value in variables.items()}
    done = subprocess.run([*map(str, arguments)], capture_output=True, text=True, cwd=cwd, env=variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    call(sys.executable, "-m", "hatchling", "build", "-d", folder, cwd=ROOT)
    return {"wheel": next(folder.glob("*.whl")), "sdist": next(folder.glob("*.tar.gz")), "git": f"git+file://{ROOT}"}


@pytest.fixture(scope="module")
def venv(tmp_path_factory):
    """One for all installs, with one cache beside it, so that libraries are fetched and code is compiled once."""
    folder, other = tmp_path_factory.mktemp("install") / "venv", shutil.which(f"python{OTHER_PYTHON}")
    chosen = os.environ | {"PYENV_VERSION": OTHER_PYTHON}
    if not other or subprocess.run([other, "-m", "venv", folder], env=chosen, capture_output=True).returncode:
        call(sys.executable, "-m", "venv", "--clear", folder)
    return folder


def install(venv, source):
    call(venv / "bin/pip", "uninstall", "--yes", "drifter-larvae")
    call(venv / "bin/pip", "install", source, cwd=venv)
    return venv / "bin/drifter"


def test_the_archives_hold_the_projects_files_and_no_others(built):
    listed = call("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0")
    project = {name for name in listed if (ROOT / name).is_file()}
    with tarfile.open(built["sdist"]) as sdist:
        assert {name.partition("/")[2] for name in sdist.getnames()} == project | {"PKG-INFO"}
    package = {name for name in project if name.startswith("drifter/")}
    data = {f"drifter/data/{name}" for name in project if name.startswith(("scenarios/", "grids/"))}
    with zipfile.ZipFile(built["wheel"]) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == package | data


def test_a_read_only_install_keeps_its_compiled_code_in_the_users_cache(built, venv, tmp_path):
    drifter, cache = install(venv, built["wheel"]), venv.with_name("cache")
    package = next(venv.glob("lib/*/site-packages/drifter"))
    blockers = {path.with_name("__pycache__") for path in package.rglob("*.py")}
    for blocker in blockers:
        shutil.rmtree(blocker, ignore_errors=True)
        blocker.touch()  # unlike permissions, a file in the folder's place also stops root
    try:
        before = {path: path.stat().st_mtime_ns for path in package.rglob("*") if path.is_file()}
        call(drifter, *SMALL, cwd=tmp_path, XDG_CACHE_HOME=cache)
        assert any(cache.rglob("*.nbc"))
        again = call(drifter, *SMALL, "--no-report", "--out=again", cwd=tmp_path, XDG_CACHE_HOME=cache)
        assert "compiling" not in again
        assert before == {path: path.stat().st_mtime_ns for path in package.rglob("*") if path.is_file()}
    finally:
        for blocker in blockers:
            blocker.unlink()


@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_an_install_runs_the_bundled_season(built, venv, tmp_path, kind):
    call(install(venv, built[kind]), *SMALL, cwd=tmp_path, NUMBA_CACHE_DIR=venv.with_name("cache") / "numba")
    assert json.loads((tmp_path / "runs/iceland-cod/summary.json").read_text())["particles"] == 8
    assert (tmp_path / "runs/iceland-cod/report.html").is_file()
