"""The library names arguments, and the command line spells them as flags."""

import ast
import pickle
import re
from pathlib import Path

import pytest

import drifter
from drifter import InputError
from drifter.cli import check, flags
from drifter.cli.main import main


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("`fit_years`", "--fit-years"),
        ("`overwrite=True`", "--overwrite"),
        ("`report=False`", "--no-report"),
        ("`client=ADDRESS`", "--scheduler ADDRESS"),
        ('`methods=["linear", "log"]`', "--methods linear,log"),
        ('`priors={"n": (2, 0.5), "r": "off"}`', "--prior n=2,0.5 --prior r=off"),
        ('`columns={"ssb": "Stock size"}`', "--column ssb='Stock size'"),
        ('`changes={"ocean.steady": True}`', "--set ocean.steady=true"),
        ("`methods=not Python`", "--methods not Python"),
        ("`needs` and `drifter inspect`", "`needs` and `drifter inspect`"),
    ],
)
def test_an_argument_is_spelt_as_a_flag_if_the_command_has_one(written, printed):
    offered = "--fit-years --overwrite --no-report --scheduler --methods --prior --column --set"
    before = flags.offered.set(offered.split())
    try:
        assert flags.as_flags(f"Use {written}.") == f"Use {printed}."
    finally:
        flags.offered.reset(before)


def test_an_error_from_a_worker_is_printed_with_the_flags_of_the_running_command(monkeypatch, capsys):
    def fail(*_):
        raise pickle.loads(pickle.dumps(InputError("it fails", "Give `changes` or `fit_years`.")))

    monkeypatch.setattr(check, "load", fail)
    with pytest.raises(SystemExit):
        main(["check", "iceland-cod"])
    assert capsys.readouterr().err == "error: it fails\n  Give --set or `fit_years`.\n"
    assert flags.as_flags("`changes`") == "`changes`"


def test_no_string_of_the_library_names_a_flag():
    """A whole command line may have its flags, and a docstring is no message."""
    package, found = Path(drifter.__file__).parent, []
    for path in set(package.rglob("*.py")) - set(package.glob("cli/*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        exempt = [node.value for node in nodes if isinstance(node, ast.Expr)]
        exempt += [part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values]
        for node in set(nodes) - set(exempt):
            if isinstance(node, ast.Constant | ast.JoinedStr):
                words = re.sub(r"drifter (run|new|check) [^`]*", "", ast.unparse(node))
                if re.search(r"(?<![\w-])--[a-z{]", words):
                    found.append(f"{path.relative_to(package)}:{node.lineno}")
    assert not found
