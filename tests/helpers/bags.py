"""Bags for tests, written and read back with rosbags alone."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from rosbags import rosbag1, rosbag2
from rosbags.convert.converter import LATCH
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

from tests.helpers.messages import raw_message
from tests.helpers.pictures import photo, under_light

START = 1_700_000_000 * 10**9
PERIOD = 50 * 10**6
WHEELS = "robot_msgs/msg/Wheels"
VIDEO = "foxglove_msgs/msg/CompressedVideo"
KINDS = ["ros1", "ros1-bz2", "ros1-lz4", "sqlite", "sqlite-file", "sqlite-message", "mcap", "mcap-storage"]


@cache
def types(ros1):
    store = get_typestore(Stores.ROS1_NOETIC if ros1 else Stores.ROS2_JAZZY)
    store.register(get_types_from_msg("int32 ticks", WHEELS))
    video = "builtin_interfaces/Time timestamp\nstring frame_id\nuint8[] data\nstring format"
    store.register(get_types_from_msg(video, VIDEO))
    return store


def lit(number, light=(1, 0.7, 0.4), size=(48, 32)):
    return np.roll(under_light(photo(size=size), light), number, axis=1)


def camera(count=12, **picture):
    first = lit(0, **picture)
    return [raw_message(np.roll(first, number, axis=1), "rgb8") for number in range(count)]


def _serialized(plain, number, ros1):
    store = types(ros1)
    if isinstance(plain, bytes):
        return plain
    if isinstance(plain, int):
        message = store.types[WHEELS](plain)
    else:
        stamp = store.types["builtin_interfaces/msg/Time"](*divmod(START + number * PERIOD, 10**9))
        header = store.types["std_msgs/msg/Header"](*[number] * ros1, stamp, "optical")
        heading = {"timestamp": stamp} if _type_name(plain) == VIDEO else {"header": header}
        message = store.types[_type_name(plain)](**heading, **vars(plain))
    return (store.serialize_ros1 if ros1 else store.serialize_cdr)(message, message.__msgtype__)


def _type_name(plain):
    if isinstance(plain, int):
        return WHEELS
    if hasattr(plain, "frame_id"):
        return VIDEO
    return "sensor_msgs/msg/CompressedImage" if hasattr(plain, "format") else "sensor_msgs/msg/Image"


def _writer(path, kind):
    storage, _, compression = kind.upper().partition("-")
    if storage == "ROS1":
        writer = rosbag1.Writer(path)
        if compression:
            writer.set_compression(writer.CompressionFormat[compression])
        return writer
    plugin = rosbag2.StoragePlugin.MCAP if storage == "MCAP" else rosbag2.StoragePlugin.SQLITE3
    writer = rosbag2.Writer(path, version=9, storage_plugin=plugin)
    writer.set_compression(rosbag2.CompressionMode[compression or "NONE"], rosbag2.CompressionFormat.ZSTD)
    writer.set_custom_data("site", "yard")
    return writer


def make_bag(folder, kind, cameras=None, name="run"):
    """Each list in `cameras` is a topic. There is also a latched topic of a custom type, and a silent one."""
    ros1 = kind.startswith("ros1")
    topics = dict({"/cam/image": camera()} if cameras is None else cameras)
    count = max(map(len, topics.values()), default=3)
    topics["/wheels"] = list(range(count))
    path = folder / (f"{name}.bag" if ros1 else name)
    latched = {"latching": 1, "callerid": "/driver"} if ros1 else {"offered_qos_profiles": LATCH}
    with _writer(path, kind) as writer:
        writer.add_connection("/silent", WHEELS, typestore=types(ros1))
        connections = {
            topic: writer.add_connection(
                topic, _type_name(messages[-1] if messages else 0), typestore=types(ros1), **latched
            )
            for topic, messages in topics.items()
        }
        for number in range(count):
            for delay, (topic, messages) in enumerate(topics.items()):
                if number < len(messages):
                    time = START + number * PERIOD + (7 + number % 3) * 10**6 + delay
                    writer.write(connections[topic], time, _serialized(messages[number], number, ros1))
            if ros1 and number % 3 == 2:
                writer.write_chunk(writer.chunks[-1])
            if kind.startswith("mcap") and number % 3 == 2:
                writer.storage.close_chunk()
    return path


def storage_file(bag):
    return bag if bag.is_file() else next(path for path in bag.iterdir() if path.suffix != ".yaml")


def cut(bag, share):
    file = storage_file(bag)
    file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])


@dataclass
class Contents:
    ros1: bool
    connections: dict
    messages: list  # (topic, time, data)

    def on(self, topic):
        return [(time, data) for name, time, data in self.messages if name == topic]

    def images(self, topic="/cam/image"):
        store = types(self.ros1)
        read = store.deserialize_ros1 if self.ros1 else store.deserialize_cdr
        return [read(data, self.connections[topic][0]) for _, data in self.on(topic)]


def contents(path):
    ros1 = path.is_file() and path.suffix == ".bag"
    with (rosbag1.Reader if ros1 else rosbag2.Reader)(path) as reader:
        connections = {
            each.topic: (each.msgtype, each.msgdef, each.ext, each.digest) for each in reader.connections
        }
        return Contents(
            ros1, connections, [(each.topic, time, data) for each, time, data in reader.messages()]
        )
