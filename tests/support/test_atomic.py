import pytest

from realtime import ConfigError, EvenlightError
from realtime.support.atomic import atomic_output, partial_path, remove_partials


@pytest.mark.parametrize(
    ("error", "seen"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space left"), EvenlightError)],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, error, seen):
    target = tmp_path / "out.txt"
    target.write_text("old")
    with pytest.raises(seen), atomic_output(target, overwrite=True) as partial:
        partial.write_text("half")
        raise error
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"out.txt": "old"}


def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path):
    target = tmp_path / "out.txt"
    with (
        pytest.raises(ConfigError, match="already exists"),
        atomic_output(target, overwrite=False) as partial,
    ):
        partial.write_text("mine")
        target.write_text("theirs")
    assert target.read_text() == "theirs"


def test_an_error_about_another_file_names_that_file(tmp_path):
    with (
        pytest.raises(EvenlightError, match=r"^cannot use .*weights\.npz: No such file"),
        atomic_output(tmp_path / "out.txt", overwrite=False),
    ):
        (tmp_path / "weights.npz").read_bytes()


@pytest.mark.parametrize("name", ["out.txt", "file/out.txt", "file/deeper/out.txt"])
def test_an_error_about_the_partial_file_or_its_folder_names_the_target(tmp_path, name):
    (tmp_path / "file").touch()
    with (
        pytest.raises(EvenlightError, match=r"^cannot write .*out\.txt: "),
        atomic_output(tmp_path / name, overwrite=False) as partial,
    ):
        partial.read_bytes()


def test_only_the_partials_of_the_given_targets_are_removed(tmp_path):
    video, bag, other = (tmp_path / name for name in ("a.b.mp4", "run.2024-05-06", "a.mp4"))
    partial_path(video).touch()
    (partial_path(bag) / "inner").mkdir(parents=True)
    (kept := partial_path(other)).touch()
    remove_partials([video, bag])
    assert list(tmp_path.iterdir()) == [kept]
