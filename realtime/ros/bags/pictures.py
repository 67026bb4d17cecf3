"""Finds a bag's image topics, and takes their messages apart and puts them together."""

import statistics
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from itertools import islice, pairwise
from typing import Any

from rosbags.serde import SerdeError

from realtime.ros.bags.definitions import standard_types
from realtime.ros.bags.reading import Bag
from realtime.ros.bags.scan import Message
from realtime.ros.messages.clock import FrameClock
from realtime.ros.messages.compressed import Compression
from realtime.ros.messages.image import MessageImage
from realtime.ros.messages.kinds import COMPRESSED_IMAGE, IMAGE, decode_message, fields_like
from realtime.support.errors import ConfigError, EvenlightError, FrameError, nearest_choice
from realtime.support.notices import log

_SAMPLE = 10  # messages that tell what a topic holds, and its rate
_ASSUMED_RATE = 30.0


@dataclass(frozen=True)
class ImageTopic:
    name: str
    is_grey: bool = False
    rate: float = _ASSUMED_RATE  # frames a second
    problem: str = ""  # why it gives no pictures


def is_image(message: Message) -> bool:
    return message.connection.msgtype in (IMAGE, COMPRESSED_IMAGE)


def deserialize(bag: Bag, message: Message) -> Any:
    types = standard_types(bag.is_ros1)
    read = types.deserialize_ros1 if bag.is_ros1 else types.deserialize_cdr
    try:
        return read(message.data, message.connection.msgtype)
    except (SerdeError, IndexError) as error:
        raise FrameError("the message is damaged") from error


def serialize_with(bag: Bag, image: Any, picture: MessageImage, compression: Compression) -> bytes:
    """The message `image`, header and all, with another picture in it."""
    types = standard_types(bag.is_ros1)
    write = types.serialize_ros1 if bag.is_ros1 else types.serialize_cdr
    return write(replace(image, **fields_like(image, picture, compression)), image.__msgtype__)


def choose_topics(bag: Bag, pattern: str | None) -> list[ImageTopic]:
    """The colour topics that match the name or glob; failing those, the grey ones."""
    names = sorted({each.topic for each in bag.connections if each.msgtype in (IMAGE, COMPRESSED_IMAGE)})
    names = [name for name in names if bag.counts[name]]
    if not names:
        raise EvenlightError(f"{bag.path} holds no Image or CompressedImage message")
    matching = [name for name in names if not pattern or fnmatchcase(name.lstrip("/"), pattern.lstrip("/"))]
    if not matching:
        raise ConfigError(f"{bag.path} has no images on '{pattern}'; {nearest_choice(pattern, names)}")
    topics = [_surveyed(bag, name) for name in matching]
    usable = [topic for topic in topics if not topic.problem]
    if not usable:
        reasons = "; ".join(f"{topic.name}: {topic.problem}" for topic in topics)
        raise EvenlightError(f"{bag.path} has no pictures to correct; {reasons}")
    chosen = [topic for topic in usable if not topic.is_grey] or usable
    for topic in topics:
        if topic not in chosen:
            log.info("%s is not corrected: %s", topic.name, topic.problem or "it is grey")
    return chosen


def _surveyed(bag: Bag, name: str) -> ImageTopic:
    clock, times = FrameClock(), []
    picture, problem = None, "none of its messages can be read"
    for message in islice(filter(is_image, bag.messages(name)), _SAMPLE):
        try:
            image = deserialize(bag, message)
            times.append(clock.seconds(image.header, message.time))
            picture = picture or decode_message(image)
        except FrameError as error:
            problem = str(error)
    if picture is None:
        return ImageTopic(name, problem=problem)
    gaps = [later - earlier for earlier, later in pairwise(times)]
    return ImageTopic(name, picture.is_grey, 1 / statistics.median(gaps) if gaps else _ASSUMED_RATE)


class Failures:
    """Counts the messages on chosen topics that gave no picture."""

    def __init__(self) -> None:
        self._count = 0
        self._first = ""

    def add(self, message: Message, error: FrameError) -> None:
        self._count += 1
        self._first = self._first or f"the first on {message.connection.topic}: {error}"

    def report(self, bag: Bag, fate: str) -> str:
        """These and the bag's own damage in one line, or "" if all was well."""
        own = f"{self._count} of its images could not be decoded and {fate} ({self._first})"
        return ", and ".join(filter(None, [bag.damage(), own if self._count else ""]))
