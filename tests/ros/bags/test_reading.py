import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
import yaml

from realtime.ros.bag_names import is_bag
from realtime.ros.bags.reading import open_bag
from realtime.ros.bags.scan_mcap import McapScan
from realtime.ros.bags.scan_ros1 import Ros1Scan
from realtime.ros.bags.scan_sqlite import SqliteScan
from realtime.support.errors import EvenlightError
from tests.helpers.bags import KINDS, camera, contents, cut, make_bag, storage_file
from tests.helpers.messages import raw_message


def plain(messages):
    return [(each.connection.topic, each.time, each.data) for each in messages]


def read(path, topic=None):
    with open_bag(path) as bag:
        return plain(bag.messages(topic)), bag.damage()


@pytest.mark.parametrize("kind", KINDS)
def test_a_whole_bag_reads_as_rosbags_reads_it(tmp_path, kind):
    bag = make_bag(tmp_path, kind)
    assert is_bag(bag) and not is_bag(tmp_path)
    wanted = contents(bag).messages
    assert read(bag) == (wanted, "")
    assert read(bag, "/wheels") == ([each for each in wanted if each[0] == "/wheels"], "")


@pytest.mark.parametrize(
    ("kind", "scan_type"),
    [("ros1-lz4", Ros1Scan), ("ros1-bz2", Ros1Scan), ("sqlite", SqliteScan), ("mcap-storage", McapScan)],
)
def test_each_scan_agrees_with_rosbags(tmp_path, kind, scan_type):
    # These sizes cross each limit on how much of a row SQLite keeps on its leaf page.
    rows = [raw_message(np.full((1, width), 7, np.uint8), "mono8") for width in range(3900, 9000, 41)]
    bag = make_bag(tmp_path, kind, {"/cam/image": rows})
    scan, wanted = scan_type(storage_file(bag)), contents(bag)
    assert plain(scan.messages()) == wanted.messages
    found = {each.topic: (each.msgtype, each.msgdef, each.ext) for each in scan.connections.values()}
    assert found == {topic: details[:3] for topic, details in wanted.connections.items()}


@pytest.mark.parametrize("kind", KINDS)
def test_a_cut_bag_gives_what_is_left_and_says_so(tmp_path, kind):
    pictures = np.random.default_rng(0).integers(0, 256, (40, 80, 80, 3), np.uint8)
    bag = make_bag(tmp_path, kind, {"/cam/image": [raw_message(each, "rgb8") for each in pictures]})
    whole = contents(bag).messages
    cut(bag, 0.6)
    messages, damage = read(bag)
    assert set(messages) <= set(whole) and messages == sorted(set(messages), key=whole.index)
    assert 0.4 * len(whole) < len(messages) < 0.65 * len(whole)
    share = (
        "% of the file is missing" if bag.is_file() else f"{80 - len(messages)} of 80 messages are missing"
    )
    assert share in damage


@pytest.mark.parametrize("kind", ["ros1", "ros1-lz4", "sqlite", "sqlite-file", "mcap", "mcap-storage"])
def test_any_cut_or_scribble_is_read_or_refused_in_words(tmp_path, kind):
    bag = make_bag(tmp_path, kind, {"/cam/image": camera(6)})
    file, whole = storage_file(bag), contents(bag).messages
    data, random = file.read_bytes(), np.random.default_rng(0)
    for attempt, place in enumerate([0, 5, 20, *random.integers(0, len(data), 40)]):
        is_cut = attempt < 3 or attempt % 2
        file.write_bytes(data[:place] + (b"" if is_cut else random.bytes(60) + data[place + 60 :]))
        try:
            messages, damage = read(bag)
        except EvenlightError:
            continue
        assert damage or len(messages) == len(whole)
        assert not is_cut or set(messages) <= set(whole)


@pytest.mark.parametrize("kind", ["ros1-bz2", "mcap-storage"])
def test_reading_goes_on_past_a_bad_chunk(tmp_path, kind):
    bag = make_bag(tmp_path, kind)
    file, whole = storage_file(bag), contents(bag).messages
    data, magic = file.read_bytes(), b"BZh9" if kind == "ros1-bz2" else b"\x28\xb5\x2f\xfd"
    second = data.index(magic, data.index(magic) + 1)
    file.write_bytes(data[:second] + b"lost" + data[second + 4 :])
    messages, damage = read(bag, "/cam/image")
    wanted = [each for each in whole if each[0] == "/cam/image"]
    assert messages == wanted[:3] + wanted[6:]
    assert "3 of 12 messages on /cam/image are missing" in damage


def split_bag(folder):
    """Eleven files, so that their order is not that of the alphabet."""
    bag = folder / "run"
    bag.mkdir()
    for number in range(11):
        part = make_bag(folder, "mcap", {"/cam/image": camera(number + 1)[-1:]}, name=f"part{number}")
        storage_file(part).rename(bag / f"run_{number}.mcap")
    metadata = yaml.safe_load((part / "metadata.yaml").read_text())
    values = metadata["rosbag2_bagfile_information"]
    values["relative_file_paths"] = [f"run_{number}.mcap" for number in range(11)]
    for topic in values["topics_with_message_count"]:
        topic["message_count"] *= 11
    (bag / "metadata.yaml").write_text(yaml.safe_dump(metadata))
    return bag


def test_a_split_bag_with_a_file_or_its_metadata_gone(tmp_path, caplog):
    bag = split_bag(tmp_path)
    whole = contents(bag).messages
    assert read(bag) == (whole, "")
    (bag / "run_4.mcap").unlink()
    assert read(bag) == (whole[:8] + whole[10:], "it lacks run_4.mcap, and 2 of 22 messages are missing")
    (bag / "metadata.yaml").unlink()
    assert is_bag(bag) and read(bag)[0] == whole[:8] + whole[10:]
    assert "no usable metadata.yaml" in caplog.text


def test_messages_left_in_a_write_ahead_log_are_found(tmp_path):
    file = storage_file(make_bag(tmp_path, "sqlite"))
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA journal_mode=WAL")
        database.execute("INSERT INTO messages SELECT NULL, topic_id, timestamp + 1e9, data FROM messages")
        database.commit()
        killed = shutil.copytree(file.parent, tmp_path / "killed")
    before = {path: path.read_bytes() for path in killed.iterdir()}
    messages, damage = read(killed)
    assert (len(messages), damage) == (48, "")
    assert {path: path.read_bytes() for path in killed.iterdir()} == before


def test_a_sound_file_that_rosbags_refuses_is_not_called_damaged(tmp_path):
    bag = make_bag(tmp_path, "sqlite")
    whole = contents(bag).messages
    with closing(sqlite3.connect(storage_file(bag))) as database, database:
        database.execute("UPDATE message_definitions SET encoding = 'unknown' WHERE topic_type LIKE 'robot%'")
    assert read(bag) == (whole, "")


@pytest.mark.parametrize("name", ["notes.bag", "notes.mcap", "notes.db3"])
def test_another_kind_of_file_is_refused(tmp_path, name):
    (tmp_path / name).write_text("These are only notes. " * 20)
    with pytest.raises(EvenlightError, match="is not a"):
        read(tmp_path / name)


@pytest.mark.parametrize("kind", ["ros1", "sqlite", "mcap"])
def test_an_empty_bag_is_not_called_damaged(tmp_path, kind):
    with pytest.raises(EvenlightError, match="holds no messages"):
        read(make_bag(tmp_path, kind, {"/cam/image": []}))


def test_an_mcap_summary_without_channels(tmp_path):
    file = storage_file(make_bag(tmp_path, "mcap"))
    whole, data = contents(file).messages, bytearray(file.read_bytes())
    place = int.from_bytes(data[-28:-20], "little")
    while data[place] in (3, 4):  # turn each channel there into a record of a private kind
        data[place] = data[place] if data[place] == 3 else 0x80
        place += 9 + int.from_bytes(data[place + 1 : place + 9], "little")
    file.write_bytes(data)
    assert read(file) == (whole, "")


@pytest.mark.parametrize("kind", ["ros1", "ros1-bz2"])
def test_the_open_chunk_of_a_killed_ros1_recorder(tmp_path, kind):
    bag = make_bag(tmp_path, kind, {"/cam/image": camera(2)})
    whole, data = contents(bag).messages, bag.read_bytes()
    length = data.index(b"size=") + 9
    end = length + 4 + int.from_bytes(data[length : length + 4], "little")
    index = data.index(b"index_pos=") + 10
    active = tmp_path / "run.bag.active"
    active.write_bytes(data[:index] + bytes(8) + data[index + 8 : length] + bytes(4) + data[length + 4 : end])
    messages, damage = read(active)
    assert is_bag(active) and messages == whole and "no index" in damage
