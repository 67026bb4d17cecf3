"""The process that encodes a broadcast and connects to its receiver, since PyAV holds the GIL to connect.

It reads a `Plan` as a line of JSON, and then a `STAMP` and a yuv420p picture for each frame. On standard
error it writes `CONNECTED`, or the reason that it failed.
"""

import errno
import json
import struct
import sys
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, BinaryIO, NamedTuple

import av
import numpy as np

from realtime.color.video_tags import assumed_matrix
from realtime.media.video.certificates import certificate_advice, is_secure, tls_options
from realtime.media.video.ffmpeg import open_container

CONNECTED = "progress=continue"  # as the ffmpeg program says it
STAMP = struct.Struct("<d")  # seconds
PATIENCE_SECONDS = 5.0
STANDARD_OUTPUT = "pipe:1"
_TICK = Fraction(1, 90000)
_DATAGRAM = "1316"  # seven packets of a transport stream, which fit any network
_SOUND_RATE, _SOUND_RUN = 44100, 1024


class Plan(NamedTuple):
    url: str
    height: int
    width: int
    frame_rate: float
    bits: int  # a second
    verifies: bool


def _frames(plan: Plan, given: BinaryIO) -> Iterator[av.VideoFrame]:
    size, last = STAMP.size + plan.height * plan.width * 3 // 2, -90
    while len(data := given.read(size)) == size:
        planes = np.frombuffer(data, np.uint8, offset=STAMP.size).reshape(-1, plan.width)
        frame = av.VideoFrame.from_ndarray(planes, "yuv420p")
        last = frame.pts = max(round(STAMP.unpack_from(data)[0] / _TICK), last + 90)
        frame.time_base = _TICK
        yield frame


def _picture_track(container: Any, plan: Plan) -> Any:
    rate = Fraction(plan.frame_rate).limit_denominator(1001)
    settings = {"preset": "veryfast", "tune": "zerolatency", "g": str(max(round(rate), 1))}
    settings |= dict.fromkeys(("b", "maxrate", "bufsize"), str(plan.bits))
    track = container.add_stream("libx264", rate, settings, time_base=_TICK)
    context = track.codec_context
    context.height, context.width, context.pix_fmt = plan.height, plan.width, "yuv420p"
    context.colorspace, context.color_range = assumed_matrix(plan.height, plan.width), 1
    return track


def _silence(start: int) -> av.AudioFrame:
    frame = av.AudioFrame.from_ndarray(np.zeros((2, _SOUND_RUN), np.float32), "fltp", "stereo")
    frame.sample_rate, frame.pts, frame.time_base = _SOUND_RATE, start, Fraction(1, _SOUND_RATE)
    return frame


def _send(plan: Plan, given: BinaryIO) -> None:
    is_rtmp = plan.url.lower().startswith("rtmp")
    options = {"flush_packets": "1", "rw_timeout": str(round(1e6 * PATIENCE_SECONDS))}
    options |= {"flvflags": "no_duration_filesize"} if is_rtmp else {"pkt_size": _DATAGRAM}
    options |= tls_options(verifies=plan.verifies)
    with open_container(
        plan.url, "w", "flv" if is_rtmp else "mpegts", container_options=options
    ) as container:
        pictures, samples = _picture_track(container, plan), 0
        # YouTube shows nothing of a stream that has no sound.
        sound = container.add_stream("aac", _SOUND_RATE, layout="stereo") if is_rtmp else None
        container.start_encoding()
        if plan.url != STANDARD_OUTPUT:
            print(CONNECTED, file=sys.stderr, flush=True)
        for frame in _frames(plan, given):
            while sound and samples <= frame.time * _SOUND_RATE + 2 * _SOUND_RUN:
                container.mux(sound.encode(_silence(samples)))
                samples += _SOUND_RUN
            container.mux(pictures.encode(frame))


if __name__ == "__main__":
    asked = Plan(*json.loads(sys.stdin.buffer.readline()))
    try:
        _send(asked, sys.stdin.buffer)
    except (av.FFmpegError, OSError) as error:
        is_doubted = error.errno == errno.EIO and asked.verifies and is_secure(asked.url)
        sys.exit(certificate_advice("outputs") if is_doubted else error.strerror)
