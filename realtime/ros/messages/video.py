"""Topics that hold an H.264 or H.265 stream, a frame to a message."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
import numpy as np

from realtime.media.frame import Frame
from realtime.media.video.packing import Packer
from realtime.media.video.storage import choose_storage
from realtime.media.video.unpacking import Unpacker
from realtime.media.video_formats import CODECS, CONTAINERS, EncoderOptions
from realtime.media.video_frame import VideoFrame
from realtime.ros.messages.compressed import Compression
from realtime.support.arrays import MAX_PIXELS
from realtime.support.errors import FrameError

_NO_DELAY = {"tune": "zerolatency", "forced-idr": "1", "g": "600"}  # each frame comes out as it goes in


class StreamDecoder:
    def __init__(self, codec: str, name: str) -> None:
        self._decoder = av.CodecContext.create(codec, "r")
        self._decoder.thread_count, self._decoder.options = 1, {"max_pixels": str(MAX_PIXELS)}
        self._unpacker = Unpacker(name, None)

    @property
    def holds_back(self) -> bool:
        """Whether frames come out later than they go in, as with B-frames."""
        return bool(self._decoder.has_b_frames)

    def __call__(self, data: Any | None) -> Iterator[tuple[VideoFrame, bool]]:
        """The frames that are ready, and whether each is a key frame. None ends the stream."""
        try:
            frames = (
                self._decoder.decode(None if data is None else av.Packet(bytes(data)))
                if data is None or len(data)
                else []
            )
        except av.FFmpegError:
            raise FrameError("a frame of its video cannot be decoded") from None
        return iter(
            [(self._unpacker.unpack(frame, 0.0, 0.0, None), bool(frame.key_frame)) for frame in frames]
        )


class StreamEncoder:
    """With a key frame wherever the source had one, each with the headers that a player needs to start."""

    def __init__(self, codec: str, name: str, rate: float, compression: Compression) -> None:
        self._codec, self._name, self._rate = (
            CODECS[codec],
            name,
            Fraction(rate).limit_denominator(1001) or Fraction(1),
        )
        self._options = EncoderOptions(quality=compression.quality, lossless=compression.lossless)
        self._shape: tuple[int, ...] = ()
        self._count = 0

    def _start(self, first: Frame) -> None:
        storage = choose_storage(
            first, CONTAINERS[".ts"], self._codec, lossless=self._options.lossless, name=self._name
        )
        self._packer, self._shape = Packer(storage, self._name), first.image.shape[:2]
        encoder = self._encoder = av.CodecContext.create(storage.encoder, "w")
        (encoder.height, encoder.width), encoder.pix_fmt = storage.shape, storage.format
        encoder.time_base, encoder.framerate, encoder.thread_count = 1 / self._rate, self._rate, 1
        encoder.options = self._codec.settings(self._options) | _NO_DELAY
        self._packer.tag(encoder)

    def __call__(self, frame: Frame, is_key: bool) -> Any:
        try:
            if frame.image.shape[:2] != self._shape:
                self._start(frame)
            packed = self._packer.pack(frame)
            packed.pts, packed.time_base, self._count = self._count, 1 / self._rate, self._count + 1
            packed.pict_type = av.video.frame.PictureType.I if is_key else av.video.frame.PictureType.NONE
            return np.frombuffer(b"".join(map(bytes, self._encoder.encode(packed))), np.uint8)
        except av.FFmpegError as error:
            raise FrameError(f"{self._codec.name} refuses its frames ({error.strerror})") from None
