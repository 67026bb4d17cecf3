"""Passes that run beside the analysis, or ahead of it, give what they would give in turn."""

import copy
import pickle

import numpy as np
import pytest

from realtime import Pipeline
from realtime.compiled.threads import set_thread_count
from realtime.render import chain
from realtime.render.chain import Habit, Passes
from realtime.render.corrections import GainField, OffsetField
from realtime.render.cpu.image import CpuImage
from tests.helpers.footage import hand_held, lit, relit, results
from tests.helpers.pictures import photo

WARM, COLD = (0.5, 0.35, 0.2), (0.2, 0.3, 0.45)
SCENE = photo(size=(512, 288))  # large enough for helpers
HALF, DOUBLE = (GainField(np.full((1, 1, 3), gain, np.float32)) for gain in (0.5, 2))


@pytest.fixture(autouse=True)
def two_threads():
    set_thread_count(2)
    yield
    set_thread_count(None)


@pytest.fixture
def applied(monkeypatch):
    """The corrections that whole frames get."""
    calls, corrected = [], CpuImage.corrected

    def counted(image, correction, out=None):
        calls.extend([correction] * (image.shape == SCENE.shape[:2]))
        return corrected(image, correction, out)

    monkeypatch.setattr(CpuImage, "corrected", counted)
    return calls


def frame():
    return CpuImage(SCENE, "srgb", "rgb")


@pytest.mark.parametrize("into_out", [False, True])
@pytest.mark.parametrize("preset", ["balance", "webcam", "local-divide"])
def test_helpers_change_no_pixel_through_a_change_of_light_and_a_cut(preset, into_out):
    frames = relit(hand_held(SCENE, 1.6, sway=0.004), lambda seconds: WARM if seconds < 0.9 else COLD)
    frames += [photo("coffee", (512, 288))] * 3
    shown = []
    for threads in (1, 2, 4):
        set_thread_count(threads)
        pipeline, out = Pipeline(preset, backend="cpu"), np.empty_like(SCENE) if into_out else None
        shown.append([pipeline.process(each, out=out).image.copy() for each in frames])
    np.testing.assert_array_equal(shown[1], shown[0])
    np.testing.assert_array_equal(shown[2], shown[0])


@pytest.mark.parametrize("was_last", [False, True])
@pytest.mark.parametrize(
    "stages", [[[]], [[HALF]], [[DOUBLE]], [[HALF], [DOUBLE]], [[HALF, DOUBLE]], [[HALF], []]]
)
def test_a_guess_right_or_wrong_leaves_no_trace(stages, was_last):
    out, wanted = np.empty_like(SCENE), frame()
    passes = Passes(frame(), Habit(correction=HALF, is_last=was_last, steadiness=1), out)
    for corrections in stages:
        passes.add(corrections, is_last=corrections is stages[-1])
        for each in corrections:
            wanted = wanted.corrected(each)
    result = passes.finish()
    passes.close()
    np.testing.assert_array_equal(result.to_array(out), wanted.pixels)


def test_a_steady_light_is_guessed_and_each_frame_is_corrected_once(applied, monkeypatch):
    guesses, begin = [], Passes._begin
    monkeypatch.setattr(Passes, "_begin", lambda *given: begin(*given) or guesses.append(given[0]._guess))
    results("balance", [SCENE] * 30, light=3000)
    assert len(applied) == 30 and sum(each is not None for each in guesses) >= 10


def test_a_light_that_keeps_changing_is_not_guessed(applied):
    pipeline = Pipeline("balance", backend="cpu")
    for index in range(30):
        pipeline.update({"light": 3000 + 100 * (index // 3)})
        pipeline.process(SCENE)
    assert len(applied) == 30


@pytest.fixture
def preview():
    """The corrections, the levels by which their preview errs, and the whole result."""
    before = CpuImage(dim := lit(SCENE, np.multiply(WARM, 0.4)), "srgb", "rgb")
    corrections = [each for found in results("webcam", [dim])[0]._analyses for each in found.passes]
    passes = Passes(before, None, None)
    passes.add(corrections, is_last=False)
    small, whole = passes.image.reduced((72, 128), "srgb"), passes.finish()
    return corrections, 255 * np.abs(small - whole.reduced((72, 128), "srgb")), whole


def test_a_later_stage_sees_a_small_copy_much_as_it_would_be(preview):
    corrections, gaps, whole = preview
    assert len(corrections) >= 2 and gaps.mean() < 1
    gaps = gaps.max(-1)
    # A curve bends a cell's mean differently from its pixels, as far as they differ.
    contrast = np.ptp(whole.to_array().reshape(72, 4, 128, 4, 3), axis=(1, 3)).max(-1)
    assert np.median(gaps) < 1 and np.mean(gaps < 2 + contrast / 10) > 0.99


@pytest.mark.xfail(strict=True, reason="cells that hold an edge err by more: the 99th percentile is 6.7")
def test_that_copy_is_within_three_levels_almost_everywhere(preview):
    assert np.percentile(preview[1], 99) < 3


def test_other_copies_and_corrections_wait_for_the_pass(applied):
    offset = OffsetField(np.full((1, 1, 3), 0.3, np.float32))
    for correction, domain in ((DOUBLE, "linear"), (offset, "srgb")):
        passes = Passes(frame(), None, None)
        passes.add([correction], is_last=False)
        wanted = frame().corrected(correction).reduced((9, 16), domain)
        np.testing.assert_array_equal(passes.image.reduced((9, 16), domain), wanted)


def test_findings_alone_seldom_need_a_pass(applied):
    pipeline = Pipeline("webcam", backend="cpu")
    for each in hand_held(lit(SCENE, WARM), 1, sway=0.004):
        pipeline.estimate(each)
    assert 0 < len(applied) < 10


def test_a_small_copy_that_was_made_ahead_is_made_once(monkeypatch):
    image, request = frame(), ((9, 16), "linear", 4)
    wanted, make = frame().reduced(*request), image.expect(request)
    make()
    monkeypatch.setattr(CpuImage, "_reduced", None)
    np.testing.assert_array_equal(image.reduced(*request), wanted)
    make()  # a helper that comes late finds nothing to do


def test_a_pass_that_fails_on_a_helper_fails_its_frame_and_no_other(monkeypatch):
    pipeline = Pipeline("balance", backend="cpu", settings={"light": 3000})
    wanted = [pipeline.process(SCENE).image for _ in range(20)][-1]
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(chain.CpuImage, "corrected", lambda *given: 1 / 0)
        pipeline.process(SCENE)
    np.testing.assert_array_equal(pipeline.process(SCENE).image, wanted)


@pytest.mark.parametrize("preset", ["balance", "even"])
def test_a_running_pipeline_can_still_be_copied(preset):
    *frames, last = hand_held(lit(SCENE, WARM), 0.8, sway=0.004)
    pipeline = Pipeline(preset, backend="cpu")
    for each in frames:
        pipeline.process(each)
    copies = copy.deepcopy(pipeline), pickle.loads(pickle.dumps(pipeline))
    wanted = pipeline.process(last).image
    for each in copies:
        np.testing.assert_array_equal(each.process(last).image, wanted)
