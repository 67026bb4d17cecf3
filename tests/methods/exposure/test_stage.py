import cv2
import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.methods.exposure.noise import noise_of
from realtime.methods.exposure.tuning import TUNING
from realtime.render.choice import open_backend
from realtime.support.arrays import from_unit
from tests.helpers.footage import hand_held, lab, lightness, lit, moved, play
from tests.helpers.pictures import as_type, assert_backends_agree, photo
from tests.helpers.sitter import CHEEK, WOMAN, sitter

CUP = photo("coffee", (300, 200))
SIDE_LIGHTS = np.geomspace(1, 0.1, 256)[:, None], np.geomspace(0.1, 1, 256)[:, None]
PARTLY_MENDED = pytest.mark.xfail(strict=True, reason="6 to 8 of this fall-off is left")


def run(image, preset="exposure", backend="cpu", **settings):
    return Pipeline(preset, backend=backend, settings=settings).process(image).image


def error(image, truth):
    return np.abs(lab(image) - lab(truth))[..., 0].mean()


def hue(image):
    _, a, b = np.median(lab(image), (0, 1))
    return np.degrees(np.arctan2(b, a))


def stops(frames, **settings):
    pipeline = Pipeline("exposure", settings=settings)
    return np.array([pipeline.estimate(frame).details["stops"] for frame in frames])


@pytest.mark.parametrize("image", [CUP, WOMAN, sitter(1.0)])
def test_a_well_lit_picture_comes_back_as_it_was(image):
    np.testing.assert_array_equal(run(image), image)


@pytest.mark.parametrize(
    "light", [0.25, 0.125, *(pytest.param(each, marks=PARTLY_MENDED) for each in SIDE_LIGHTS)]
)
def test_a_dim_or_side_lit_picture_is_mended_without_a_change_of_hue(light):
    dark = lit(WOMAN, light)
    result = run(dark)
    assert error(result, WOMAN) < 4 < 15 < error(dark, WOMAN)
    assert hue(result[CHEEK]) == pytest.approx(hue(WOMAN[CHEEK]), abs=2.5)


@pytest.mark.parametrize("light", SIDE_LIGHTS)
def test_over_half_of_a_side_light_is_mended(light):
    dark = lit(WOMAN, light)
    result = run(dark)
    assert error(result, WOMAN) < 0.5 * error(dark, WOMAN)
    assert hue(result[CHEEK]) == pytest.approx(hue(WOMAN[CHEEK]), abs=2.5)


def test_a_backlit_person_is_lifted_and_the_wall_is_not():
    dark, truth = sitter(0.15), sitter(1.0)
    result = run(dark)
    assert error(result[CHEEK], truth[CHEEK]) < 0.45 * error(dark[CHEEK], truth[CHEEK])
    assert error(result[:90, 156:], dark[:90, 156:]) < 1


def test_a_lifted_person_has_no_glow_around_them():
    dark = sitter(0.15)
    is_wall = (dark == sitter(1.0)).all(-1) & (dark[..., 0] > 200)
    wall = cv2.erode(np.uint8(is_wall), np.ones((5, 5), np.uint8)) > 0
    assert np.percentile((np.int16(run(dark)) - dark)[wall], 99) < 4


def test_a_dark_face_with_bright_eyes_and_teeth_keeps_its_lightness():
    image = sitter(1.0)
    face = np.s_[40:85, 88:136]
    image[face] = np.where(image[face].min(-1, keepdims=True) > 205, image[face], lit(image[face], 0.3))
    assert error(run(image)[CHEEK], image[CHEEK]) < 3


def test_a_lamp_in_a_dim_room_keeps_its_detail():
    room = lit(CUP, 0.15)
    room[10:20, 10:50] = np.linspace(180, 250, 40)[:, None]
    lamp = run(room, brightness=1)[15, 10:50, 1]
    assert lamp[0] + 8 <= lamp[-1] < 255


def test_the_settings_scale_and_bound_the_gain():
    dark = lit(CUP, 0.125)
    (full,), (half,), (bound,) = stops([dark]), stops([dark], strength=0.5), stops([dark], max_gain=2)
    assert (full, half, bound) == pytest.approx((3, full / 2, 1), abs=0.16)
    assert stops([CUP], brightness=-1) == -1
    np.testing.assert_array_equal(run(dark, strength=0), dark)


@pytest.mark.parametrize("noise", [3, 6])
def test_noise_limits_the_gain(noise):
    flat = np.uint8(np.random.default_rng(0).normal(60.5, noise, (240, 320, 3)))
    assert 255 * noise_of(open_backend("cpu").load(Frame(flat))) == pytest.approx(noise, rel=0.2)
    dark = np.uint8((lit(CUP, 0.03) + (flat[:200, :300] - 60.0)).clip(0, 255))
    assert 2 ** (stops([dark], denoise=0)[0] / 2.4) * noise < 1.25 * 255 * TUNING.most_noise
    assert stops([dark])[0] > stops([dark], denoise=0)[0] + 0.5


def test_a_change_of_light_is_cancelled_at_once():
    found = stops([CUP] * 10 + [lit(CUP, 0.2)] * 50 + [CUP] * 40)
    assert found[10:60].min() > 2 and np.abs(found[60:]).max() < 0.2


def test_something_bright_that_crosses_a_dim_room_does_not_pump_it():
    frames = [lit(CUP, 0.2) for _ in range(60)]
    for index, frame in enumerate(frames[10:40]):
        frame[60:160, 8 * index :][:, :60] = 200
    assert np.ptp(stops(frames)) < 0.6


@pytest.mark.parametrize("frames", [15, 90])
def test_a_fade_to_black_and_back_is_left_alone(frames):
    shares = np.r_[1, 1, np.linspace(1, 0, frames), np.zeros(30), np.linspace(0, 1, frames), np.ones(10)]
    assert stops(np.uint8(CUP * share) for share in shares).max() < 0.1


def test_a_cut_is_followed_at_once():
    assert stops([WOMAN[:200]] * 5 + [lit(CUP[:, :256], 0.15)])[-1] > 2


def test_freezing_holds_the_gain():
    pipeline = Pipeline("exposure")
    first = pipeline.process(lit(CUP, 0.2)).details
    pipeline.frozen = True
    for _ in range(30):
        pipeline.process(CUP)
    assert pipeline.process(lit(CUP, 0.2)).details == first


@pytest.mark.parametrize("light", [(0.55, 0.7, 1), (0.7, 1, 0.75)])
def test_webcam_takes_a_screens_colour_off_the_whole_person_and_leaves_the_wall(light):
    tinted, truth = sitter(np.float32(light)), sitter(1.0)
    result, collar = run(tinted, "webcam"), np.s_[105:120, 90:135]
    assert not 28 < hue(tinted[CHEEK]) < 68 and 32 < hue(result[CHEEK]) < 66
    before, after = (np.abs(lab(each) - lab(truth))[collar][..., 1:].mean() for each in (tinted, result))
    assert after < 0.8 * before
    assert np.abs(lab(result)[:90, 156:, 1:]).mean() < 2.5


def test_with_nobody_in_view_webcam_is_balance_with_exposure():
    dim = lit(photo("rocket", (240, 160)), (0.3, 0.22, 0.12))
    np.testing.assert_array_equal(run(dim, "webcam"), run(dim, ["balance", "exposure"]))


@pytest.mark.parametrize("preset", ["exposure", "webcam", "even"])
@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_backends_agree(gpu, preset, dtype):
    image = as_type(sitter(np.float32([0.13, 0.15, 0.2])), dtype)
    cpu, shaded = run(image, preset), run(image, preset, gpu)
    if preset == "exposure":
        assert_backends_agree(cpu, shaded)
    assert np.abs(as_type(cpu, np.float32) - as_type(shaded, np.float32)).mean() < 1 / 255


def test_odd_frames_do_not_poison_later_ones():
    pipeline, dark = Pipeline("webcam"), as_type(lit(CUP, 0.2), np.float32)
    for shape in ((1, 1), (1, 50), (50, 2), (90, 160)):
        for value in (0, 1, 0.1, np.nan):
            assert np.isfinite(pipeline.process(np.full((*shape, 3), value, np.float32)).image).all()
    assert np.abs(pipeline.process(dark, 0.0).image - run(dark, "webcam")).mean() < 0.005


def test_a_veiled_person_is_not_washed_out_further():
    veiled = from_unit(encode(0.8 * decode(sitter(0.15)) + np.float32(0.15)), np.uint8)
    assert error(run(veiled)[CHEEK], veiled[CHEEK]) < 2


def with_window(light):
    """A room that is exposed for its window."""
    room = lit(CUP, light)
    room[15:95, 190:280] = photo("rocket", (90, 80)) // 3 + 165
    return room


def test_a_really_dark_picture_gains_over_five_stops():
    dark = as_type(np.float32(encode(decode(CUP) / 45)), np.uint16)
    assert stops([dark])[0] > 5
    assert error(as_type(run(dark), np.uint8), CUP) < 7


def test_a_window_does_not_stop_the_lift_and_gets_no_halo():
    dark = with_window(0.06)
    result, beside, away = run(dark), np.s_[15:95, 180:188], np.s_[15:95, 150:170]
    assert error(result[110:], CUP[110:]) < 0.5 * error(dark[110:], CUP[110:])
    assert result[15:95, 190:280].std() > 0.6 * dark[15:95, 190:280].std()
    gains = [np.log(decode(result[part]).mean() / decode(dark[part]).mean()) for part in (beside, away)]
    assert gains[0] == pytest.approx(gains[1], abs=0.3)


def test_an_overexposed_picture_comes_down_and_its_whites_stay_white():
    good = photo("chelsea", (300, 200))
    bright = lit(good, 4)
    bright[:30, :40] = 255
    result = run(bright)
    assert error(result[40:], good[40:]) < 0.7 * error(bright[40:], good[40:])
    assert result[:30, :40].min() == 255


def test_a_lit_subject_on_a_black_backdrop_stays_so():
    image = np.where((sitter(1.0) == sitter(0.5)).all(-1, keepdims=True), 0, sitter(1.0))
    assert error(run(image), image) < 0.5


def test_two_views_a_few_pixels_apart_get_the_same_gain():
    for image in (with_window(0.1), lit(CUP, 0.2), lit(WOMAN, 0.1)):
        assert np.ptp([stops([moved(image, shift)])[0] for shift in (0, 0.01, 0.02)]) < 0.2


def test_the_stops_are_all_the_gain_that_was_applied():
    for image in (lit(CUP, 0.1), sitter(0.15), with_window(0.1)):
        gains = np.log2((decode(run(image, denoise=0))[..., 1] + 1e-4) / (decode(image)[..., 1] + 1e-4))
        assert stops([image])[0] == pytest.approx(gains[image[..., 1] > 8].mean(), abs=0.25)


def test_a_pan_across_a_dim_scene_does_not_pump():
    frames = hand_held(with_window(0.1), 4, 15, sway=0.08)
    gains = lightness(play("exposure", frames, 15), np.s_[120:]) / lightness(frames, np.s_[120:])
    assert np.ptp(gains) < 0.15 * gains.mean()


def test_darkness_that_a_codec_has_smoothed_gains_less_than_a_sensors():
    light = cv2.GaussianBlur(decode(CUP), (0, 0), 6) / 60
    smooth, grainy = (
        from_unit(
            encode(light) + np.float32(np.random.default_rng(0).normal(0, each / 255, CUP.shape)), np.uint8
        )
        for each in (0, 0.6)
    )
    assert 4 < stops([smooth])[0] < 4.6 < stops([grainy])[0]


def test_a_pale_scene_that_burns_nothing_out_is_not_brought_down():
    frames = hand_held(np.uint8(140 + photo("chelsea", (192, 128)) * (100 / 255)), 0.2)
    assert stops(frames).min() == 0


def test_a_wall_that_is_bright_already_gains_nothing():
    room = lit(photo("coffee", (192, 128)), 0.2)
    room[:, :57] = (225 + 12 * np.sin(np.arange(128) / 5))[:, None, None]
    frames, wall = hand_held(room, 0.2, sway=0.005), np.s_[:, :12]
    assert (lightness(play("exposure", frames), wall) - lightness(frames, wall)).max() < 2


def test_a_window_that_the_gain_would_burn_out_keeps_its_texture():
    room = lit(photo("coffee", (192, 128)), 0.05)
    room[10:70, 110:185] = (150 + 14 * (np.indices((60, 75)).sum(0) // 2 % 2))[..., None]
    frames, window = hand_held(room, 0.2, sway=0.002), np.s_[15:50, 130:170, 1]
    assert play("exposure", frames, denoise=0)[-1][window].std() > 0.8 * frames[-1][window].std()


def test_a_veil_of_flare_is_not_thickened():
    room = from_unit(encode(decode(CUP) * np.float32(0.04) + np.float32(0.012)), np.uint8)
    room[40:50, 80:220] = 235
    assert np.percentile(play("exposure", hand_held(room, 0.2, sway=0.005))[-1], 2) < 55
