"""One file of a bag. rosbags reads it by its index; a scan takes over where that fails."""

import os
import shutil
import sqlite3
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

from rosbags.interfaces import Connection
from rosbags.rosbag1 import Reader as Ros1Reader
from rosbags.rosbag2.storage_mcap import McapReader
from rosbags.rosbag2.storage_sqlite3 import Sqlite3Reader

from realtime.ros.bag_names import is_ros1_bag
from realtime.ros.bags.scan import Message, Scan, unpack
from realtime.ros.bags.scan_mcap import McapScan
from realtime.ros.bags.scan_ros1 import Ros1Scan
from realtime.ros.bags.scan_sqlite import SqliteScan


def for_sqlite_uri(path: Path) -> Path:
    """rosbags puts a path into a URI as it is, where '%', '?' and '#' would name another file."""
    return Path(quote(os.fsencode(path.absolute().as_posix()), safe="/:"))


_FORMATS: dict[str, tuple[Any, type[Scan]]] = {
    ".bag": (Ros1Reader, Ros1Scan),
    ".mcap": (McapReader, McapScan),
    ".db3": (lambda path: Sqlite3Reader(for_sqlite_uri(path)), SqliteScan),
}


def storage_suffix(path: Path) -> str:
    return ".bag" if is_ros1_bag(path) else "." + path.name.lower().removesuffix(".zstd").rpartition(".")[2]


class BagFile:
    def __init__(self, path: Path, cleanup: ExitStack) -> None:
        self.suffix = storage_suffix(path)
        self.intact = True
        self.missing_share = 0.0  # of the bytes that its header promises
        self.extras: set[str] = set()
        self._path = self._plain_file(path, cleanup)
        reader_type, self._scan_type = _FORMATS[self.suffix]
        self._reader = None
        with suppress(Exception):  # on a damaged file, rosbags raises errors of every type
            reader = reader_type(self._path)
            reader.open()
            cleanup.callback(reader.close)
            # An MCAP summary is free to leave out the channels or their counts.
            if self.suffix != ".mcap" or any(each.msgcount for each in reader.connections):
                self._reader = reader
        self.connections: list[Connection] = self._reader.connections if self._reader else self._count()

    def _plain_file(self, path: Path, cleanup: ExitStack) -> Path:
        """The file itself, or a temporary copy: unpacked, or with a killed recorder's log applied."""
        log = path.with_name(f"{path.name}-wal")
        is_packed = path.suffix.lower() == ".zstd"
        if not is_packed and not (log.is_file() and log.stat().st_size):
            return path
        copy = Path(
            cleanup.enter_context(tempfile.TemporaryDirectory(prefix="evenlight-")), f"bag{self.suffix}"
        )
        if is_packed:
            with path.open("rb") as packed, copy.open("wb") as plain:
                self.intact = unpack(packed, "zstd", plain)
            return copy
        shutil.copyfile(path, copy)
        shutil.copyfile(log, f"{copy}-wal")
        try:
            with closing(sqlite3.connect(copy)) as database:
                database.execute("PRAGMA wal_checkpoint")
        except sqlite3.Error:
            self.intact = False
        return copy

    def _count(self) -> list[Connection]:
        scan = self._scan_type(self._path)
        counts = Counter(message.connection.id for message in self._scanned(scan))
        return [each._replace(msgcount=counts[each.id]) for each in scan.connections.values()]

    def _scanned(self, scan: Scan) -> Iterator[Message]:
        yield from scan.messages()
        self.intact &= scan.intact
        self.extras = scan.extras
        if scan.full_size:
            self.missing_share = max(1 - self._path.stat().st_size / scan.full_size, 0)

    @property
    def is_indexed(self) -> bool:
        return self._reader is not None

    def compression(self) -> str:
        """That of the first chunk: "", "bz2", "lz4" or "zstd"."""
        if self.suffix == ".db3":
            return ""
        scan = self._scan_type(self._path)
        next(scan.messages(), None)
        return scan.compression

    def messages(self, topic: str | None) -> Iterator[Message]:
        """Of one topic, or of all."""
        wanted = [each for each in self.connections if topic in (None, each.topic)]
        reached, tied = -(2**63), Counter[int]()  # the last time given out, and how often on each connection
        if self._reader and (topic or self.suffix != ".mcap"):
            left = sum(each.msgcount for each in wanted)
            with suppress(Exception):
                for connection, time, data in self._reader.messages(wanted) if wanted else ():
                    if time != reached:
                        reached, tied = time, Counter()
                    tied[connection.id] += 1
                    left -= 1
                    yield Message(connection, time, data)
                if left <= 0:
                    return
        for message in self._scanned(self._scan_type(self._path)):
            if message.time == reached and tied[message.connection.id]:
                tied[message.connection.id] -= 1
            elif message.time >= reached and topic in (None, message.connection.topic):
                yield message
