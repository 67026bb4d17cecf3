"""Pictures of more than 8 bits, which Pillow would reduce or clip. Colour comes in RGB order."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from PIL import ExifTags

from realtime.media.orientation import upright
from realtime.support.arrays import Pixels, from_unit
from realtime.support.opencv_log import silence_opencv


def read_deep(image: Any, path: Path, header: bytes, page: int) -> Pixels | None:
    """None if 8 bits hold it. `image` is open in Pillow and not yet loaded."""
    if image.format == "TIFF":
        deep = max(image.tag_v2.get(ExifTags.Base.BitsPerSample, (1,))) > 8 and image.mode != "CMYK"
        return read_deep_tiff(path, image.tag_v2, page) if deep else None
    top = _largest_level(image, header)
    if top <= 255:
        return None
    pixels = _with_opencv(path, page)
    return pixels if top == 65535 or pixels.dtype != np.uint16 else from_unit(pixels / top, np.uint16)


def _largest_level(image: Any, header: bytes) -> int:
    if image.format == "AVIF":
        channels = re.search(rb"pixi\0{4}.(.)", header, re.DOTALL)
        return 2 ** ord(channels[1]) - 1 if channels else 255
    arguments = image.tile[0].args if image.tile else ""
    if image.format == "PPM" and isinstance(arguments, tuple) and image.mode in ("RGB", "I"):
        return arguments[-1]
    return 65535 if image.mode[0] in "IF" or ";16B" in str(arguments) else 255


def read_deep_tiff(path: Path, tags: Mapping[int, Any], page: int) -> Pixels:
    """Upright. OpenCV silently misreads separate planes and grey with alpha, so FFmpeg reads those."""
    channels = tags.get(ExifTags.Base.SamplesPerPixel, 1)
    if channels == 1 or (channels > 2 and tags.get(ExifTags.Base.PlanarConfiguration, 1) == 1):
        return _with_opencv(path, page)
    import av

    if page or set(np.ravel(tags.get(ExifTags.Base.BitsPerSample, 1))) != {16}:
        raise ValueError("its layout is not supported; save it as RGB with interleaved channels")
    (frame,) = av.CodecContext.create("tiff", "r").decode(av.Packet(path.read_bytes()))
    if channels == 2:
        rows = np.frombuffer(frame.planes[0], ">u2" if frame.format.is_big_endian else "<u2")
        pixels = rows.reshape(frame.height, -1, 2)[:, : frame.width].astype(np.uint16)
    else:
        pixels = frame.to_ndarray(format="rgb48le" if channels == 3 else "rgba64le")
    return upright(pixels, tags.get(ExifTags.Base.Orientation, 1))


def _with_opencv(path: Path, page: int) -> Pixels:
    import cv2

    silence_opencv()
    data = np.memmap(path, np.uint8, "r")
    done, pages = cv2.imdecodemulti(data, cv2.IMREAD_UNCHANGED, None, (page, page + 1))
    if not done:
        raise ValueError("it is damaged")
    pixels = pages[0].astype(np.float32) if pages[0].dtype.kind == "f" else pages[0]
    if pixels.dtype not in (np.uint8, np.uint16, np.float32):
        raise ValueError(f"its samples are {pixels.dtype}; save it with 8 or 16 unsigned bits, or as floats")
    return pixels if pixels.ndim == 2 else pixels[..., [2, 1, 0, 3][: pixels.shape[2]]]
