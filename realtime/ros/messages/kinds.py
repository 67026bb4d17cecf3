"""Either kind of image message."""

import re
from typing import Any

from realtime.ros.messages.compressed import Compression, compressed_fields, decode_compressed
from realtime.ros.messages.image import MessageImage
from realtime.ros.messages.raw import decode_raw, raw_fields

IMAGE = "sensor_msgs/msg/Image"
COMPRESSED_IMAGE = "sensor_msgs/msg/CompressedImage"


def is_compressed(message: Any) -> bool:
    return hasattr(message, "format")


def video_codec(message: Any) -> str | None:
    """The codec, if the message holds a frame of an H.264 or H.265 stream."""
    label = getattr(message, "format", None) or getattr(message, "encoding", "")
    found = re.search(r"[hx]\.?26([45])|(hevc)", label, re.IGNORECASE)
    return found and ("h264" if found[1] == "4" else "hevc")


def decode_message(message: Any) -> MessageImage:
    """Raises FrameError, with the reason, if the message holds no usable picture."""
    return decode_compressed(message) if is_compressed(message) else decode_raw(message)


def fields_like(message: Any, picture: MessageImage, compression: Compression) -> dict[str, Any]:
    """The fields, less the header, of a message of the same type that holds `picture`."""
    return compressed_fields(picture, message, compression) if is_compressed(message) else raw_fields(picture)
