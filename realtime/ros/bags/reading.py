"""A recording of any kind as one stream of messages, with an account of what could not be read."""

from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from rosbags.rosbag2.reader import zstd

from realtime.ros.bag_names import is_ros1_bag
from realtime.ros.bags.file import BagFile
from realtime.ros.bags.folder import Manifest, read_manifest
from realtime.ros.bags.scan import ZSTD_MAGIC, Message
from realtime.support.errors import ConfigError, EvenlightError


class Bag:
    def __init__(self, path: Path, cleanup: ExitStack) -> None:
        self.path = path
        self.is_ros1 = is_ros1_bag(path)
        self.manifest = read_manifest(path) if path.is_dir() else Manifest([path])
        self.files = [BagFile(file, cleanup) for file in self.manifest.files if file.is_file()]
        self.connections = [
            each._replace(digest=each.digest or self.manifest.digests.get(each.msgtype, ""))
            for file in self.files
            for each in file.connections
        ]
        self.counts = Counter[str]()  # what each topic should give
        for connection in self.connections:
            self.counts[connection.topic] += connection.msgcount
        self._topic: str | None = None
        self._read = self._first_time = self._last_time = 0

    def messages(self, topic: str | None = None) -> Iterator[Message]:
        """Whatever can be read, of one topic or of all. Ask `damage` afterwards."""
        self._topic, self._read = topic, 0
        for file in self.files:
            for message in file.messages(topic):
                # CDR begins with a zero byte, so this finds rosbag2's compressed messages unaided.
                if not self.is_ros1 and message.data.startswith(ZSTD_MAGIC):
                    try:
                        message = message._replace(data=zstd.decompress(message.data))
                    except zstd.ZstdError:
                        file.intact = False
                        continue
                self._first_time = self._first_time if self._read else message.time
                self._last_time = message.time
                self._read += 1
                yield message

    def damage(self) -> str:
        """What the last complete run of `messages` missed, or "" if nothing."""
        promised = self.counts | (self.manifest.counts or Counter())
        expected = promised[self._topic] if self._topic else promised.total()
        absent = ", ".join(file.name for file in self.manifest.files if not file.is_file())
        if self._read >= expected and not absent and all(file.intact for file in self.files):
            return ""
        messages = f"messages on {self._topic}" if self._topic else "messages"
        if self.manifest.counts is not None or all(file.is_indexed for file in self.files):
            missing = f"{max(expected - self._read, 0)} of {expected} {messages} are missing"
            return f"it lacks {absent}, and {missing}" if absent else missing
        seconds = (self._last_time - self._first_time) / 1e9
        found = f"{self._read} {messages} over {seconds:.1f} s could be read"
        share = max((file.missing_share for file in self.files), default=0)
        if share >= 0.005:
            return f"{found}, and {share:.0%} of the file is missing"
        return f"{found}, and it has no index to tell how many are missing"


@contextmanager
def open_bag(path: Path) -> Iterator[Bag]:
    if not path.exists():
        raise ConfigError(f"{path} does not exist")
    with ExitStack() as cleanup:
        try:
            bag = Bag(path, cleanup)
        except OSError as error:
            raise EvenlightError(
                f"cannot read {error.filename or path}: {error.strerror or error}"
            ) from error
        if not bag.counts.total():
            damage = bag.damage()
            raise EvenlightError(f"{path} is damaged: {damage}" if damage else f"{path} holds no messages")
        yield bag
