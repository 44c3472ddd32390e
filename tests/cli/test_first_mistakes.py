import pytest

from drifter import InputError
from drifter.errors import suggestion
from drifter.scenario.user_kernels import load_kernel

STOCKS = [f"her.27.{area}" for area in range(40)] + ["cod.27.47d20", "cod.27.5a"]


def test_a_command_without_its_group_is_given_in_full(cli):
    refused = cli("collapse", "download.csv")
    assert (refused.code, "`drifter stock collapse`" in refused.err) == (2, True)


@pytest.mark.parametrize(("name", "words"), [("GLO12.NC", "new mine --ocean GLO12.NC"), ("sag.csv", "drifter stock")])
def test_data_in_place_of_a_scenario_is_shown_its_command(cli, name, words):
    assert words in cli("run", name).err


def test_the_start_of_a_name_finds_it():
    assert suggestion("North Sea cod", STOCKS) == 'Did you mean one of "cod.27.47d20", "cod.27.5a"?'
    assert suggestion("temp", ["u", "temperature"]) == 'Did you mean "temperature"?'


def test_a_long_choice_is_sorted_and_says_how_many_are_left_out():
    assert suggestion("", STOCKS).startswith("Choose from: cod.27.47d20, cod.27.5a, her")
    assert suggestion("", STOCKS).endswith(" and 12 more.")


@pytest.mark.parametrize(("line", "about_types"), [("speed = 0.002", True), ("speed: float = fast", False)])
def test_only_a_parameter_without_a_type_is_told_to_get_one(tmp_path, line, about_types):
    (tmp_path / "mine.py").write_text(f"import drifter\nclass Mine(drifter.Kernel):\n    {line}\n")
    with pytest.raises(InputError) as refusal:
        load_kernel(tmp_path / "mine.py", "Mine")
    assert ("need a type" in str(refusal.value)) == about_types
    assert "pydantic" not in str(refusal.value).lower().replace(str(tmp_path).lower(), "")
