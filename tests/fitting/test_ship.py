import shutil

import pytest

from fitting import ship


@pytest.fixture
def folders(tmp_path):
    """A work folder, and a package whose raw network is stood in for by the other light network."""
    (work := tmp_path / "work").mkdir()
    targets = {name: tmp_path / path.name for name, path in ship.shipped().items()}
    for name, path in ship.shipped().items():
        shutil.copy(ship.shipped()["rendered"] if name == "raw" else path, targets[name])
    shutil.copy(ship.shipped()["raw"], work)
    return work, targets


def test_it_copies_what_is_named(folders):
    work, targets = folders
    ship.ship(work, ["raw"], targets)
    assert targets["raw"].read_bytes() == (work / "raw.onnx").read_bytes()


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda work: None, "is not there"),
        (lambda work: (work / "trial").touch(), "trial"),
        (lambda work: (work / "tone.onnx").write_text("cut short"), "cannot be loaded"),
        (lambda work: shutil.copy(ship.shipped()["faces"], work / "tone.onnx"), "other things"),
    ],
)
def test_nothing_is_copied_unless_all_can_be(folders, spoil, words):
    work, targets = folders
    spoil(work)
    with pytest.raises(SystemExit, match=words):
        ship.ship(work, ["raw", "tone"], targets)
    assert targets["raw"].read_bytes() == ship.shipped()["rendered"].read_bytes()
