"""What a release has made public is kept for good. Lines are added to public_surface.txt, and never changed."""

import subprocess
import sys
from pathlib import Path
from typing import Literal

import drifter
from drifter.cli import check
from drifter.kernels.advection import Advection
from scripts.write_reference import surface

PINNED = set((Path(__file__).parent / "public_surface.txt").read_text(encoding="utf-8").splitlines())


def test_no_public_name_flag_key_or_default_is_lost():
    assert not PINNED - set(surface())


def test_nothing_becomes_public_by_accident():
    assert not set(surface()) - PINNED, "if these are meant to be kept for good, add them to public_surface.txt"


def test_the_pin_notices_a_changed_argument_attribute_default_choice_or_command(monkeypatch):
    monkeypatch.setitem(drifter.run.__kwdefaults__, "report", False)
    monkeypatch.setattr(drifter.stock.Projection, "__init__", lambda self, fit, ages: None)
    monkeypatch.delitem(drifter.stock.Regimes.__annotations__, "whole")
    monkeypatch.delitem(Advection.model_fields, "vertical")
    monkeypatch.setattr(Advection.model_fields["scheme"], "annotation", Literal["rk4", "rk2"])
    monkeypatch.setattr(check, "command", lambda scenario: None)
    assert PINNED - set(surface()) >= {
        "python drifter.run(*, report=True)",
        "python drifter.stock.Projection(1, at_age)",
        "python drifter.stock.Regimes.whole",
        "key run kernels.advection.vertical `true`",
        "key run kernels.advection.scheme may be euler",
        "command check --set",
    }


def test_help_loads_no_heavy_library():
    heavy = {"numba", "xarray", "pandas", "scipy", "matplotlib", "dask"}
    code = f"import sys; from drifter.cli.main import application; application(); print(*{heavy} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""
