"""Pictures that Pillow would reduce to 8 bits or cannot open, read by OpenCV or else by FFmpeg."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from realtime.support.arrays import MAX_PIXELS, Pixels, from_unit
from realtime.support.notices import log
from realtime.support.opencv_log import silence_opencv


def read_deep(image: Any, path: Path, header: bytes, page: int) -> Pixels | None:
    """None if 8 bits hold it, or if no more can be read. `image` is open in Pillow and not yet loaded."""
    top = _largest_level(image, header)
    if top <= 255:
        return None
    for pixels in _readings(path, page, top):
        has_its_alpha = not image.mode.endswith("A") or np.atleast_3d(pixels).shape[2] in (2, 4)
        if pixels.shape[1::-1] == image.size and has_its_alpha:
            return pixels
    if image.mode[0] in "IF":  # which Pillow would clip
        raise ValueError("it is damaged, or its samples are neither 8 or 16 unsigned bits nor floats")
    log.warning("%s has more than 8 bits, and only 8 of them can be read", path)
    return None


def read_unknown(path: Path) -> Pixels | None:
    """A format that Pillow does not know, such as OpenEXR."""
    return next(_readings(path, 0, 65535), None)


def _largest_level(image: Any, header: bytes) -> int:
    if image.format == "TIFF":
        return 65535 if max(image.tag_v2.get(258, (1,))) > 8 else 255
    if image.format == "AVIF":
        channels = re.search(rb"pixi\0{4}.(.)", header, re.DOTALL)
        return 2 ** ord(channels[1]) - 1 if channels else 255
    arguments = image.tile[0].args if image.tile else ""
    if image.format == "PPM" and isinstance(arguments, tuple) and image.mode in ("RGB", "I"):
        return arguments[-1]
    return 65535 if image.mode[0] in "IF" or ";16B" in str(arguments) else 255


def _readings(path: Path, page: int, top: int) -> Iterator[Pixels]:
    if (pixels := _with_opencv(path, page)) is not None:
        yield pixels if top == 65535 or pixels.dtype != np.uint16 else from_unit(pixels / top, np.uint16)
    if page == 0 and (pixels := _with_ffmpeg(path)) is not None:
        yield pixels


def _with_opencv(path: Path, page: int) -> Pixels | None:
    import cv2

    silence_opencv()
    try:
        done, pages = cv2.imdecodemulti(
            np.memmap(path, np.uint8, "r"), cv2.IMREAD_UNCHANGED, None, (page, page + 1)
        )
    except (cv2.error, ValueError):
        return None
    if not done or not (pages[0].dtype.kind == "f" or pages[0].dtype in (np.uint8, np.uint16)):
        return None
    pixels = pages[0].astype(np.float32) if pages[0].dtype.kind == "f" else pages[0]
    return pixels if pixels.ndim == 2 else pixels[..., [2, 1, 0, 3][: pixels.shape[2]]]


def _with_ffmpeg(path: Path) -> Pixels | None:
    import av

    from realtime.media.video.ffmpeg import open_container

    options = {
        "protocol_whitelist": "file",
        "format_whitelist": "mov,exr_pipe,hdr_pipe,dpx_pipe,jpegxl_pipe,j2k_pipe",
    }
    try:
        with path.open("rb") as file, open_container(file, container_options=options) as container:
            stream = container.streams.video[0]
            stream.codec_context.options = {"max_pixels": str(MAX_PIXELS), "err_detect": "explode"}
            frame = next(container.decode(stream))
    except (av.FFmpegError, IndexError, StopIteration, AttributeError):
        return None
    count = len(frame.format.components)
    if floats := re.search(r"f(16|32)(le|be)$", frame.format.name):  # scaling would clip them
        dtype = np.dtype(f"{'<' if floats[2] == 'le' else '>'}f{int(floats[1]) // 8}")
        planes = [
            np.frombuffer(each, dtype).reshape(frame.height, -1)[:, : frame.width] for each in frame.planes
        ]
        planes = [planes[each.plane] for each in frame.format.components]
        return np.dstack(planes).astype(np.float32) if count > 1 else planes[0].astype(np.float32)
    return frame.to_ndarray(format="rgba64le" if count in (2, 4) else "rgb48le")
