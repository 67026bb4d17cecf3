"""Writes a bag like another: the same connections, definitions, QoS and times."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Final

import lz4.frame
from rosbags import rosbag1, rosbag2
from rosbags.interfaces import Connection, MessageDefinition, MessageDefinitionFormat
from rosbags.rosbag2 import CompressionFormat, CompressionMode, StoragePlugin
from rosbags.rosbag2.metadata import dump_qos_v8
from rosbags.rosbag2.storage_mcap import McapWriter
from rosbags.rosbag2.storage_sqlite3 import Sqlite3Writer

from realtime.ros.bags.definitions import NO_DEFINITION, standard_types
from realtime.ros.bags.file import for_sqlite_uri
from realtime.ros.bags.reading import Bag
from realtime.ros.bags.scan import Message

_METADATA_VERSION: Final = 8  # version 9 writes QoS in a form that releases before Jazzy cannot read
_MCAP_MESSAGE = 5
_MCAP_CHUNK_SIZE = 2**20


class BagWriter:
    """Takes messages with the connections of the bag that they came from."""

    def __init__(self, writer: Any, like: Bag) -> None:
        self._writer = writer
        self._copies: dict[tuple[str, ...], Connection] = {}
        self._shortcuts: dict[tuple[object, int], Connection] = {}
        for connection in like.connections:  # silent topics too
            self._copy_of(connection)

    def _copy_of(self, connection: Connection) -> Connection:
        """The files of a split bag each have their own connection for a topic; they get one copy."""
        origin = connection.owner, connection.id
        if origin not in self._shortcuts:
            key = self._writer.identity(connection)
            if key not in self._copies:
                self._copies[key] = self._writer.add_copy(connection)
            self._shortcuts[origin] = self._copies[key]
        return self._shortcuts[origin]

    def write(self, message: Message) -> None:
        self._writer.write_message(message._replace(connection=self._copy_of(message.connection)))


class _Ros1Writer(rosbag1.Writer):
    def __init__(self, path: Path, like: Bag) -> None:
        super().__init__(path)
        if compression := like.files[0].compression():
            self.set_compression(self.CompressionFormat[compression.upper()])
        if compression == "lz4":  # the only kind of frame that ROS's own roslz4 reads
            self.compressor = partial(
                lz4.frame.compress, block_linked=False, store_size=False, content_checksum=True
            )

    @staticmethod
    def identity(source: Any) -> tuple[str, ...]:
        return source.topic, source.msgtype, source.msgdef.data, source.digest, repr(source.ext)

    def add_copy(self, source: Any) -> Connection:
        return self.add_connection(
            source.topic,
            source.msgtype,
            msgdef=source.msgdef.data,
            md5sum=source.digest or "*",
            callerid=source.ext.callerid,
            latching=source.ext.latching,
        )

    def write_message(self, message: Message) -> None:
        self.write(message.connection, message.time, message.data)


class _SqliteStorage(Sqlite3Writer):
    def __init__(self, path: Path, compression: CompressionMode) -> None:
        super().__init__(for_sqlite_uri(path), compression)
        self.path = path / f"{path.name}.db3"


class _McapStorage(McapWriter):
    """rosbags would write the time of recording as the publish time, and no sequence number."""

    sent: int | None = None
    sequence = 0

    def write(self, connection: Connection, timestamp: int, data: bytes | memoryview) -> None:
        chunk = self.chunk
        self.message_start_time = min(self.message_start_time, timestamp)
        self.message_end_time = max(self.message_end_time, timestamp)
        chunk.message_start_time = min(chunk.message_start_time, timestamp)
        chunk.message_end_time = max(chunk.message_end_time, timestamp)
        self.channel_stats[connection.id] += 1
        chunk.msgs[connection.id].append((timestamp, chunk.bio.tell()))
        sent = timestamp if self.sent is None else self.sent
        fields = struct.pack("<HIQQ", connection.id, self.sequence, timestamp, sent)
        chunk.bio.write(struct.pack("<BQ", _MCAP_MESSAGE, len(fields) + len(data)) + fields)
        chunk.bio.write(data)
        if chunk.bio.tell() > _MCAP_CHUNK_SIZE:
            self.close_chunk()


class _Ros2Writer(rosbag2.Writer):
    STORAGE_PLUGINS = {StoragePlugin.SQLITE3: _SqliteStorage, StoragePlugin.MCAP: _McapStorage}  # noqa: RUF012

    def __init__(self, folder: Path, like: Bag, suffix: str, *, alone: bool) -> None:
        plugin = StoragePlugin.MCAP if suffix == ".mcap" else StoragePlugin.SQLITE3
        super().__init__(folder, version=_METADATA_VERSION, storage_plugin=plugin)
        self.custom_data = dict(like.manifest.custom_data)
        mode = like.manifest.compression_mode
        if suffix == ".mcap" and (mode or like.files[0].compression()):
            self.set_compression(CompressionMode.STORAGE, CompressionFormat.ZSTD)
        elif mode and not alone:  # only the folder's metadata tells a player of these modes
            self.set_compression(CompressionMode[mode.upper()], CompressionFormat.ZSTD)

    @staticmethod
    def identity(source: Any) -> tuple[str, ...]:
        return source.topic, source.msgtype, repr(source.ext)

    def add_copy(self, source: Any) -> Connection:
        """`add_connection` insists on a definition and a hash, which older bags do not have."""
        assert self.storage
        copy = source._replace(id=len(self.connections) + 1, owner=self)
        if copy.msgdef == NO_DEFINITION and isinstance(self.storage, _McapStorage):
            copy = copy._replace(msgdef=_standard_definition(copy.msgtype))
        if copy.msgdef != NO_DEFINITION and copy.msgtype not in self.added_types:
            self.storage.add_msgtype(copy)
            self.added_types.add(copy.msgtype)
        self.storage.add_connection(copy, dump_qos_v8(copy.ext.offered_qos_profiles))
        self.connections.append(copy)
        self.counts[copy.id] = 0
        return copy

    def write_message(self, message: Message) -> None:
        if isinstance(self.storage, _McapStorage):
            self.storage.sent, self.storage.sequence = message.sent, message.sequence
        self.write(message.connection, message.time, message.data)


def _standard_definition(name: str) -> MessageDefinition:
    """MCAP needs a schema for each type. That of a type that is not a standard one stays empty."""
    types = standard_types(ros1=False)
    text = types.generate_msgdef(name, ros_version=2)[0] if name in types.fielddefs else ""
    return MessageDefinition(MessageDefinitionFormat.MSG, text)


@contextmanager
def write_bag(path: Path, like: Bag, *, as_folder: bool) -> Iterator[BagWriter]:
    """Create `path`, which must not exist. A single ROS 2 file is built in a folder beside it."""
    suffix = like.files[0].suffix if as_folder else path.suffix.lower()
    folder = path if as_folder else path.with_name(f"{path.name}.folder")
    writer = (
        _Ros1Writer(path, like) if like.is_ros1 else _Ros2Writer(folder, like, suffix, alone=not as_folder)
    )
    try:
        with writer:
            yield BagWriter(writer, like)
    except sqlite3.Error as error:  # such as a full disk
        raise OSError(str(error)) from error
    if not like.is_ros1 and not as_folder:
        (folder / f"{folder.name}{suffix}").rename(path)
