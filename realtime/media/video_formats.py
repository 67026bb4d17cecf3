"""The containers and codecs on offer, and how quality and speed translate for each."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from realtime.support.errors import ConfigError, nearest_choice

SPEEDS = ("ultrafast", "veryfast", "fast", "medium", "slow")
DEFAULT_QUALITY, DEFAULT_SPEED = 80, "veryfast"

Options = dict[str, str]


@dataclass(frozen=True)
class EncoderOptions:
    codec: str | None = None  # the container's usual one
    quality: int | None = None  # 0..100
    lossless: bool = False
    speed: str = DEFAULT_SPEED
    threads: int = 0  # as many as there are cores


@dataclass(frozen=True)
class Codec:
    name: str
    encoder: str
    lossy: Callable[[int], Options] | None  # by quality
    lossless: Options | None = None
    speeds: tuple[str, tuple] | None = None  # the option, and its value for each of SPEEDS
    always: tuple[tuple[str, str], ...] = ()
    odd_sizes: bool = True  # with subsampled chroma
    fields: bool = False  # it can store interlaced frames

    def settings(self, options: EncoderOptions) -> Options:
        quality = DEFAULT_QUALITY if options.quality is None else options.quality
        rate = self.lossy(quality) if self.lossy and not options.lossless else self.lossless
        speed = {self.speeds[0]: str(self.speeds[1][SPEEDS.index(options.speed)])} if self.speeds else {}
        return {**dict(self.always), **(rate or {}), **speed}


def _crf(worst: float, best: float) -> Callable[[int], Options]:
    return lambda quality: {"crf": str(round(worst + (best - worst) * quality / 100))}


def _quantiser(quality: int) -> Options:
    step = str(min(round(1.25 * 2 ** ((100 - quality) / 20)), 31))
    return {"qmin": step, "qmax": step, "b": "500M"}


# Without this, x264's result depends on the processor, and with AVX-512 it varies from run to run.
_REPEATABLE = (("x264-params", "cpu-independent=1"),)
CODECS = {
    codec.name: codec
    for codec in (
        Codec(
            "h264",
            "libx264",
            _crf(50, 10),
            {"qp": "0"},
            ("preset", SPEEDS),
            _REPEATABLE,
            odd_sizes=False,
            fields=True,
        ),
        Codec(
            "hevc",
            "libx265",
            _crf(51, 11),
            {"x265-params": "log-level=none:lossless=1"},
            ("preset", SPEEDS),
            (("x265-params", "log-level=none"),),
            odd_sizes=False,
        ),
        Codec(
            "vp9",
            "libvpx-vp9",
            _crf(63, 13),
            {"lossless": "1"},
            ("cpu-used", (5, 5, 4, 3, 1)),
            (("row-mt", "1"),),
        ),
        Codec("av1", "libsvtav1", _crf(63, 13), None, ("preset", (12, 10, 9, 8, 5))),
        Codec("prores", "prores_ks", lambda quality: {}, fields=True),
        Codec("ffv1", "ffv1", None, {"level": "3"}, fields=True),
        Codec("mjpeg", "mjpeg", _quantiser),
        Codec("mpeg4", "mpeg4", _quantiser, fields=True),
        Codec("raw", "rawvideo", None, {}, fields=True),
    )
}
_OTHER_NAMES = {"h265": "hevc", "avc": "h264", **{codec.encoder: codec.name for codec in CODECS.values()}}


@dataclass(frozen=True)
class Container:
    muxer: str
    codecs: tuple[str, ...]  # the first that fits is the default
    audio: str | None  # the encoder for sound that cannot be copied
    plays_audio: str = ""  # a pattern of the codecs that players expect in it
    subtitles: str | None = None  # the encoder for text that cannot be copied


_MP4 = Container(
    "mp4", ("h264", "hevc", "av1", "vp9", "mpeg4"), "aac", "aac|mp3|e?ac3|alac|opus|flac", "mov_text"
)
CONTAINERS = {
    ".mp4": _MP4,
    ".m4v": _MP4,
    ".mov": Container(
        "mov",
        ("h264", "hevc", "prores", "mjpeg", "mpeg4"),
        "aac",
        "aac|mp3|e?ac3|alac|pcm_[sf].*",
        "mov_text",
    ),
    ".mkv": Container("matroska", tuple(CODECS), "flac", ".*", "subrip"),
    ".webm": Container("webm", ("vp9", "av1"), "libopus", "opus|vorbis", "webvtt"),
    ".avi": Container("avi", ("mpeg4", "ffv1", "h264", "mjpeg"), "pcm_s16le"),
    ".ts": Container("mpegts", ("h264", "hevc"), "aac", "aac|mp[23]|e?ac3|dts"),
    ".nut": Container("nut", ("raw", "ffv1", "h264", "hevc", "vp9", "mjpeg", "mpeg4"), "pcm_s16le", ".*"),
    ".y4m": Container("yuv4mpegpipe", ("raw",), None),
}


def named_codec(name: str) -> Codec:
    name = _OTHER_NAMES.get(name.lower(), name.lower())
    if name not in CODECS:
        raise ConfigError(f"there is no codec '{name}'; {nearest_choice(name, CODECS)}")
    return CODECS[name]


def video_format(path: Path, options: EncoderOptions) -> tuple[Container, Codec]:
    """What a name and the options ask for. Call it early, to refuse a wrong pair before the work."""
    container = CONTAINERS.get(path.suffix.lower())
    if container is None:
        raise ConfigError(f"cannot write a video as {path}; {nearest_choice(path.suffix, CONTAINERS)}")
    if options.codec is None:
        usable = (CODECS[name] for name in container.codecs)
        return container, next(each for each in usable if each.lossless is not None or not options.lossless)
    codec = named_codec(options.codec)
    if codec.name not in container.codecs:
        raise ConfigError(
            f"{path.suffix} cannot hold {codec.name}; write .mkv, or choose {', '.join(container.codecs)}"
        )
    if options.lossless and codec.lossless is None:
        raise ConfigError(f"{codec.name} is not written losslessly; choose h264, hevc, vp9 or ffv1")
    return container, codec
