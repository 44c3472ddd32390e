import pytest

from drifter.store.atomic import replacing, write_file


def test_a_write_that_fails_leaves_the_old_file_and_names_it(tmp_path):
    path = tmp_path / "table.csv"
    write_file(path, "old", durable=True)
    with pytest.raises(OSError, match=r"/table\.csv") as failure, replacing(path) as partial:
        partial.write_text("half of the n")
        raise OSError(28, "No space left on device", str(partial))
    assert (failure.value.filename, path.read_text(), list(tmp_path.iterdir())) == (str(path), "old", [path])
