"""sensor_msgs/CompressedImage. Its format reads "ORIGINAL; CODEC compressed STORED", or just "CODEC"."""

from dataclasses import replace
from typing import Any, NamedTuple

import cv2
import numpy as np

from realtime.ros.messages.image import MessageImage
from realtime.ros.messages.raw import BAYER, demosaic, encoding_name, refuse_depth
from realtime.support.arrays import ChannelOrder, check_size
from realtime.support.errors import FrameError

_JPEG_QUALITY = 95  # the default of compressed_image_transport


class Compression(NamedTuple):
    quality: int | None = None  # of JPEG, 0..100
    lossless: bool = False


_USUAL = Compression()


def decode_compressed(message: Any) -> MessageImage:
    original, _, transport = (part.strip() for part in message.format.partition(";"))
    refuse_depth(original)
    try:
        stored = cv2.imdecode(np.frombuffer(message.data, np.uint8), cv2.IMREAD_UNCHANGED)
    except cv2.error:
        stored = None
    if stored is None or stored.dtype not in (np.uint8, np.uint16):
        raise FrameError(f"the data marked {message.format!r:.60} is not a whole JPEG, PNG or TIFF picture")
    check_size(stored.shape[1], stored.shape[0], "the image")
    if original in BAYER and stored.ndim == 2:
        return demosaic(stored, original)
    # Older transports handed RGB to an encoder that took it for BGR, and said so.
    order: ChannelOrder = "rgb" if "compressed rgb" in transport else "bgr"
    return MessageImage.from_channels(stored, order)


def compressed_fields(
    picture: MessageImage, like: Any = None, compression: Compression = _USUAL
) -> dict[str, Any]:
    """Every field of a CompressedImage but its header.

    JPEG, unless that would lose depth or alpha, or the message `like` was in a lossless format.
    """
    was_lossless = like is not None and bytes(like.data[:2]) != b"\xff\xd8"
    fits_jpeg = picture.alpha is None and picture.pixels.dtype == np.uint8
    codec = "jpeg" if fits_jpeg and not was_lossless and not compression.lossless else "png"
    stored = picture
    if picture.channel_order == "rgb" and not picture.is_grey:
        stored = replace(picture, pixels=cv2.cvtColor(picture.pixels, cv2.COLOR_RGB2BGR), channel_order="bgr")
    quality = _JPEG_QUALITY if compression.quality is None else compression.quality
    options = [cv2.IMWRITE_JPEG_QUALITY, quality] if codec == "jpeg" else []
    written, data = cv2.imencode(f".{codec}", stored.channels(), options)
    if not written:
        raise FrameError(f"a picture of shape {picture.pixels.shape} cannot be stored as {codec}")
    return {"format": _format(picture, stored, codec, like), "data": data.reshape(-1)}


def _format(picture: MessageImage, stored: MessageImage, codec: str, like: Any) -> str:
    if picture.is_grey:
        return f"{encoding_name(picture)}; {codec} compressed "
    original = encoding_name(picture)
    if like is not None:  # subscribers convert back to the encoding named first, so keep it
        named = like.format.partition(";")[0].strip()
        if named.lower() in (("jpg", "jpeg") if codec == "jpeg" else ("png",)):
            return like.format
        if named == encoding_name(replace(picture, channel_order="rgb")):
            original = named
    return f"{original}; {codec} compressed {encoding_name(stored)}"
