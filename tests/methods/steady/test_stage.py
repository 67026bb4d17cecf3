import cv2
import numpy as np
import pytest

from realtime import Pipeline
from tests.helpers.footage import apart, hand_held, lightness, lit, play, relit
from tests.helpers.pictures import as_type, assert_backends_agree, photo

SIZE = 192, 128
SCENE = lit(photo("coffee", SIZE), 0.6)
GREY = cv2.cvtColor(cv2.cvtColor(SCENE, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
ROWS, COLUMNS = np.linspace(0, 1, SIZE[1])[:, None, None], np.linspace(0, 1, SIZE[0])[:, None]
FLICKERS = {
    "mains": lambda time: np.exp(0.15 * np.sin(2 * np.pi * 7 * time)),
    "hunting": lambda time: np.exp(0.2 * np.sin(2 * np.pi * 1.5 * time)),
    "timelapse": lambda time: np.exp(np.random.default_rng(round(time * 600)).normal(0, 0.1, 4)[[0, 0, 0]]),
    "bands": lambda time: np.exp(0.2 * np.sin(20 * ROWS + 35 * time)),
    "pulsed bands": lambda time: np.exp(0.15 * np.tanh(4 * np.sin(14 * ROWS - 40 * time))),
    "uneven": lambda time: np.exp(0.3 * COLUMNS * np.sin(2 * np.pi * 6 * time)),
}


def left(preset, frames, shaky, rate=30, **options):
    """The share of the flicker that is left in the second half."""
    late = np.s_[len(frames) // 2 :]
    got, calm = (play(preset, each, rate, **options)[late] for each in (shaky, frames))
    return apart(got, calm).mean() / apart(shaky[late], frames[late]).mean()


@pytest.mark.parametrize("scene", [SCENE, GREY], ids=["colour", "grey"])
@pytest.mark.parametrize("kind", FLICKERS)
def test_most_of_each_kind_of_flicker_goes(kind, scene):
    frames = hand_held(scene, 2, sway=0.005)
    assert left("steady", frames, relit(frames, FLICKERS[kind])) < 0.4


@pytest.mark.parametrize("rate", [15, 30, 60])
@pytest.mark.parametrize("kind", ["mains", "bands"])
def test_it_goes_from_hand_held_footage_at_any_frame_rate(kind, rate):
    frames = hand_held(SCENE, 1.6, rate)
    assert left("steady", frames, relit(frames, FLICKERS[kind], rate), rate) < 0.45


@pytest.mark.parametrize("preset", ["webcam", "even"])
@pytest.mark.parametrize("kind", ["mains", "bands"])
def test_the_presets_for_people_include_it(preset, kind):
    frames = hand_held(SCENE, 1.2, sway=0.01)
    assert left(preset, frames, relit(frames, FLICKERS[kind])) < 0.5


def test_flickering_colour_goes_and_grey_stays_grey():
    frames = hand_held(SCENE, 2, sway=0.01)
    assert (
        left("steady", frames, relit(frames, lambda time: FLICKERS["mains"](time) ** np.array([1.6, 1, 0.3])))
        < 0.3
    )
    assert np.ptp(play("steady", relit(hand_held(GREY, 1), FLICKERS["bands"])), axis=-1).max() == 0


@pytest.mark.parametrize(
    "light", [lambda time: 1, lambda time: 0.5 if time > 0.4 else 1, lambda time: max(1 - time, 0) ** 2.2]
)
def test_steady_light_a_lamp_that_switches_and_a_fade_pass_untouched(light):
    frames = relit(hand_held(SCENE, 1.2), light)
    assert apart(play("steady", frames), frames).max() < 0.2


def test_a_lamp_that_switches_amid_flicker_is_let_through():
    frames = relit(hand_held(SCENE, 1.2, sway=0.005), lambda time: 0.3 if time > 0.7 else 1)
    shaky = relit(frames, lambda time: FLICKERS["mains"](time) ** 0.2)
    assert abs(lightness(play("steady", shaky))[24] - lightness(frames)[24]) < 3


def test_something_that_moves_through_flicker_leaves_no_glow():
    frames = hand_held(SCENE, 1.5, sway=0)
    for index, frame in enumerate(frames):
        frame[30:100, 3 * index :][:, :25] = 15
    shown = play("steady", relit(frames, FLICKERS["mains"]))
    assert np.percentile(np.abs(np.float32(shown[25:]) - frames[25:]), 99.5) < 7


def test_strength_scales_it_and_no_smoothing_turns_it_off():
    frames = hand_held(SCENE, 1.5, sway=0.005)
    shaky = relit(frames, FLICKERS["mains"])
    assert left("steady", frames, shaky, strength=0.5) == pytest.approx(0.52, abs=0.08)
    np.testing.assert_array_equal(play("steady", shaky, smoothing=0), shaky)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("kind", ["bands", "uneven"])
def test_backends_agree(gpu, kind, dtype):
    frames = [as_type(each, dtype) for each in relit(hand_held(SCENE, 0.5, sway=0.005), FLICKERS[kind])]
    cpu, shaded = (play("steady", frames, 30, backend)[-1] for backend in ("cpu", gpu))
    assert not np.array_equal(cpu, frames[-1])
    assert_backends_agree(cpu, shaded)


def test_odd_frames_do_not_poison_later_ones():
    pipeline, random = Pipeline("steady"), np.random.default_rng(0)
    for shape in ((1, 1), (1, 50), (50, 2), (90, 160)):
        for scale in (1, 0.5, 0, 1, np.nan, 0.7, np.inf):
            assert np.isfinite(pipeline.process(np.float32(scale * random.random((*shape, 3)))).image).all()
    np.testing.assert_array_equal(pipeline.process(SCENE).image, SCENE)


def test_a_switch_does_not_leave_the_light_lagging_behind_the_flicker():
    def played(flicker):
        frames = hand_held(photo("coffee", SIZE), 2, sway=0.005)
        return relit(frames, lambda time: 0.8 * (1 + flicker * np.sin(50 * time)) * (0.3 if time > 1 else 1))

    assert apart(play("steady", played(0.06)), played(0))[31:40].mean() < 1.8


def test_noise_is_no_flicker():
    random, frames = np.random.default_rng(0), hand_held(photo("coffee", SIZE), 2, sway=0.01)
    frames = [np.uint8((each + random.normal(0, 2, each.shape)).clip(0, 255)) for each in frames]
    np.testing.assert_array_equal(play("steady", frames), frames)
