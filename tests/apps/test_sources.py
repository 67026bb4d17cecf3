import numpy as np
import pytest
from PIL import Image

from realtime.apps.sources import read_frames
from realtime.support.errors import ConfigError
from tests.helpers.media import H264, make_video, shown


def test_a_video_gives_rgb_frames_with_their_times(tmp_path):
    source = make_video(tmp_path / "in.mp4", *H264, "-pix_fmt", "yuv444p")
    frames = list(read_frames(source))
    assert [frame.timestamp for frame in frames] == pytest.approx(np.arange(10) / 10)
    assert np.abs(np.stack([frame.image for frame in frames]) - shown(source)).max() <= 1


@pytest.mark.parametrize(("name", "levels"), [("", [2, 10]), ("%03d.png", [2, 10]), ("10.png", [10])])
def test_a_folder_a_pattern_or_one_picture(tmp_path, name, levels):
    for level in (10, 2):
        Image.new("L", (4, 4), level).save(tmp_path / f"{level}.png")
    assert [frame.image[0, 0, 0] for frame in read_frames(tmp_path / name)] == levels


def test_damage_gets_a_notice(tmp_path, caplog):
    source = make_video(tmp_path / "in.mkv", seconds=4)
    source.write_bytes(source.read_bytes()[: source.stat().st_size * 2 // 3])
    assert 0 < len(list(read_frames(source))) < 40
    assert "are missing" in caplog.text


@pytest.mark.parametrize("name", ["absent.mp4", "absent%d.png", ""])
def test_nothing_to_read(tmp_path, name):
    with pytest.raises(ConfigError, match=r"there (is|are) no"):
        next(read_frames(tmp_path / name))
