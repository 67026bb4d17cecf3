import shutil
import sqlite3
import struct
import subprocess
import sys
from contextlib import closing

import cv2
import numpy as np
import pytest
from rosbags.highlevel import AnyReader

import realtime
from realtime import Pipeline
from realtime.config.loading import load_config
from realtime.ros.bags.converting import convert_bag
from realtime.support.errors import ConfigError, EvenlightError
from tests.helpers.bags import KINDS, START, camera, contents, cut, lit, make_bag, storage_file
from tests.helpers.messages import compressed_message, pixels_of, raw_message
from tests.helpers.requirements import public_data, require_program


def convert(source, target, backend="cpu", **options):
    return convert_bag(source, target, load_config("local-shift", backend=backend), **options)


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def compressors(bag):
    data = storage_file(bag).read_bytes()
    return [magic for magic in (b"BZh9", b"\x04\x22\x4d\x18", b"\x28\xb5\x2f\xfd") if magic in data]


def assert_corrected(images, pictures, tolerance=0):
    pipeline = Pipeline("local-shift", backend="cpu")
    for number, (image, picture) in enumerate(zip(images, pictures, strict=True)):
        np.testing.assert_allclose(
            pixels_of(image), pipeline.process(picture, number / 20).image, atol=tolerance
        )


@pytest.mark.parametrize("kind", KINDS)
def test_only_the_colour_pictures_change(tmp_path, kind):
    others = {
        "/grey": [raw_message(lit(0)[..., 1], "mono8")],
        "/depth": [raw_message(np.ones((4, 4), np.uint16), "16UC1")],
    }
    source = make_bag(tmp_path, kind, {"/cam/image": camera(5), **others})
    target = tmp_path / "out" / source.name
    assert convert(source, target) == 5
    before, after = contents(source), contents(target)
    assert after.connections == before.connections
    assert [each[:2] for each in after.messages] == [each[:2] for each in before.messages]
    assert all(after.on(topic) == before.on(topic) for topic in ("/wheels", *others))
    assert [image.header for image in after.images()] == [image.header for image in before.images()]
    assert_corrected(after.images(), map(lit, range(5)))
    assert list(target.parent.iterdir()) == [target]
    assert storage_file(target).name == storage_file(source).name
    assert compressors(target) == compressors(source)
    assert before.ros1 or "site: yard" in (target / "metadata.yaml").read_text()


def test_each_camera_has_its_own_light(tmp_path, backend):
    cold = {"light": (0.4, 0.7, 1)}
    source = make_bag(tmp_path, "ros1", {"/left": camera(3), "/right": camera(3, **cold)})
    convert(source, tmp_path / "both.bag", backend)
    after = contents(tmp_path / "both.bag")
    assert_corrected(after.images("/left"), map(lit, range(3)), tolerance=3)
    assert_corrected(after.images("/right"), [lit(number, **cold) for number in range(3)], tolerance=3)
    convert(source, tmp_path / "one.bag", backend, topic="/right")
    assert contents(tmp_path / "one.bag").on("/left") == contents(source).on("/left")


def test_compressed_images_stay_compressed(tmp_path):
    png = compressed_message(lit(0)[..., ::-1], ".png", "rgb8; png compressed bgr8")
    convert(make_bag(tmp_path, "mcap", {"/cam/image": [png]}), tmp_path / "out")
    (image,) = contents(tmp_path / "out").images()
    assert image.format == png.format
    wanted = Pipeline("local-shift", backend="cpu").process(lit(0)).image
    np.testing.assert_allclose(cv2.imdecode(image.data, cv2.IMREAD_COLOR)[..., ::-1], wanted, atol=1)


@pytest.mark.parametrize("kind", ["sqlite-message", "mcap"])
@pytest.mark.parametrize("name", ["out.mcap", "out.db3"])
def test_ros2_to_a_single_file_of_either_storage(tmp_path, kind, name):
    source = make_bag(tmp_path, kind)
    convert(source, tmp_path / name)
    assert (tmp_path / name).is_file() and contents(tmp_path / name).on("/wheels") == contents(source).on(
        "/wheels"
    )
    with AnyReader([tmp_path / name]) as reader:  # which checks each definition against its hash
        assert len([reader.deserialize(data, each.msgtype) for each, _, data in reader.messages()]) == 24


@pytest.mark.parametrize("name", ["out.mcap", "out.db3"])
def test_an_older_bag_with_no_definitions_keeps_its_custom_types(tmp_path, name):
    source = storage_file(make_bag(tmp_path, "sqlite"))
    with closing(sqlite3.connect(source)) as database:
        database.executescript("UPDATE schema SET schema_version = 3; DROP TABLE message_definitions")
    convert(source, tmp_path / name)
    after = contents(tmp_path / name)
    assert after.on("/wheels") == contents(source).on("/wheels")
    assert ("uint32 step" in after.connections["/cam/image"][1].data) == (name == "out.mcap")


def test_mcap_keeps_publish_times_and_sequence_numbers(tmp_path):
    source = storage_file(make_bag(tmp_path, "mcap"))
    time = contents(source).messages[0][1]
    plain, marked = struct.pack("<IQQ", 0, time, time), struct.pack("<IQQ", 77, time, START)
    source.write_bytes(source.read_bytes().replace(plain, marked, 1))
    convert(source, tmp_path / "out.mcap")
    assert marked in (tmp_path / "out.mcap").read_bytes()


@pytest.mark.parametrize("kind", ["ros1", "sqlite", "mcap"])
def test_awkward_names(tmp_path, kind):
    source = make_bag(tmp_path, kind)
    folder = tmp_path / "a b%41 #1?é:"
    folder.mkdir()
    moved = shutil.move(source, folder / source.name)
    target = folder / f"50%25 #?ü{source.suffix}"
    assert convert(moved, target) == 12
    assert convert(target, source) == 12 and len(contents(source).messages) == 24
    assert sorted(tmp_path.iterdir()) == [folder, source]


def test_a_ros2_folder_may_be_named_like_a_ros1_bag(tmp_path):
    convert(make_bag(tmp_path, "sqlite", name="images.bag"), tmp_path / "out.bag")
    assert (tmp_path / "out.bag" / "metadata.yaml").is_file()


@pytest.mark.parametrize(("kind", "name"), [("ros1", "out.mcap"), ("mcap", "out.bag")])
def test_ros1_and_ros2_are_not_mixed(tmp_path, kind, name):
    with pytest.raises(ConfigError, match="rosbags-convert"):
        convert(make_bag(tmp_path, kind), tmp_path / name)


@pytest.mark.parametrize("kind", ["ros1", "sqlite", "mcap"])
def test_a_cut_bag_is_saved_as_a_sound_one_and_then_reported(tmp_path, kind):
    source = make_bag(tmp_path, kind, {"/cam/image": camera(30)})
    target = source.with_stem("saved")
    cut(source, 0.7)
    with pytest.raises(EvenlightError, match=r"missing; the rest is saved in"):
        convert(source, target)
    images = contents(target).images()
    assert 15 <= len(images) < 30
    assert_corrected(images, map(lit, range(len(images))))


def test_a_bad_image_is_copied_and_reported(tmp_path):
    source = make_bag(tmp_path, "ros1", {"/cam/image": [b"junk", *camera(2)]})
    with pytest.raises(EvenlightError, match=r"1 of its images .* are copied as they were"):
        convert(source, tmp_path / "out.bag")
    assert contents(tmp_path / "out.bag").on("/cam/image")[0] == contents(source).on("/cam/image")[0]


@pytest.mark.parametrize("kind", ["ros1", "sqlite"])
def test_replacing_needs_overwrite_and_an_interruption_changes_nothing(tmp_path, kind):
    def interrupting(done, total):
        assert total == 12
        if done == 5:
            raise KeyboardInterrupt

    source, target = make_bag(tmp_path, kind), make_bag(tmp_path, kind, {"/old": camera(1)}, name="out")
    before = snapshot(tmp_path)
    with pytest.raises(ConfigError, match="overwrite=True"):
        convert(source, target)
    with pytest.raises(KeyboardInterrupt):
        convert(source, target, overwrite=True, progress=interrupting)
    assert snapshot(tmp_path) == before
    convert(source, target, overwrite=True)
    assert len(contents(target).images()) == 12 and snapshot(tmp_path).keys() == before.keys()


def test_neither_the_input_nor_other_files_are_ever_replaced(tmp_path):
    source, other = make_bag(tmp_path, "sqlite"), make_bag(tmp_path, "sqlite", name="other")
    (other / "notes.txt").write_text("keep")
    (tmp_path / "link").symlink_to(source)
    before = snapshot(tmp_path)
    file = storage_file(source)
    for given, target in [(source, source), (source, file), (file, source), (source, tmp_path / "link")]:
        with pytest.raises(ConfigError, match="would change the input"):
            convert(given, target, overwrite=True)
    with pytest.raises(ConfigError, match="holds more than"):
        convert(source, other, overwrite=True)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize("kind", ["ros1", "sqlite", "mcap"])
def test_a_full_disk_leaves_nothing(tmp_path, kind):
    resource = pytest.importorskip("resource", reason="Windows cannot limit a file's size")

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (2**21, 2**21))

    source = make_bag(tmp_path, kind, {"/cam/image": camera(20, size=(320, 240))})
    command = [sys.executable, "-m", "realtime", "convert", source, "-o", source.with_stem("out")]
    options = ["-p", "local-shift", "--backend", "cpu"]
    run = subprocess.run([*command, *options], preexec_fn=limit_file_size, capture_output=True, text=True)
    assert run.returncode == 1 and "cannot write" in run.stderr and "Traceback" not in run.stderr
    assert list(tmp_path.iterdir()) == [source]


def test_jpeg_quality_and_lossless(tmp_path):
    source = make_bag(tmp_path, "ros1", {"/cam/image": [compressed_message(lit(0), ".jpg", "jpeg")]})
    images = []
    for options in {"quality": 20}, {}, {"lossless": True}:
        convert(source, tmp_path / "out.bag", overwrite=True, **options)
        images += contents(tmp_path / "out.bag").images()
    assert [image.format for image in images] == ["jpeg", "jpeg", "bgr8; png compressed bgr8"]
    assert len(images[0].data) < len(images[1].data) < len(images[2].data)


def test_a_bag_with_only_grey_pictures_gets_a_notice(tmp_path, caplog):
    source = make_bag(tmp_path, "ros1", {"/cam/image": [raw_message(lit(0)[..., 1], "mono8")]})
    convert(source, tmp_path / "out.bag")
    assert (
        "/cam/image is grey" in caplog.text and contents(tmp_path / "out.bag").images()[0].encoding == "mono8"
    )


def test_the_command_makes_a_video_and_frames_of_a_cut_bag(tmp_path, evenlight):
    source = make_bag(tmp_path, "mcap")
    cut(source, 0.6)
    options = "-p", "local-shift", "--backend", "cpu"
    for name in "frames/%02d.png", "out.mkv":
        run = evenlight("convert", source, "-o", tmp_path / name, *options)
        assert run.status == 1 and "of 12 messages on /cam/image are missing" in run.stderr
    probe = [require_program("ffprobe"), "-v", "error", "-show_entries", "packet=pts_time", "-of", "csv=p=0"]
    times = sorted(
        map(float, subprocess.check_output([*probe, tmp_path / "out.mkv"]).replace(b",", b"").split())
    )
    frames = list((tmp_path / "frames").iterdir())
    assert len(frames) > 5 and times == pytest.approx([number / 20 for number in range(len(frames))])


@pytest.mark.parametrize(
    "name", ["aruco_images.bag", "spot_raw.bag", "spot_compressed.bag", "ros2_images_2x2"]
)
def test_bags_from_real_robots(tmp_path, name):
    source = public_data(f"bags/{name}")
    done = convert(source, tmp_path / name)
    before, after = contents(source), contents(tmp_path / name)
    assert after.connections == before.connections
    assert [each[:2] for each in after.messages] == [each[:2] for each in before.messages]
    changed = {new[0] for old, new in zip(before.messages, after.messages, strict=True) if old != new}
    assert (done, len(changed)) == (3 if source.is_dir() else 1, 1)
    assert [image.header for image in after.images(*changed)] == [
        image.header for image in before.images(*changed)
    ]


@pytest.mark.parametrize(("encoding", "scale"), [("mono8", np.uint8(1)), ("mono16", np.uint16(257))])
def test_a_grey_camera_is_corrected_as_grey(tmp_path, encoding, scale):
    pictures = [lit(number)[..., 1] * scale for number in range(3)]
    source = make_bag(tmp_path, "ros1", {"/cam/image": [raw_message(each, encoding) for each in pictures]})
    convert_bag(source, tmp_path / "out.bag", load_config("features"))
    for image, picture in zip(contents(tmp_path / "out.bag").images(), pictures, strict=True):
        assert image.encoding == encoding
        np.testing.assert_array_equal(
            np.squeeze(pixels_of(image)), Pipeline("features").process(picture).image
        )


def test_a_bag_looks_ahead_only_when_asked(tmp_path):
    frames = [lit(0, light=(1, 1 - 0.015 * number, 1 - 0.03 * number), size=(96, 64)) for number in range(24)]
    source = make_bag(tmp_path, "ros1", {"/cam/image": [raw_message(each, "rgb8") for each in frames]})
    results = []
    for name, options in (("usual", {}), ("ahead", {"look_ahead": True})):
        (target,) = realtime.convert(source, tmp_path / f"{name}.bag", **options)
        assert [each[:2] for each in contents(target).messages] == [
            each[:2] for each in contents(source).messages
        ]
        results.append([pixels_of(each) for each in contents(target).images()])
    pipeline = Pipeline()
    np.testing.assert_array_equal(
        results[0], [pipeline.process(each, n / 20).image for n, each in enumerate(frames)]
    )
    assert not np.array_equal(*results)
