"""Copies a bag with its cameras' pictures corrected, and everything else as it was."""

from collections import deque
from collections.abc import Iterable, Iterator
from pathlib import Path

from realtime.config.schema import Config
from realtime.pipeline.depth import at_full_scale, to_own_scale
from realtime.pipeline.grading.grader import Graded, Grader
from realtime.pipeline.unchanged import UnchangedWatch
from realtime.ros.bag_targets import atomic_bag, check_bag_target, is_folder_output
from realtime.ros.bags.pictures import Failures, Picture, TopicReader, TopicWriter, is_image
from realtime.ros.bags.reading import Bag, open_bag
from realtime.ros.bags.scan import Message
from realtime.ros.bags.topics import ImageTopic, choose_topics
from realtime.ros.bags.writing import write_bag
from realtime.ros.messages.compressed import Compression
from realtime.support.errors import DamagedInput
from realtime.support.notices import log
from realtime.support.progress import Progress, counter
from realtime.support.text import counted


class _Camera:
    """One topic, with its own memory of the light."""

    def __init__(
        self, bag: Bag, topic: ImageTopic, config: Config, compression: Compression, *, looks_ahead: bool
    ) -> None:
        needs_color = bool(config.color_method)
        self.reader = TopicReader(bag, topic.name, in_color=needs_color)
        self.grader = Grader(config, looks_ahead=looks_ahead)
        self._writer = TopicWriter(bag, topic.name, topic.rate, compression)
        self.unchanged = UnchangedWatch(needs_color=needs_color)
        self._waiting: deque[Picture] = deque()
        self._bits = config.bits
        self.ready: deque[Message] = deque()
        self.corrected = self.copied = 0

    def take(self, pictures: list[Picture], failures: Failures) -> None:
        for picture in pictures:
            failures.add(picture)
            self._waiting.append(picture)
            self._release(self.grader.add(at_full_scale(picture.frame, self._bits)) if picture.frame else ())

    def finish(self, failures: Failures) -> None:
        self.take(self.reader.finish(), failures)
        self._release(self.grader.finish())

    def _release(self, done: Iterable[Graded]) -> None:
        self._copy_frameless()
        for graded in done:
            result = graded.result(rendered=True)
            self.unchanged.add(graded.frame.image, result)
            self.corrected += 1
            image = to_own_scale(result.image, self._bits)
            self.ready.append(self._writer.with_result(self._waiting.popleft(), image))
            self._copy_frameless()

    def _copy_frameless(self) -> None:
        while self._waiting and self._waiting[0].frame is None:
            self.copied += 1
            self.ready.append(self._waiting.popleft().message)


def _corrected(bag: Bag, cameras: dict[str, _Camera], failures: Failures) -> Iterator[Message]:
    """Every message in its place. Those after a frame that is held back wait for it."""
    queue: deque[Message | _Camera] = deque()

    def released() -> Iterator[Message]:
        while queue and not (isinstance(queue[0], _Camera) and not queue[0].ready):
            first = queue.popleft()
            yield first.ready.popleft() if isinstance(first, _Camera) else first

    for message in bag.messages():
        camera = cameras.get(message.connection.topic) if is_image(message) else None
        if camera:
            camera.take(camera.reader.read(message), failures)
        queue.append(camera or message)
        yield from released()
    for camera in cameras.values():
        camera.finish(failures)
    yield from released()


def convert_bag(
    source: Path,
    target: Path,
    config: Config,
    *,
    topic: str | None = None,
    overwrite: bool = False,
    quality: int | None = None,
    lossless: bool = False,
    looks_ahead: bool = False,
    progress: Progress | None = None,
) -> int:
    """Return the number of pictures corrected. From a damaged bag, save what reads and then raise."""
    check_bag_target(source, target, overwrite=overwrite)
    as_folder = is_folder_output(source, target)
    with open_bag(source) as bag:
        compression, failures = Compression(quality, lossless), Failures()
        cameras = {
            each.name: _Camera(bag, each, config, compression, looks_ahead=looks_ahead)
            for each in choose_topics(bag, topic)
        }
        log.info("backend: %s", next(iter(cameras.values())).grader.backend)
        advance = counter(progress, sum(bag.counts[name] for name in cameras))
        with (
            atomic_bag(target, as_folder=as_folder, overwrite=overwrite) as partial,
            write_bag(partial, bag, as_folder=as_folder) as writer,
        ):
            for message in _corrected(bag, cameras, failures):
                writer.write(message)
                if message.connection.topic in cameras:
                    advance()
        for name, camera in cameras.items():
            rest = f"; {camera.copied} messages that gave none are copied" if camera.copied else ""
            log.info("%s is corrected: %s%s", name, counted(camera.corrected, "picture"), rest)
            camera.unchanged.give_notice(name)
        if extras := ", ".join(sorted(name for file in bag.files for name in file.extras)):
            log.warning("%s holds more than ROS messages; not copied: %s", source, extras)
        if damage := failures.report(bag, "are copied as they were"):
            raise DamagedInput(f"{source} is damaged: {damage}; the rest is saved in {target}")
    return sum(camera.corrected for camera in cameras.values())
