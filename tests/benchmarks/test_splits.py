from collections import Counter
from pathlib import Path

import pytest

from benchmarks.splits import files_of, fold_of, part_of
from fitting.manifest import entries


@pytest.mark.parametrize(
    "folder", ["shadows/istd/shadow", "everyday/faces", "shadow_pairs/faces/shadow", "calls", "a/new/set"]
)
def test_what_is_only_scored_is_never_fitted_or_tuned_on(folder):
    assert {part_of(Path(folder, f"{number}.jpg")) for number in range(200)} == {"test"}


def test_the_shots_of_a_scene_stay_together():
    for scene in range(100):
        for name in (f"shadows/sbu_web/shadow/{scene}-{{}}.jpg", f"more_photos/dreambooth_{scene}_0{{}}.jpg"):
            assert len({part_of(Path(name.format(shot))) for shot in range(5)}) == 1
        assert (
            len({fold_of(Path(f"two_lights/lab/img/s{scene}_{lights}.png")) for lights in ("b_r", "w_b")})
            == 1
        )


def test_a_new_picture_moves_no_other(tmp_path):
    (folder := tmp_path / "everyday/ordinary").mkdir(parents=True)
    for number in range(40):
        (folder / f"photo{number}.jpg").touch()
    before = files_of(tmp_path, "everyday/ordinary/*", "test")
    (new := folder / "a.jpg").touch()
    assert before and set(files_of(tmp_path, "everyday/ordinary/*", "test")) - {new} == set(before)


@pytest.mark.parametrize(
    "folder", ["everyday/ordinary", "everyday/mood", "shadows/sbu_web/shadow", "faces/fairface"]
)
def test_the_real_sets_have_scenes_in_every_part(folder):
    parts = Counter(part_of(Path(row["file"])) for row in entries() if row["file"].startswith(f"{folder}/"))
    assert parts["fit"] > parts["test"] > 1 and parts["tune"] > 1
