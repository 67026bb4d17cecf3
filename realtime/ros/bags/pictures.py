"""Turns a topic's messages into frames, and corrected frames back into messages."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from rosbags.serde import SerdeError

from realtime.media.frame import Frame
from realtime.ros.bags.definitions import VIDEO_TYPES, standard_types
from realtime.ros.bags.reading import Bag
from realtime.ros.bags.scan import Message
from realtime.ros.messages.clock import FrameClock
from realtime.ros.messages.compressed import Compression
from realtime.ros.messages.image import MessageImage
from realtime.ros.messages.kinds import COMPRESSED_IMAGE, IMAGE, decode_message, fields_like, video_codec
from realtime.support.arrays import Pixels
from realtime.support.errors import FrameError

if TYPE_CHECKING:
    from realtime.ros.messages.video import StreamDecoder, StreamEncoder

PICTURE_TYPES = IMAGE, COMPRESSED_IMAGE, *VIDEO_TYPES
_MOST_HELD = 17  # frames that a decoder can hold back


@dataclass(frozen=True, eq=False)
class Picture:
    """A message, and its frame if it has one. A stream's first messages may lack one through no fault."""

    message: Message
    fields: Any = None
    frame: Frame | None = None
    stored: MessageImage | None = None  # unless it is of a stream
    is_key: bool = False
    problem: str = ""


def is_image(message: Message) -> bool:
    return message.connection.msgtype in PICTURE_TYPES


class TopicReader:
    """Gives one picture for each message, in order. Those of a stream may come a few messages late."""

    def __init__(self, bag: Bag, name: str, *, in_color: bool = True) -> None:
        self._bag, self._name, self._clock, self._in_color = bag, name, FrameClock(), in_color
        self._decoder: StreamDecoder | None = None
        self._waiting: deque[tuple[Picture, float]] = deque()
        self._has_begun = False

    def read(self, message: Message) -> list[Picture]:
        types = standard_types(self._bag.is_ros1)
        read = types.deserialize_ros1 if self._bag.is_ros1 else types.deserialize_cdr
        try:
            try:
                fields = read(message.data, message.connection.msgtype)
            except (SerdeError, IndexError, AssertionError, ValueError) as error:
                raise FrameError("the message is damaged") from error
            header = getattr(fields, "header", None) or SimpleNamespace(stamp=fields.timestamp)
            if codec := video_codec(fields):
                return self._of_stream(
                    Picture(message, fields), codec, self._clock.seconds(header, message.time)
                )
            if message.connection.msgtype in VIDEO_TYPES:
                raise FrameError("its video is neither H.264 nor H.265")
            stored = decode_message(fields)
        except FrameError as error:
            return [*self._released(), Picture(message, problem=str(error))]
        frame = stored.frame(self._clock.seconds(header, message.time), in_color=self._in_color)
        return [Picture(message, fields, frame, stored)]

    def _of_stream(self, picture: Picture, codec: str, seconds: float) -> list[Picture]:
        from realtime.ros.messages.video import StreamDecoder

        self._decoder = self._decoder or StreamDecoder(codec, self._name)
        try:
            frames = self._decoder(picture.fields.data)
        except FrameError:
            if self._has_begun:
                raise
            return [*self._released(), picture]  # the recording began between two key frames
        self._waiting.append((picture, seconds))
        ready = list(self._matched(frames))
        return ready + self._released(_MOST_HELD if self._decoder.holds_back else 0)

    def _matched(self, frames: Iterator[tuple[Frame, bool]]) -> Iterator[Picture]:
        """Frames come in the order of showing, and take the places of the oldest messages."""
        for frame, is_key in frames:
            if self._waiting:
                picture, seconds = self._waiting.popleft()
                self._has_begun = True
                yield replace(picture, frame=replace(frame, timestamp=seconds), is_key=is_key)

    def _released(self, kept: int = 0) -> list[Picture]:
        return [self._waiting.popleft()[0] for _ in range(len(self._waiting) - kept)]

    def finish(self) -> list[Picture]:
        try:
            ready = list(self._matched(self._decoder(None))) if self._decoder else []
        except FrameError:
            ready = []
        return ready + self._released()


def pictures_on(bag: Bag, name: str) -> Iterator[Picture]:
    reader = TopicReader(bag, name)
    for message in filter(is_image, bag.messages(name)):
        yield from reader.read(message)
    yield from reader.finish()


class TopicWriter:
    def __init__(self, bag: Bag, name: str, rate: float, compression: Compression) -> None:
        types = standard_types(bag.is_ros1)
        self._serialize = types.serialize_ros1 if bag.is_ros1 else types.serialize_cdr
        self._name, self._rate, self._compression = name, rate, compression
        self._encoder: StreamEncoder | None = None

    def with_result(self, picture: Picture, result: Pixels) -> Message:
        """The picture's message, header and all, with other pixels in it."""
        if picture.stored is not None:
            changes = fields_like(picture.fields, picture.stored.with_result(result), self._compression)
        else:
            from realtime.ros.messages.video import StreamEncoder

            assert picture.frame is not None
            codec = str(video_codec(picture.fields))
            self._encoder = self._encoder or StreamEncoder(codec, self._name, self._rate, self._compression)
            changes = {"data": self._encoder(replace(picture.frame, image=result), picture.is_key)}
            changes |= {"flags": int(picture.is_key)} if hasattr(picture.fields, "flags") else {}
        data = self._serialize(replace(picture.fields, **changes), picture.fields.__msgtype__)
        return picture.message._replace(data=data)


class Failures:
    """Counts the messages on chosen topics that gave no picture."""

    def __init__(self) -> None:
        self._count = 0
        self._first = ""

    def add(self, picture: Picture) -> None:
        if picture.problem:
            self._count += 1
            self._first = self._first or f"the first on {picture.message.connection.topic}: {picture.problem}"

    def report(self, bag: Bag, fate: str) -> str:
        """These and the bag's own damage in one line, or "" if all was well."""
        own = f"{self._count} of its images could not be decoded and {fate} ({self._first})"
        return ", and ".join(filter(None, [bag.damage(), own if self._count else ""]))
