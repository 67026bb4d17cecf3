"""Message definitions and QoS as ROS 2 stores them, and the standard types that rosbags knows."""

from functools import cache
from typing import Any

from rosbags.interfaces import MessageDefinition, MessageDefinitionFormat, Qos
from rosbags.rosbag2 import ReaderError
from rosbags.rosbag2.metadata import parse_qos
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

NO_DEFINITION = MessageDefinition(MessageDefinitionFormat.NONE, "")
VIDEO_TYPES = {
    "foxglove_msgs/msg/CompressedVideo": "builtin_interfaces/Time timestamp; string frame_id; uint8[] data; "
    "string format",
    "ffmpeg_image_transport_msgs/msg/FFMPEGPacket": "std_msgs/Header header; int32 width; int32 height; "
    "string encoding; uint64 pts; uint8 flags; bool is_bigendian; uint8[] data",
}
_FORMATS = {"ros2msg": MessageDefinitionFormat.MSG, "ros2idl": MessageDefinitionFormat.IDL}


def definition(encoding: str, text: str) -> MessageDefinition:
    return MessageDefinition(_FORMATS[encoding], text) if encoding in _FORMATS else NO_DEFINITION


def offered_qos(text: str) -> list[Qos]:
    try:
        return parse_qos(text)
    except (ReaderError, AttributeError, TypeError) as error:
        raise ValueError("damaged QoS profiles") from error


@cache
def standard_types(ros1: bool) -> Any:
    """Humble is the last release whose bags hold no definitions. The image types have never changed."""
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_HUMBLE)
    for name, fields in VIDEO_TYPES.items():
        store.register(get_types_from_msg(fields.replace("; ", "\n"), name))
    return store
