"""sensor_msgs/Image."""

from types import SimpleNamespace
from typing import Any

import cv2
import numpy as np

from realtime.ros.messages.image import MessageImage
from realtime.support.arrays import ChannelOrder, Pixels, check_size
from realtime.support.errors import FrameError

BAYER = {
    f"bayer_{order}{bits}": getattr(cv2, f"COLOR_Bayer{order.upper()}2RGB")
    for order in ("rggb", "bggr", "gbrg", "grbg")
    for bits in (8, 16)
}
_YUV = {
    "uyvy": cv2.COLOR_YUV2RGB_UYVY,
    "yuv422": cv2.COLOR_YUV2RGB_UYVY,
    "yuyv": cv2.COLOR_YUV2RGB_YUYV,
    "yuv422_yuy2": cv2.COLOR_YUV2RGB_YUYV,
}
_SEMI_PLANAR = {"nv12": cv2.COLOR_YUV2RGB_NV12, "nv21": cv2.COLOR_YUV2RGB_NV21}
# OpenCV's own type names carry no order, and OpenCV's habit is BGR. 16UC1 is left out: it is depth.
_OPENCV_NAMES = {"8uc1": "mono8", "8uc3": "bgr8", "8uc4": "bgra8", "16uc3": "bgr16", "16uc4": "bgra16"}
_CHANNELS = {
    **{
        f"{name}{bits}": count
        for name, count in {"mono": 1, "rgb": 3, "bgr": 3, "rgba": 4, "bgra": 4}.items()
        for bits in (8, 16)
    },
    **dict.fromkeys(BAYER, 1),
    **dict.fromkeys(_YUV, 2),
}


def refuse_depth(encoding: str) -> None:
    if encoding.lower() in ("16uc1", "32fc1"):
        raise FrameError(f"{encoding} holds depth, not light")


def decode_raw(message: Any) -> MessageImage:
    refuse_depth(message.encoding)
    encoding = _OPENCV_NAMES.get(message.encoding.lower(), message.encoding.lower())
    if encoding in _SEMI_PLANAR:
        return MessageImage(cv2.cvtColor(_planes(message), _SEMI_PLANAR[encoding]))
    if encoding not in _CHANNELS:
        raise FrameError(
            f"the encoding {message.encoding!r:.40} is not supported; use RGB, BGR, mono, YUV, NV12 or Bayer"
        )
    width = message.width
    if encoding in _YUV:  # pixels come in pairs, so a row of odd width holds one more
        pairs = _stored(message, width + width % 2, encoding)
        return MessageImage(cv2.cvtColor(pairs, _YUV[encoding])[:, :width])
    stored = _stored(message, width, encoding)
    if encoding in BAYER:
        return demosaic(stored, encoding)
    order: ChannelOrder = "bgr" if encoding.startswith("bgr") else "rgb"
    return MessageImage.from_channels(stored, order)


def _planes(message: Any) -> Pixels:
    """Luma above half as many rows of chroma. Some drivers count those in `step`, as if in every row."""
    width, height = message.width, message.height
    if width % 2 or height % 2:
        raise FrameError(f"the image is {width}x{height}, and {message.encoding} needs even sides")
    counts_chroma = 2 * message.step == 3 * width and 2 * len(message.data) == 3 * width * height
    step = width if counts_chroma else message.step
    rows = SimpleNamespace(width=width, height=3 * height // 2, step=step, data=message.data, is_bigendian=0)
    return _stored(rows, width, "mono8")


def _stored(message: Any, width: int, encoding: str) -> Pixels:
    """The samples in this machine's byte order, without the padding that ends each row."""
    height, step, channels = message.height, message.step, _CHANNELS[encoding]
    if not width or not height:
        raise FrameError(f"the image is {message.width}x{height}")
    check_size(width, height, "the image")
    dtype = np.dtype(np.uint16 if encoding.endswith("16") else np.uint8)
    row = width * channels * dtype.itemsize
    if step < row:
        raise FrameError(f"step is {step} bytes, but a row of {width} {encoding} pixels takes {row}")
    needed = step * (height - 1) + row
    if len(message.data) < needed:
        raise FrameError(f"the image has {len(message.data)} bytes, but {height} rows take {needed}")
    samples: Pixels = np.ndarray(
        (height, width, channels),
        dtype.newbyteorder(">" if message.is_bigendian else "<"),
        message.data,
        strides=(step, channels * dtype.itemsize, dtype.itemsize),
    )
    return np.require(samples[..., 0] if channels == 1 else samples, dtype, ["C_CONTIGUOUS", "ALIGNED"])


def demosaic(mosaic: Pixels, encoding: str) -> MessageImage:
    """Bilinear, as cv_bridge does it. A mosaic comes straight from the sensor, so it is linear."""
    # OpenCV copies its outermost pixels from their neighbours; a mirrored border keeps the pattern.
    padded = cv2.copyMakeBorder(mosaic, 2, 2, 2, 2, cv2.BORDER_REFLECT_101)
    return MessageImage(cv2.cvtColor(padded, BAYER[encoding])[2:-2, 2:-2], encoding="linear")


def encoding_name(picture: MessageImage) -> str:
    layout = "mono" if picture.is_grey else picture.channel_order + "a" * (picture.alpha is not None)
    return f"{layout}{8 * picture.pixels.itemsize}"


def raw_fields(picture: MessageImage) -> dict[str, Any]:
    """Every field of an Image but its header: unpadded and little-endian."""
    stored = picture.channels()
    stored = np.ascontiguousarray(stored, stored.dtype.newbyteorder("<"))
    return {
        "height": stored.shape[0],
        "width": stored.shape[1],
        "encoding": encoding_name(picture),
        "is_bigendian": 0,
        "step": stored[0].nbytes,
        "data": stored.reshape(-1).view(np.uint8),
    }
