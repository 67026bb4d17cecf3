import itertools
from dataclasses import replace

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from realtime.color.transfer import decode, encode
from realtime.methods.people import crowd, lighting
from realtime.methods.people.faces import Box, find_faces, read_face
from realtime.methods.people.greys import chroma_of, short_of_grey
from realtime.methods.scene import watcher
from realtime.methods.scene.network import find_maps
from realtime.support.arrays import from_unit, to_unit
from tests.helpers.footage import apart, hand_held, lab, lightness, lit, moved, play, relit
from tests.helpers.sitter import CHEEK, COLLAR, WALL, WOMAN, sitter

FACE = cv2.resize(WOMAN[36:90, 86:140], (96, 96))
GREEN = np.float32([0.65, 1, 0.7])


def pair(first, second):
    return np.hstack([first[:, :200], second[:, :200]])


def second(frames):
    return [np.ascontiguousarray(frame[:, 200:]) for frame in frames]


@settings(max_examples=10)
@given(st.floats(-2.5, 0), st.floats(-0.3, 0.3))
def test_a_face_is_read_by_its_light_and_not_by_how_dark_it_looks(level, warmth):
    light = np.exp([level + warmth - 0.3, level - 0.3, level - warmth - 0.3])
    plain, relit = (
        read_face(Box(0, 0, 1), to_unit(each)).offset for each in (lit(FACE, np.exp(-0.3)), lit(FACE, light))
    )
    assert relit[0] - plain[0] == pytest.approx(level, abs=0.2)
    assert relit[1] - plain[1] == pytest.approx(1.4 * warmth, abs=0.08)


def test_what_is_no_face_gets_no_reading():
    assert read_face(Box(0, 0, 1), to_unit(WOMAN[140:236, 20:116])) is None


def test_a_well_lit_person_who_moves_is_never_changed():
    frames = hand_held(sitter(1.0), 2, 15)
    assert apart(play("webcam", frames, 15), frames).max() < 0.5


def test_a_grey_picture_of_a_person_stays_grey():
    grey = cv2.cvtColor(cv2.cvtColor(sitter(0.2), cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    assert np.ptp(play("webcam", hand_held(grey, 0.5)), axis=-1).max() <= 1


@given(st.integers(0, 1000))
def test_a_pale_thing_moves_toward_grey_and_never_past_it(seed):
    random = np.random.default_rng(seed)
    picture = np.full((4, 4, 3), random.uniform(0.6, 0.65, 3), np.float32)
    gains = np.full((4, 4, 3), random.normal(0, 0.3, 3), np.float32)
    held = np.dstack(short_of_grey(gains.transpose(2, 0, 1), picture, np.zeros((4, 4), np.float32)))
    before, after = (
        chroma_of(each)[0, 0] for each in (picture, (picture + 0.055) * np.exp(held / 2.4) - 0.055)
    )
    assert np.linalg.norm(after) <= np.linalg.norm(before) + 1e-4 and after @ before >= -1e-4


def test_a_white_shirt_and_wall_do_not_turn_green_under_a_magenta_face():
    image = sitter(1.0)
    image[36:92, 84:140] = lit(image[36:92, 84:140], (1, 0.62, 0.95))
    image[150:220, 50:150] = 205
    result = play("webcam", [image])[0]
    assert lab(result)[CHEEK][..., 1].mean() < lab(image)[CHEEK][..., 1].mean() - 6
    assert max(np.abs(lab(result)[part][..., 1:]).mean() for part in (np.s_[160:210, 60:140], WALL)) < 1.5


def test_two_people_each_get_their_own_correction():
    frames = [pair(sitter(1.0), sitter(0.15))] * 2
    shown = play("exposure", frames)
    assert abs(lightness(shown, CHEEK) - lightness(frames, CHEEK)).max() < 2
    assert (lightness(second(shown), CHEEK) - lightness(second(frames), CHEEK)).min() > 15


def test_a_cast_on_one_person_does_not_recolour_the_other():
    image = pair(sitter(1.0), sitter(GREEN))
    result = play("exposure", [image], subject_color=1)[0]
    assert np.abs(lab(result) - lab(image))[:, :170].mean() < 0.3
    assert lab(result[:, 200:])[CHEEK][..., 1].mean() > lab(image[:, 200:])[CHEEK][..., 1].mean() + 6


def test_a_grey_poster_steers_nobody():
    poster = cv2.cvtColor(cv2.cvtColor(sitter(0.2), cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
    image = pair(sitter(1.0), poster)
    assert apart(play("webcam", [image]), [image])[0] < 0.5


def test_a_face_that_never_moves_beside_one_that_does_is_taken_for_a_picture():
    frames = [pair(each, sitter(0.15)) for each in hand_held(sitter(1.0), 6, 10)]
    lifts = lightness(second(play("exposure", frames, 10)), CHEEK) - lightness(second(frames), CHEEK)
    assert lifts[5] > 15 and lifts[-1] < 2 and np.abs(np.diff(lifts)).max() < 8


def test_someone_who_walks_in_is_lifted_smoothly_and_followed():
    places = np.minimum(np.arange(75) * 0.03 - 0.9, 0.1)
    wall = sitter(1.0)[:, -40:].repeat(10, 1)
    frames = [
        np.hstack([wall, sitter(0.15), wall])[:, round(400 - 256 * place) :][:, :320] for place in places
    ]
    shown = play("exposure", frames)
    cheeks = [
        lab(frame[58:70, round(256 * place) + 100 :][:, :24])[..., 0].mean()
        for frame, place in zip(shown[22:], places[22:], strict=True)
    ]
    assert cheeks[-1] > lightness([sitter(0.15)], CHEEK)[0] + 15
    assert np.abs(np.diff(cheeks)).max() < 4


def test_a_person_whose_light_fails_after_the_first_frame_is_lifted():
    frames = [moved(sitter(np.exp(-min(n / 20, 1.9))), 0.002 * np.sin(n), zoom=1) for n in range(70)]
    assert lightness(play("exposure", frames, 10), CHEEK)[-1] > lightness(frames, CHEEK)[-1] + 15


def test_a_lamp_that_comes_and_goes_on_a_face_is_evened_out_and_the_clothes_hold_still():
    beam = np.exp(-((np.hypot(*(np.indices((256, 256)) - np.array([62, 112])[:, None, None])) / 34) ** 4))[
        ..., None
    ]
    frames = relit([sitter(0.12)] * 60, lambda time: 1 + beam * 2.5 * np.sin(2.5 * time) ** 2, 15)
    shown = play("webcam", frames, 15)
    assert np.ptp(lightness(shown, CHEEK)) < 0.7 * np.ptp(lightness(frames, CHEEK))
    assert np.ptp(lightness(shown[30:], np.s_[150:220, 50:150])) < 0.4 * np.ptp(lightness(frames, CHEEK))


def test_the_outline_follows_a_moving_person_with_no_halo():
    frames = hand_held(sitter(0.15), 1)
    wall = cv2.erode(np.uint8(frames[-1].min(-1) > 200), np.ones((7, 7), np.uint8)) > 0
    assert np.percentile((np.int16(play("exposure", frames)[-1]) - frames[-1])[wall], 99) < 5


def test_a_screens_colour_comes_off_a_moving_persons_face():
    frames, truth = (hand_held(sitter(light), 0.7, sway=0.005) for light in (GREEN, 1.0))
    face, collar = (
        [moved(each[-1], 0, zoom=0.8) for each in (frames, play("webcam", frames), truth)] for _ in "ab"
    )
    errors = [np.abs(lab(each) - lab(face[2]))[CHEEK][..., 1:].mean() for each in face[:2]]
    assert errors[1] < 0.5 * errors[0]
    assert (
        np.abs(lab(collar[1]) - lab(collar[2]))[COLLAR][..., 1:].mean()
        < np.abs(lab(collar[0]) - lab(collar[2]))[COLLAR][..., 1:].mean()
    )


def test_a_face_that_lacks_a_little_in_a_low_key_picture_is_not_burnt_out():
    image = sitter(0.45)
    image[:, :70] = image[:, 155:] = image[125:] = 8
    image[(sitter(1.0) == sitter(0.5)).all(-1)] = 8
    cheek = lightness(play("exposure", [image]), CHEEK)[0]
    assert lightness([image], CHEEK)[0] - 1 < cheek < lightness([sitter(1.0)], CHEEK)[0] + 2


def test_a_face_whose_size_wavers_does_not_pop_the_room(monkeypatch):
    sizes = itertools.cycle([1, 0.5])

    def wavering(skin):
        return [replace(box, area=box.area * next(sizes)) for box in find_faces(skin)]

    monkeypatch.setattr(crowd, "find_faces", wavering)
    monkeypatch.setattr(crowd, "TUNING", replace(crowd.TUNING, small=0.02))
    monkeypatch.setattr(lighting, "survey", lambda *_: np.array([0.6, 3, 3]))  # for a subject with no face
    frames = hand_held(lit(WOMAN, 0.8), 2, sway=0.02)
    assert np.abs(np.diff(lightness(play("exposure", frames)) - lightness(frames))).max() < 2


def test_two_dark_frames_leave_no_mark_on_a_well_lit_person():
    frames = hand_held(WOMAN, 1.2, sway=0.005)
    shown = play("webcam", relit(frames, lambda time: 0.1 if 0.79 < time < 0.85 else 1))
    assert apart(shown[26:], frames[26:]).max() < 1.5


def lift_of(image, part, **settings):
    frames = hand_held(image, 0.2, sway=0.002)
    return (lightness(play("exposure", frames, **settings), part) - lightness(frames, part))[-1]


def test_a_face_that_is_within_the_error_of_good_light_is_left_alone():
    frames = hand_held(sitter(0.6), 0.3, sway=0.005)
    assert apart(play("exposure", frames), frames).max() < 0.5


def test_nearly_grey_film_gets_no_colour():
    grey = np.dstack([sitter(1.0)[..., 1]] * 3)
    grey[..., 2] = np.minimum(grey[..., 2], 253) + 2
    assert np.abs(lab(play("exposure", hand_held(grey, 0.2), subject_color=1)[-1])[CHEEK][..., 1:]).mean() < 2


def test_a_slight_cast_is_removed_if_pale_things_show_it_too():
    frames = hand_held(lit(sitter(0.9), (1, 0.9, 0.75)), 0.2, sway=0.002)
    assert apart(play("exposure", frames, subject_color=1), frames).max() > 1


def test_a_lamp_on_part_of_a_face_does_not_jolt_the_rest():
    beam = np.exp(-((np.hypot(*(np.indices((256, 256)).T - (72, 112)).T) / 22) ** 4))[..., None]
    frames = relit([sitter(0.12)] * 20, lambda time: 1 + 2 * beam * (time > 0.3))
    assert np.abs(np.diff(lightness(play("exposure", frames), np.s_[38:46, 100:124]))).max() < 8


def test_a_bright_patch_on_a_dim_face_is_not_burnt_out():
    image = sitter(0.1)
    image[58:63, 98:110] = lit(WOMAN, 0.8)[58:63, 98:110]
    assert lift_of(image, np.s_[48:56, 115:125]) < 3


def test_haze_on_a_person_is_not_thickened():
    assert (
        lift_of(
            from_unit(encode(0.8 * decode(sitter(0.12)) + np.float32(0.06)), np.uint8), np.s_[120:140, 90:120]
        )
        < 3
    )


def test_a_room_that_can_take_it_shares_the_lift():
    assert lift_of(lit(sitter(0.2), 0.6), WALL) > 6


def test_wall_that_the_outline_takes_in_does_not_glow(monkeypatch):
    def too_wide(*inputs):
        maps = find_maps(*inputs)
        return replace(maps, things=cv2.dilate(maps.things, np.ones((5, 5))))

    monkeypatch.setattr(watcher, "find_maps", too_wide)
    is_wall = (sitter(1.0) == sitter(0.5)).all(-1) & (sitter(1.0).min(-1) > 200)
    frames, walls = (
        hand_held(each, 0.2, sway=0.002) for each in (lit(sitter(0.15), 0.8), 255 * np.uint8(is_wall))
    )
    lifts = (lab(play("exposure", frames)[-1]) - lab(frames[-1]))[cv2.erode(walls[-1], None) > 250][:, 0]
    assert np.percentile(lifts, 98) - np.median(lifts) < 2


def test_two_people_keep_their_own_corrections_in_a_quick_pan():
    wall = sitter(1.0)[:, -40:].repeat(10, 1)
    view = np.hstack([wall, sitter(1.0)[:, :200], sitter(0.15), wall])
    frames = [view[:, 380 - 9 * n :][:, :700] for n in range(30)]
    given, shown = (
        [each[:, 20 + 9 * n :] for n, each in enumerate(clip)] for clip in (frames, play("exposure", frames))
    )
    assert np.abs(lightness(shown, CHEEK) - lightness(given, CHEEK)).max() < 2
    assert np.ptp(lightness(second(shown), CHEEK)) < 8
