"""Maps move with the picture, and nothing flashes."""

import cv2
import numpy as np
import pytest

from realtime.methods.scene import watcher
from realtime.methods.scene.network import Maps, find_maps
from realtime.methods.stage import FrameView
from realtime.methods.timeline.schedule import Schedule
from realtime.methods.timeline.timeline import Timeline
from realtime.render.cpu.image import CpuImage
from tests.helpers.footage import hand_held, lab, lightness, lit, moved, play
from tests.helpers.pictures import photo
from tests.helpers.shadow_scenes import gravel, paving

SCENE = gravel((180, 320))
PLACES = [0.006 * n - 0.06 for n in range(20)]


def test_a_network_that_changes_its_mind_makes_no_flash(monkeypatch):
    runs = []

    def fickle(*inputs):
        runs.append(maps := find_maps(*inputs))
        return Maps(maps.shadow_odds - 50 * (len(runs) % 3 == 0), maps.things, maps.people, maps.faces)

    monkeypatch.setattr(watcher, "find_maps", fickle)
    shown = play("shadow-free", [moved(SCENE.image, place) for place in PLACES])
    shade = lightness(
        [moved(frame, -place, zoom=1) for frame, place in zip(shown, PLACES, strict=True)],
        np.s_[70:110, 125:155],
    )
    assert len(runs) > 3 and np.abs(np.diff(shade)).max() < 4


def test_a_pan_leaves_no_trail_or_halo():
    frames = [moved(SCENE.image, 2 * place) for place in PLACES]
    shown, alone = play("shadow-free", frames, smoothing=2)[-1], play("shadow-free", frames[-1:])[0]
    assert np.percentile(np.abs(cv2.blur(np.float32(shown) - alone, (5, 5))), 99) < 12


def crossing(count=45, gain=lambda index: 1):
    """A shadow too dark and sharp for the networks enters a view that has been seen without it."""
    scenes = [paving((135, 240), centre=min(-0.8 + 0.04 * n, 0.5), penumbra=5) for n in range(count)]
    return scenes, [lit(scene.image, gain(index)) for index, scene in enumerate(scenes)]


def test_a_fixed_camera_relights_a_shadow_from_the_ground_that_it_remembers():
    scenes, frames = crossing()
    shaded = scenes[-1].cover > 0.1
    remembered, alone = (
        scenes[-1].error(play("shadow-free", each)[-1])[shaded].mean() for each in (frames, frames[-1:])
    )
    assert remembered < min(3, 0.5 * alone)


def test_the_remembered_ground_follows_the_cameras_exposure():
    scenes, frames = crossing(gain=lambda index: 0.6 if index > 35 else 1)
    truth = lit(paving((135, 240), centre=-1).image, 0.6)
    assert np.abs(np.float32(play("shadow-free", frames)[-1]) - truth)[scenes[-1].cover > 0.1].mean() < 4


def test_a_shadow_that_lingers_does_not_become_the_ground():
    scenes, frames = crossing(70)
    assert scenes[-1].error(play("shadow-free", frames, 8)[-1])[scenes[-1].cover > 0.9].mean() < 3


@pytest.mark.parametrize("speed", [0.0003, 0.004])
def test_the_ground_is_not_painted_back_when_the_camera_creeps(speed):
    view = gravel((135, 240)).image
    view[:, 120:] = lit(view[:, 120:], photo("coffee", (120, 135)) / 200 + 0.2)
    frames = [moved(view, speed * n) for n in range(60)]
    shown, alone = play("shadow-free", frames, 15)[-1], play("shadow-free", frames[-1:])[0]
    assert (
        np.corrcoef(*(cv2.Laplacian(each[..., 1], cv2.CV_32F).ravel() for each in (shown, alone)))[0, 1]
        > 0.95
    )


def test_a_walker_in_dark_clothes_is_spared_where_the_network_also_sees_shadow(monkeypatch):
    def with_a_walker(*inputs):
        maps = find_maps(*inputs)
        things = np.float32(cv2.dilate(maps.shadow_odds[::2, ::2], np.ones((5, 5))) > 0)
        return Maps(maps.shadow_odds, things, things, maps.faces)

    frames = [moved(SCENE.image, place) for place in PLACES[:8]]
    assert lightness(play("shadow-free", frames))[-1] > lightness(frames)[-1] + 3
    monkeypatch.setattr(watcher, "find_maps", with_a_walker)
    assert np.abs(lightness(play("shadow-free", frames)) - lightness(frames)).max() < 0.3


def test_a_shadow_that_the_network_loses_for_good_goes_at_a_bounded_pace(monkeypatch):
    runs = []

    def forgetful(*inputs):
        runs.append(maps := find_maps(*inputs))
        return Maps(maps.shadow_odds - 50 * (len(runs) > 2), maps.things, maps.people, maps.faces)

    monkeypatch.setattr(watcher, "find_maps", forgetful)
    shown = play("shadow-free", [moved(SCENE.image, place) for place in PLACES], 12)
    still = [moved(frame, -place, zoom=1) for frame, place in zip(shown, PLACES, strict=True)]
    assert 1 < np.abs(np.diff(lightness(still, np.s_[70:110, 125:155]))).max() < 6.5


def test_a_narrow_lit_gap_is_lifted_less_than_the_shadow_round_it():
    scene = gravel()
    scene.cover[60:200, 210:213] = 0
    frames = [moved(scene.image, 0.0005 * n, zoom=1) for n in range(2)]
    lift = lab(play("shadow-free", frames)[-1]) - lab(frames[-1])
    assert lift[80:180, 210:213, 0].mean() < 23 < lift[80:180, 180:200, 0].mean()


def test_a_view_that_stays_much_the_same_is_read_half_as_often():
    def readings(sway):
        schedule, timeline, times = Schedule(), Timeline(), []
        for index, frame in enumerate(hand_held(photo(size=(192, 128)), 4, sway=sway)):
            image = CpuImage(frame, "srgb", "rgb")
            view = FrameView(image, timeline.advance(image, index / 30))
            schedule.update(view, lambda index=index: times.append(index) or list, 0.4)
        return np.diff(times)

    calm = readings(0.001)
    assert set(readings(0.1)) == {12} and calm[0] == 12 and calm[1:].min() >= 24
