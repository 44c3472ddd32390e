"""The library names arguments, and the command line spells them as flags."""

import pickle

import pytest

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
