import numpy as np
import pytest
from PIL import Image

import realtime
from realtime.color import curves
from realtime.color.transfer import decode
from realtime.support.arrays import from_unit, to_unit
from tests.helpers.media import decoded, ffmpeg, picture_stream, probe
from tests.helpers.pictures import photo

LIGHT = decode(photo("coffee", (192, 128)))
MASTERING = (
    "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=900,300"
)
TRANSFERS = {"smpte2084": curves.pq, "arib-std-b67": curves.hlg}
SIGNALS = np.linspace(0, 1, 4096)


def signal_of(light, curve):
    light = light @ np.linalg.inv(curve.to_bt709).T
    return from_unit(np.float32(np.interp(light, curve.to_light(SIGNALS), SIGNALS)), np.uint16)


def hdr_video(path, transfer, light):
    signal = signal_of(light, curves.Curve(TRANSFERS[transfer], curves.BT2020_PRIMARIES))
    given = "-f", "rawvideo", "-pix_fmt", "rgb48le", "-s", "192x128", "-r", 10, "-i", "-"
    tags = "-colorspace", "bt2020nc", "-color_primaries", "bt2020", "-color_trc", transfer
    coding = (
        "-c:v",
        "libx265",
        "-x265-params",
        f"log-level=none:{MASTERING}",
        "-crf",
        8,
        "-pix_fmt",
        "yuv420p10le",
    )
    ffmpeg(*given, "-vf", "scale=out_color_matrix=bt2020", *coding, *tags, path, given=signal.tobytes() * 3)
    return path


def light_in(path, transfer):
    signal = decoded(path, "rgb48le", "-sws_flags", "accurate_rnd+full_chroma_int") / 65535
    return TRANSFERS[transfer](signal).reshape(-1, 128, 192, 3)[0]


def side_data(path):
    frame = probe(path, "-show_frames", "-read_intervals", "%+#1")["frames"][0]
    return [
        each for each in frame["side_data_list"] if "Mastering" in str(each) or "light level" in str(each)
    ]


@pytest.mark.parametrize("transfer", TRANSFERS)
def test_hdr_keeps_its_tags_and_at_no_strength_its_picture(tmp_path, transfer):
    source = hdr_video(tmp_path / "in.mp4", transfer, 3 * LIGHT)
    (target,) = realtime.convert(
        source, tmp_path / "out.mp4", keep_hdr=True, lossless=True, settings={"strength": 0}
    )
    keys = "codec_name", "pix_fmt", "color_transfer", "color_primaries", "color_space"
    assert [picture_stream(target)[key] for key in keys] == [picture_stream(source)[key] for key in keys]
    assert len(side_data(source)) == 2 and side_data(target) == side_data(source)
    assert np.abs(decoded(target, "yuv420p10le") - decoded(source, "yuv420p10le")).max() <= 1


@pytest.mark.parametrize("transfer", TRANSFERS)
def test_hdr_is_corrected_in_linear_light_and_keeps_its_highlights(tmp_path, transfer):
    lamp = np.float32([1, 0.7, 0.4])
    light = LIGHT.mean(-1, keepdims=True) * lamp
    light[:32, :32] = 3 * lamp
    source = hdr_video(tmp_path / "in.mp4", transfer, light)
    (target,) = realtime.convert(
        source, tmp_path / "out.mp4", keep_hdr=True, quality=100, settings={"light": lamp.tolist()}
    )
    result = light_in(target, transfer)
    for part in (result[40:].mean((0, 1)), result[4:28, 4:28].mean((0, 1))):
        assert part.max() / part.min() < 1.08
    assert result[4:28, 4:28].mean() > 2


def test_the_notice_about_tone_mapping_names_the_flag(tmp_path, convert):
    assert "--keep-hdr" in convert(hdr_video(tmp_path / "in.mp4", "arib-std-b67", LIGHT), "out.mp4")[1]


@pytest.mark.parametrize("name", curves.LOG_CURVES)
def test_log_that_is_right_stays_and_log_that_is_dark_is_lifted_as_log(tmp_path, name):
    curve, stops = curves.log_curve(name), []
    for scale in (1, 1 / 8):
        Image.fromarray(from_unit(to_unit(signal_of(scale * LIGHT, curve)), np.uint8)).save(
            tmp_path / "in.png"
        )
        (target,) = realtime.convert(
            tmp_path / "in.png", tmp_path / "out.png", "exposure", curve=name, overwrite=True
        )
        light = curve.to_light(np.asarray(Image.open(target)) / 255) @ curve.to_bt709.T
        stops.append(np.log2(light.mean() / LIGHT.mean()))
    assert np.abs(stops).max() < 0.5
