"""One image topic of a bag, as a video."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from realtime.media.frame import Frame
from realtime.ros.bags.pictures import Failures, ImageTopic, choose_topics, deserialize, is_image
from realtime.ros.bags.reading import Bag, open_bag
from realtime.ros.messages.clock import FrameClock
from realtime.ros.messages.kinds import decode_message
from realtime.support.errors import ConfigError, FrameError


class BagVideo:
    def __init__(self, bag: Bag, topic: ImageTopic) -> None:
        self._bag = bag
        self._topic = topic.name
        self.frame_count = bag.counts[topic.name]
        self.rate = topic.rate
        self.damage = ""  # once `frames` has run to its end: what was missing, if anything

    def frames(self) -> Iterator[Frame]:
        """Their times start at 0 and always rise."""
        clock, failures = FrameClock(), Failures()
        for message in filter(is_image, self._bag.messages(self._topic)):
            try:
                image = deserialize(self._bag, message)
                picture = decode_message(image)
            except FrameError as error:
                failures.add(message, error)
            else:
                yield picture.frame(clock.seconds(image.header, message.time))
        self.damage = failures.report(self._bag, "are left out")


@contextmanager
def open_bag_video(path: Path, topic: str | None = None) -> Iterator[BagVideo]:
    with open_bag(path) as bag:
        topics = choose_topics(bag, topic)
        if len(topics) > 1:
            names = ", ".join(each.name for each in topics)
            raise ConfigError(f"{path} has several cameras; choose one with `topic`: {names}")
        yield BagVideo(bag, topics[0])
