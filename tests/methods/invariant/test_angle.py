import numpy as np
import pytest

from realtime import ConfigError, Pipeline
from realtime.methods.invariant import entropy
from realtime.methods.invariant.projection import DEFAULT_ANGLE, angle_from_wavelengths
from tests.helpers.daylight import as_srgb, sunny_scene

STEEP = (590, 540, 450)
SHALLOW = (650, 540, 450)


def angles(frames, *, rate=10, pipeline=None, **settings):
    pipeline = pipeline or Pipeline("invariant", backend="cpu", settings=settings)
    return [pipeline.process(frame, index / rate).details["angle"] for index, frame in enumerate(frames)]


def scene(peaks, **keywords):
    return as_srgb(sunny_scene(4000, 9000, peaks=peaks, **keywords))


def test_a_number_beats_the_profile_which_beats_the_footage(tmp_path):
    (tmp_path / "camera.yaml").write_text("version: 1\ninvariant_angle: 61\n")
    pipeline = Pipeline("invariant", backend="cpu", camera_profile=tmp_path / "camera.yaml")
    assert angles([scene(STEEP)], pipeline=pipeline) == [61]
    pipeline.update({"angle": 40})
    assert angles([scene(STEEP)], pipeline=pipeline) == [40]


def test_wavelengths_give_their_angle():
    assert angles([scene(STEEP)], angle=[610, 540, 450]) == [pytest.approx(51.1, abs=0.05)]


@pytest.mark.parametrize("angle", ["sharon", 181, [450, 540, 610], [610, 540], True])
def test_other_angles_are_refused(angle):
    with pytest.raises(ConfigError, match="angle"):
        Pipeline("invariant", settings={"angle": angle})


@pytest.mark.parametrize("source", ["auto", "shannon", "quadratic"])
@pytest.mark.parametrize("peaks", [STEEP, SHALLOW])
def test_the_first_frame_is_enough_to_learn_from(source, peaks):
    assert angles([scene(peaks)], angle=source)[0] == pytest.approx(angle_from_wavelengths(peaks), abs=1.5)


@pytest.mark.parametrize("source", ["auto", "shannon"])
def test_new_evidence_moves_the_angle_gradually(source):
    found = angles([scene(STEEP)] + [scene(SHALLOW)] * 300, angle=source)
    assert found[-1] == pytest.approx(angle_from_wavelengths(SHALLOW), abs=2)
    assert np.abs(np.diff(found)).max() < 1.5


def test_holds_still_without_shadows():
    noise = np.random.default_rng(0).normal(1, 0.03, (40, 120, 160, 3))
    plain = list(as_srgb(sunny_scene(5000, 5000, dimming=1) * noise))
    assert set(angles(plain)) == {DEFAULT_ANGLE}
    learnt = angles([scene(SHALLOW), *plain])
    assert set(learnt) == {learnt[0]} != {DEFAULT_ANGLE}


def test_a_green_lamp_is_not_taken_for_a_shadow():
    linear = sunny_scene(5000, 6000)
    linear[60:] *= [0.8, 1.2, 0.8]
    assert angles([as_srgb(linear)]) == [DEFAULT_ANGLE]


def test_holds_still_while_frozen():
    pipeline = Pipeline("invariant", backend="cpu")
    before = angles([scene(STEEP)], pipeline=pipeline)
    pipeline.frozen = True
    assert set(angles([scene(SHALLOW)] * 20, pipeline=pipeline)) == set(before)


def test_an_entropy_search_is_spread_over_frames(monkeypatch):
    tried = []
    monkeypatch.setitem(entropy.ENTROPIES, "shannon", lambda points, angle: tried.append(angle) or angle)
    angles([scene(STEEP)] * 11, angle="shannon")
    assert len(tried) == 180 + 10 * 4
