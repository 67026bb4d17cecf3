import numpy as np
import pytest

from benchmarks.flash_scenes import flat_scene, lab_error, overlap, recorded
from realtime import Pipeline
from realtime.apps.demo.scene import DemoScene
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import decode
from tests.helpers.pictures import assert_backends_agree

SCENE = flat_scene(2, (240, 160), kelvin=3500)
FRAMES = dict(zip("uL", SCENE.shoot(), strict=True))
KINDS = {"u": "unlit", "L": "lit"}


def play(pattern, backend="cpu", **settings):
    pipeline = Pipeline("flash-pairs", backend=backend, settings=settings)
    return [pipeline.process(FRAMES[letter]) for letter in pattern]


@pytest.mark.parametrize("pattern", ["uLuL", "LuLu", "uLuuLu", "uLLuLu", "LuuuLLLu"])
def test_frames_are_told_apart_and_corrected_whatever_is_dropped(pattern):
    first, *results = play(pattern)
    assert np.array_equal(first.image, FRAMES[pattern[0]])
    assert [result.details["strobe"] for result in results] == [KINDS[letter] for letter in pattern[1:]]
    for result in results:
        assert lab_error(result.image, SCENE.unshadowed)[SCENE.shadow].mean() < 4
        assert np.abs(result.image - results[0].image.astype(int)).mean() < 0.5
        assert overlap(result.shadow_mask > 0.5, SCENE.shadow) > 0.9
        assert angular_error(result.illuminant, blackbody_color(3500)) < 1.5


@pytest.mark.parametrize("pattern", ["uLuuuuu", "uLuLLLL"])
def test_when_the_strobe_stops_or_sticks_frames_pass_unchanged(pattern):
    assert np.array_equal(play(pattern)[-1].image, FRAMES[pattern[-1]])


def test_video_without_a_strobe_gets_one_notice(caplog):
    play("u" * 30)
    assert caplog.text.count("no strobe") == 1


def test_strength_zero_is_off():
    for letter, result in zip("uLuL", play("uLuL", strength=0), strict=True):
        assert np.array_equal(result.image, FRAMES[letter])


def test_white_balance():
    neutral = flat_scene(2, (240, 160), kelvin=6500).unshadowed
    assert np.median(angular_error(decode(play("Lu", white_balance=True)[-1].image), neutral)) < 1.5


def test_the_backends_agree(gpu):
    for on_cpu, on_gpu in zip(play("uLuL"), play("uLuL", gpu), strict=True):
        assert_backends_agree(on_cpu.image, on_gpu.image)


def test_a_moving_camera_is_followed():
    pipeline = Pipeline("flash-pairs", backend="cpu")
    for index, letter in enumerate("uLuLu"):
        window = np.s_[:, 3 * index : 3 * index + 220]
        result = pipeline.process(FRAMES[letter][window])
    assert lab_error(result.image, SCENE.unshadowed[window])[SCENE.shadow[window]].mean() < 4


def test_a_moving_shadow_is_removed():
    pipeline = Pipeline("flash-pairs", backend="cpu")
    for index in range(9):
        truth = DemoScene(320, 180, lamps=0, flash=0.6 * (index % 2)).truth(index / 30)
        result = pipeline.process(truth.image, index / 30)
    assert lab_error(result.image, truth.unshadowed)[truth.shadow_mask > 0.5].mean() < 7


def test_frozen_keeps_the_estimate():
    pipeline, other = Pipeline("flash-pairs", backend="cpu"), flat_scene(6, (240, 160))
    before = [pipeline.process(FRAMES[letter]) for letter in "Lu"][-1]
    pipeline.frozen = True
    after = [pipeline.process(recorded(each)) for each in (other.ambient + other.flash, other.ambient)][-1]
    assert np.array_equal(after.shadow_mask, before.shadow_mask)


@pytest.mark.filterwarnings("error")
def test_odd_frames_do_not_spoil_later_ones():
    pipeline = Pipeline("flash-pairs", backend="cpu")
    for shape in [(1, 1, 3), (160, 240, 3)]:
        for value in (0, 1, np.nan, 0.5, 0.2, 1):
            assert np.isfinite(pipeline.process(np.full(shape, value, np.float32)).image).all()
    results = [pipeline.process(FRAMES[letter]) for letter in "uLuLuLu"]
    assert lab_error(results[-1].image, SCENE.unshadowed)[SCENE.shadow].mean() < 4
