import pytest

from realtime import ConfigError, EvenlightError
from realtime.atomic import atomic_output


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
