import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.transfer import decode, encode
from realtime.methods.balance.walls import wall_colors
from realtime.support.arrays import from_unit
from tests.helpers.footage import lab, lit, play
from tests.helpers.pictures import photo

CYAN, GREEN = (0.79, 1, 0.97), (0.9, 1, 0.86)
WALL = np.s_[20:60, 10:60]


def room(paint=(1, 1, 1), shirt=(0.6, 0.25, 0.02)):
    """A woman in a jumper, before a wall that the light falls off across."""
    light = np.linspace(0.4, 0.58, 320)[None, :, None] * np.linspace(0.9, 1, 240)[:, None, None] * paint
    light *= np.random.default_rng(0).normal(1, 0.01, (240, 320, 1))
    light[130:, 100:220] = np.multiply(shirt, np.linspace(0.8, 1, 120)[:, None])
    light[40:130, 125:195] = decode(photo("astronaut", (256, 256))[15:105, 78:148])
    return from_unit(encode(np.float32(light)), np.uint8)


def chroma(image):
    return np.linalg.norm(lab(image)[WALL][..., 1:].mean((0, 1)))


@pytest.mark.parametrize("cast", [CYAN, GREEN])
def test_a_webcams_cast_comes_off_a_white_wall(cast):
    frame = lit(room(), cast)
    assert chroma(frame) > 6 and chroma(play("webcam", [frame])[0]) < 2


@pytest.mark.parametrize(
    "frame",
    [room((0.3, 1, 0.8)), room((0.8, 0.86, 1)), room((1, 0.92, 0.78)), room(CYAN, shirt=(0.7, 0.7, 0.7))],
    ids=["vivid", "pale blue", "cream", "behind a white shirt"],
)
def test_paint_is_left_to_the_network(frame):
    np.testing.assert_array_equal(play("balance", [frame], white_walls=True), play("balance", [frame]))


def test_it_can_be_turned_off_while_running():
    frame, pipeline = lit(room(), CYAN), Pipeline("balance", settings={"white_walls": True})
    on = pipeline.process(frame).image
    pipeline.update({"white_walls": False})
    np.testing.assert_array_equal(off := pipeline.process(frame).image, play("balance", [frame])[0])
    assert chroma(on) < chroma(off)


@pytest.mark.parametrize("level", [0, 255])
def test_a_picture_with_no_walls_to_read_is_no_error(level):
    frame = np.full((64, 64, 3), level, np.uint8)
    frame[:4, :4] = 128
    assert np.abs(np.int16(play("balance", [frame], white_walls=True)[0]) - frame).max() <= 1


def test_a_picture_of_one_level_is_all_wall():
    for level in np.linspace(0.2, 0.8, 40, dtype=np.float32):
        assert np.isfinite(wall_colors(np.full((32, 32, 3), level))).all()
