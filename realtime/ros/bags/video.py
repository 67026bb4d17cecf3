"""One image topic of a bag, as a video."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from realtime.media.frame import Frame
from realtime.ros.bags.pictures import Failures, pictures_on
from realtime.ros.bags.reading import Bag, open_bag
from realtime.ros.bags.topics import ImageTopic, choose_topics
from realtime.support.errors import ConfigError


class BagVideo:
    def __init__(self, bag: Bag, topic: ImageTopic) -> None:
        self._bag = bag
        self._topic = topic.name
        self.frame_count = bag.counts[topic.name]
        self.rate = topic.rate
        self.damage = ""  # once `frames` has run to its end: what was missing, if anything

    def frames(self) -> Iterator[Frame]:
        """Their times start at 0 and always rise."""
        failures = Failures()
        for picture in pictures_on(self._bag, self._topic):
            failures.add(picture)
            if picture.frame:
                yield picture.frame
        self.damage = failures.report(self._bag, "are left out")


@contextmanager
def open_bag_video(path: Path, topic: str | None = None) -> Iterator[BagVideo]:
    with open_bag(path) as bag:
        topics = choose_topics(bag, topic)
        if len(topics) > 1:
            names = ", ".join(each.name for each in topics)
            raise ConfigError(f"{path} has several cameras; choose one with `topic`: {names}")
        yield BagVideo(bag, topics[0])
