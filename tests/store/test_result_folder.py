import pytest

from drifter.errors import FolderWarning, InputError
from drifter.report.page import Page
from drifter.store.names import RECORD
from drifter.store.record import read_record
from drifter.store.result_folder import result_folder

NAMES = ["a.csv", "stale.csv", "fit-*.csv", "report.html"]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != RECORD)
    return {path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8") for path in files}


def write(out, text, *files, overwrite=True):
    with result_folder(out, NAMES, overwrite) as folder:
        for name in files:
            (folder / name).write_text(text)


def test_a_result_is_refused_before_the_work_starts(tmp_path):
    write(tmp_path, "old", "a.csv")
    with pytest.raises(InputError, match="overwrite=True"):
        result_folder(tmp_path, NAMES, False).__enter__()


def test_overwriting_removes_stale_results_and_keeps_other_files(tmp_path):
    write(tmp_path, "old", "a.csv", "stale.csv", "fit-1.csv")
    (tmp_path / "fit-mine.csv").write_text("mine")
    write(tmp_path, "new", "a.csv")
    assert contents(tmp_path) == {"a.csv": "new", "fit-mine.csv": "mine"}


@pytest.mark.parametrize("name", ["a.csv", "fit-1.csv", RECORD])
def test_a_users_file_with_a_results_name_is_not_replaced_even_with_overwrite(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=f"would replace its {name}"):
        write(tmp_path, "new", "a.csv", "fit-1.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_result_that_was_edited_is_set_aside(tmp_path):
    write(tmp_path, "old", "a.csv", "stale.csv")
    (tmp_path / "a.csv").write_text("odd")
    with pytest.warns(FolderWarning, match="set-aside-1: a.csv"):
        write(tmp_path, "new", "a.csv")
    assert contents(tmp_path) == {"a.csv": "new", "set-aside-1/a.csv": "odd"}


def test_a_result_of_the_first_release_is_known_by_its_page_and_set_aside(tmp_path):
    Page("Old").write(tmp_path)
    for name in ("a.csv", "fit-mine.csv"):
        (tmp_path / name).write_text("old")
    with pytest.warns(FolderWarning):
        write(tmp_path, "new", "a.csv", "report.html")
    found = contents(tmp_path)
    assert (found["a.csv"], found["set-aside-1/a.csv"], found["fit-mine.csv"]) == ("new", "old", "old")


def test_a_failure_leaves_everything_as_it_was(tmp_path):
    write(tmp_path, "old", "a.csv")
    for out in (tmp_path, tmp_path / "new/folder"):
        with pytest.raises(ZeroDivisionError), result_folder(out, NAMES, True) as folder:
            (folder / "a.csv").write_text("new")
            raise ZeroDivisionError
    assert {path.name for path in tmp_path.iterdir()} == {"a.csv", RECORD}
    assert contents(tmp_path) == {"a.csv": "old"}


def test_a_failure_while_moving_in_puts_the_earlier_result_back(tmp_path, monkeypatch):
    write(tmp_path, "old", "a.csv")
    record, replace = read_record(tmp_path), type(tmp_path).replace

    def failing(path, target):
        if target.name == "fit-1.csv":
            raise PermissionError
        return replace(path, target)

    monkeypatch.setattr(type(tmp_path), "replace", failing)
    with pytest.raises(PermissionError):
        write(tmp_path, "new", "a.csv", "fit-1.csv")
    assert (contents(tmp_path), read_record(tmp_path)) == ({"a.csv": "old"}, record)
