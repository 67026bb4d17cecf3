import cv2
import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.transfer import decode, encode
from realtime.support.arrays import from_unit
from tests.helpers.footage import hand_held, lab, play
from tests.helpers.pictures import photo

CUP = photo("coffee", (300, 200))


def dark(frames):
    """Three stops under, through a small sensor."""
    random = np.random.default_rng(0)
    return [
        from_unit(encode(np.float32(random.poisson(200 * decode(each) + 3) - 3) / 1600), np.uint8)
        for each in frames
    ]


def noise_in(result, truth):
    """ΔE in fine detail."""
    gap = lab(result) - lab(truth)
    return np.linalg.norm(gap - cv2.GaussianBlur(gap, (0, 0), 3), axis=-1).mean()


@pytest.mark.parametrize("preset", ["exposure", "webcam", "even"])
def test_a_still_loses_noise_and_a_steady_camera_loses_more(preset):
    frames = dark([CUP] * 15)
    shown, plain = play(preset, frames), play(preset, frames[:1], denoise=0)[0]
    assert noise_in(shown[-1], CUP) < 0.8 * noise_in(shown[0], CUP) < 0.5 * noise_in(plain, CUP)


def test_a_hand_held_camera_is_no_worse_than_a_still():
    clean = hand_held(CUP, 0.5)
    frames = dark(clean)
    assert noise_in(play("exposure", frames)[-1], clean[-1]) < noise_in(
        play("exposure", frames[-1:])[0], clean[-1]
    )


def test_something_that_moves_leaves_no_trail():
    clean = [CUP.copy() for _ in range(12)]
    for index, frame in enumerate(clean):
        frame[150:190, 12 * index :][:, :30] = 40
    frames, behind = dark(clean), np.s_[150:190, 108:128]
    shown, alone = (play("exposure", each, max_gain=8)[-1] for each in (frames, frames[-1:]))
    assert shown[behind].mean() == pytest.approx(alone[behind].mean(), rel=0.03)


def test_fine_texture_that_stands_still_is_kept():
    weave = np.uint8(CUP * (0.9 + 0.06 * (np.indices(CUP.shape[:2]).sum(0) % 3))[..., None].clip(max=1))
    kept = []
    for result in (play("exposure", dark([weave] * 20))[-1], weave):
        level = np.log(result[..., 1] + 14.0)
        kept.append(
            np.subtract(*(level[np.indices(level.shape).sum(0) % 3 == each].mean() for each in (2, 0)))
        )
    assert kept[0] > 0.6 * kept[1]


def test_a_picture_that_needs_no_lift_is_not_touched():
    grainy = np.uint8((CUP + np.random.default_rng(0).normal(0, 3, CUP.shape)).clip(0, 255))
    np.testing.assert_array_equal(play("exposure", [grainy])[0], grainy)


def test_in_a_chain_with_an_invariant_the_plain_key_is_still_the_invariants():
    stages = Pipeline(["exposure", "invariant"], settings={"denoise": 12})._config.stages
    assert [each.settings.denoise for each in stages] == [1, 12]
