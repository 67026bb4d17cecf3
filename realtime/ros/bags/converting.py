"""Copies a bag with its cameras' pictures corrected, and everything else as it was."""

from pathlib import Path

from realtime.config.schema import Config
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.unchanged import UnchangedWatch
from realtime.ros.bag_targets import atomic_bag, check_bag_target, is_folder_output
from realtime.ros.bags.pictures import Failures, choose_topics, deserialize, is_image, serialize_with
from realtime.ros.bags.reading import Bag, open_bag
from realtime.ros.bags.scan import Message
from realtime.ros.bags.writing import write_bag
from realtime.ros.messages.clock import FrameClock
from realtime.ros.messages.compressed import Compression
from realtime.ros.messages.kinds import decode_message
from realtime.support.errors import DamagedInput, FrameError
from realtime.support.notices import log
from realtime.support.progress import Progress, counter


class _Corrector:
    """Keeps a separate memory of the light for each topic."""

    def __init__(self, bag: Bag, topics: list[str], config: Config, compression: Compression) -> None:
        self._bag = bag
        self._compression = compression
        self._pipelines = {name: Pipeline(config) for name in topics}
        self._clocks = {name: FrameClock() for name in topics}
        self.unchanged = {name: UnchangedWatch() for name in topics}
        self.failures = Failures()
        self.done = 0
        log.info("backend: %s", self._pipelines[topics[0]].backend)

    def corrected(self, message: Message) -> Message:
        """Any message but a chosen topic's picture comes back as it is."""
        topic = message.connection.topic
        if topic not in self._pipelines or not is_image(message):
            return message
        try:
            image = deserialize(self._bag, message)
            picture = decode_message(image)
        except FrameError as error:
            self.failures.add(message, error)
            return message
        frame = picture.frame(self._clocks[topic].seconds(image.header, message.time))
        result = self._pipelines[topic].process(frame)
        self.unchanged[topic].add(frame.image, result)
        self.done += 1
        data = serialize_with(self._bag, image, picture.with_result(result.image), self._compression)
        return message._replace(data=data)


def convert_bag(
    source: Path,
    target: Path,
    config: Config,
    *,
    topic: str | None = None,
    overwrite: bool = False,
    quality: int | None = None,
    lossless: bool = False,
    progress: Progress | None = None,
) -> int:
    """Return the number of pictures corrected. From a damaged bag, save what reads and then raise."""
    check_bag_target(source, target, overwrite=overwrite)
    as_folder = is_folder_output(source, target)
    with open_bag(source) as bag:
        topics = [each.name for each in choose_topics(bag, topic)]
        corrector = _Corrector(bag, topics, config, Compression(quality, lossless))
        advance = counter(progress, sum(bag.counts[name] for name in topics))
        with (
            atomic_bag(target, as_folder=as_folder, overwrite=overwrite) as partial,
            write_bag(partial, bag, as_folder=as_folder) as writer,
        ):
            for message in bag.messages():
                writer.write(corrector.corrected(message))
                if message.connection.topic in topics:
                    advance()
        for name, watch in corrector.unchanged.items():
            watch.give_notice(name)
        if extras := ", ".join(sorted(name for file in bag.files for name in file.extras)):
            log.warning("%s holds more than ROS messages; not copied: %s", source, extras)
        if damage := corrector.failures.report(bag, "are copied as they were"):
            raise DamagedInput(f"{source} is damaged: {damage}; the rest is saved in {target}")
    return corrector.done
