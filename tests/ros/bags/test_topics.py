"""The right topics are corrected, and each one's fate is told."""

from fractions import Fraction
from types import SimpleNamespace

import av
import cv2
import numpy as np
import pytest

from realtime import Pipeline
from tests.helpers.bags import camera, contents, lit, make_bag
from tests.helpers.media import QUICK, ffmpeg, frame_times
from tests.helpers.messages import raw_message

SIZE = 96, 64


def encoded(codec, *, foxglove=True, **options):
    encoder = av.CodecContext.create({"h264": "libx264", "h265": "libx265"}[codec], "w")
    encoder.width, encoder.height, encoder.pix_fmt, encoder.time_base = *SIZE, "yuv420p", Fraction(1, 20)
    encoder.options = {"crf": "10", "g": "6", "sc_threshold": "0", "x265-params": "log-level=none", **options}
    frames = [av.VideoFrame.from_ndarray(lit(3 * number, size=SIZE), "rgb24") for number in range(12)]
    packets = [packet for frame in [*frames, None] for packet in encoder.encode(frame)]
    extra = {"frame_id": "optical"} if foxglove else {}
    return [
        SimpleNamespace(format=codec, data=np.frombuffer(bytes(each), np.uint8), **extra) for each in packets
    ]


def played(messages, codec):
    stream = b"".join(each.data.tobytes() for each in messages)
    data = ffmpeg(
        "-f",
        codec.replace("h265", "hevc"),
        "-i",
        "-",
        "-f",
        "rawvideo",
        "-pix_fmt",
        "rgb24",
        "-",
        given=stream,
    )
    return np.frombuffer(data, np.uint8).reshape(-1, *SIZE[::-1], 3)


@pytest.fixture
def corrected(evenlight, tmp_path):
    def call(kind, topics, *options):
        source = make_bag(tmp_path, kind, topics)
        outcome = evenlight("convert", source, "-o", source.with_stem("out"), *QUICK, *options)
        assert outcome.status == 0, outcome.stderr
        return contents(source), contents(source.with_stem("out")), outcome.stderr

    return call


@pytest.mark.parametrize(
    ("kind", "codec", "options"),
    [
        ("mcap", "h264", {"tune": "zerolatency"}),
        ("ros1", "h265", {"tune": "zerolatency"}),
        ("sqlite", "h264", {"bf": "2", "b_strategy": "0", "foxglove": False}),
    ],
)
def test_a_video_topic_is_corrected_a_frame_to_a_message(corrected, kind, codec, options):
    before, after, notices = corrected(kind, {"/front": encoded(codec, **options)}, "--quality", 100)
    assert [each[:2] for each in after.messages] == [each[:2] for each in before.messages]
    assert after.on("/wheels") == before.on("/wheels") and "/front is corrected: 12 pictures" in notices
    pipeline = Pipeline("gray-world")
    wanted = [pipeline.process(frame).image for frame in played(before.images("/front"), codec)]
    error = np.int16(played(after.images("/front"), codec)) - wanted
    in_blocks = error.reshape(12, 8, 8, 12, 8, 3).mean((2, 4))  # 4:2:0 loses the colour of single pixels
    assert np.abs(in_blocks).mean() < 2
    assert len(played(after.images("/front")[6:], codec)) == 6  # a player can still start at the key frame


def test_a_recording_that_starts_between_key_frames(corrected, evenlight, tmp_path):
    _, after, notices = corrected("mcap", {"/front": encoded("h264", tune="zerolatency")[3:]})
    assert "6 pictures; 3 messages that gave none are copied" in notices
    assert len(played(after.images("/front")[3:], "h264")) == 6
    assert evenlight("convert", tmp_path / "run", "-o", tmp_path / "front.mp4", *QUICK).status == 0
    assert np.diff(frame_times(tmp_path / "front.mp4")) == pytest.approx([0.05] * 5, abs=1e-3)


def test_labels_and_depth_are_left_alone_and_every_fate_is_told(corrected):
    classes = np.uint8([[70, 130, 180], [128, 64, 128], [220, 20, 60]])[lit(0, size=SIZE)[..., 0] // 86]
    topics = {
        "/depth_camera/color/image_raw": camera(3),
        "/camera/semantic_segmentation": camera(3),
        "/camera/depth/image_colorized": camera(3),
        "/net/output": [raw_message(classes, "rgb8")] * 3,
    }
    before, after, notices = corrected("mcap", topics)
    assert [name for name in topics if after.on(name) != before.on(name)] == ["/depth_camera/color/image_raw"]
    assert "/depth_camera/color/image_raw is corrected: 3 pictures" in notices
    assert notices.count("is not corrected: it seems to hold") == 3


def test_a_topic_that_is_named_in_full_is_corrected_all_the_same(corrected):
    before, after, _ = corrected(
        "mcap", {"/mask_detector/input": camera(3)}, "--topic", "/mask_detector/input"
    )
    assert after.on("/mask_detector/input") != before.on("/mask_detector/input")


def test_nv12_is_corrected(corrected):
    image = lit(0, size=SIZE)
    planes = cv2.cvtColor(image, cv2.COLOR_RGB2YUV_I420)
    data = np.r_[planes[:64].ravel(), planes[64:].reshape(2, -1).T.ravel()]
    message = SimpleNamespace(height=64, width=96, encoding="nv12", is_bigendian=0, step=96, data=data)
    (out,) = corrected("mcap", {"/cam/image": [message]})[1].images()
    assert out.encoding == "rgb8"
    wanted = Pipeline("gray-world").process(cv2.cvtColor(planes, cv2.COLOR_YUV2RGB_I420)).image
    np.testing.assert_array_equal(out.data.reshape(image.shape), wanted)


def test_twelve_bits_in_sixteen_stay_twelve(corrected):
    deep = np.uint16(lit(0)) * 257
    (out,) = corrected("mcap", {"/cam/image": [raw_message(deep >> 4, "rgb16")]}, "--set", "bits=12")[
        1
    ].images()
    wanted = Pipeline("gray-world").process(deep).image >> 4
    assert np.abs(out.data.view("<u2").reshape(deep.shape).astype(int) - wanted).max() <= 2
