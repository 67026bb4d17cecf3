import numpy as np
import pytest
from PIL import Image

import realtime
from realtime.media.frame import Frame
from realtime.media.video.writer import write_video
from tests.helpers.footage import apart
from tests.helpers.pictures import photo
from tests.helpers.sitter import sitter

OFF = {"strength": 0}


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize("rotate", [0, 90, 180, 270, -90])
def test_a_still_turns_clockwise_and_is_then_mirrored_with_its_alpha(tmp_path, rotate, mirror):
    image = np.dstack([photo(size=(48, 32)), photo("coffee", (48, 32))[..., 0]])
    Image.fromarray(image).save(tmp_path / "in.png")
    realtime.convert(tmp_path / "in.png", tmp_path / "out.png", settings=OFF, rotate=rotate, mirror=mirror)
    wanted = np.rot90(image, -rotate // 90)[:, :: -1 if mirror else 1]
    np.testing.assert_array_equal(Image.open(tmp_path / "out.png"), wanted)


def test_a_sideways_camera_is_corrected_as_an_upright_one(evenlight, tmp_path):
    for name, turns in (("upright", 0), ("sideways", 1)):
        Image.fromarray(np.rot90(sitter(0.15), turns)).save(tmp_path / f"{name}.png")
        arguments = "-o", tmp_path / f"{name}-lit.png", "-p", "webcam", "--rotate", 90 * turns
        assert evenlight("convert", tmp_path / f"{name}.png", *arguments).status == 0
    np.testing.assert_array_equal(*(Image.open(path) for path in tmp_path.glob("*-lit.png")))


@pytest.mark.parametrize(
    "command", [["convert", "-o"], ["live", "--no-window", "--loop", "--frames", 3, "--record"]]
)
def test_video_turns_too(evenlight, tmp_path, command):
    image = photo(size=(96, 64))
    with write_video(tmp_path / "in.mp4", rate=10, overwrite=False) as video:
        for index in range(3):
            video.write(Frame(image, index / 10))
    flags = "--rotate", 90, "--mirror", "--set", "strength=0"
    assert evenlight(*command, tmp_path / "out.mp4", tmp_path / "in.mp4", *flags).status == 0
    frames = [frame.image for frame in realtime.frames(tmp_path / "out.mp4")]
    assert frames[0].shape == (96, 64, 3) and apart(frames[:1], [image.swapaxes(0, 1)])[0] < 4


@pytest.mark.parametrize("command", [["convert", "-o", "out.png"], ["live", "--no-window"]])
def test_another_angle_is_refused(evenlight, command):
    outcome = evenlight(*command, "in.png", "--rotate", 45)
    assert outcome.status == 2 and "90, 180 or 270" in outcome.stderr
