"""`evenlight ros` in its own process, beside a real rclpy node. test_node.py runs this file."""

import signal

import cv2
import numpy as np
import pytest
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import Vector3Stamped
from rclpy.qos import DurabilityPolicy, ReliabilityPolicy, qos_profile_sensor_data
from sensor_msgs.msg import CameraInfo, CompressedImage, Image

from realtime import Pipeline
from realtime.config.loading import load_config
from realtime.config.presets import preset_names
from tests.helpers.messages import compressed_message, mosaic, pixels_of, raw_message
from tests.helpers.pictures import photo, under_light
from tests.helpers.shadow_scenes import gravel
from tests.ros.node.peer import PATIENCE, Peer, as_ros

WARM = under_light(photo(size=(96, 64)), (1, 0.7, 0.4))
OUT = "/evenlight/image"
READ_ONLY = ("backend", "camera_profile", "layout", "start_type_description_service")


@pytest.fixture
def peer(tmp_path):
    peer = Peer(tmp_path)
    yield peer
    peer.close()
    assert "Traceback" not in peer.log


def image(stored, encoding, **layout):
    return as_ros(Image, raw_message(stored, encoding, **layout))


def expected(picture, preset="local-shift", **options):
    return Pipeline(preset, backend="cpu", **options).process(picture)


def test_result_and_light_under_the_header_with_remappings(peer):
    remappings = ["-r", "__ns:=/robot", "-r", "__node:=left", "-r", "image:=cam", "-r", "~/image:=/even"]
    peer.start(
        "--ros-args", *remappings, "-p", "smoothing:=0", "--", "-p", "local-shift", "--set", "reach=0.5"
    )
    camera = peer.camera(Image, "/robot/cam")
    peer.listen(Image, "/even")
    peer.listen(CompressedImage, "/even/compressed", qos_profile_sensor_data)
    peer.listen(Vector3Stamped, "/robot/left/light")
    topics = "/even", "/even/compressed", "/robot/left/light"
    result, jpeg, light = peer.exchange(camera, image(WARM[..., ::-1], "bgr8", padding=3), *topics)

    wanted = expected(WARM, settings={"reach": 0.5})
    assert result.encoding == "bgr8"
    np.testing.assert_allclose(pixels_of(result)[..., ::-1], wanted.image, atol=1)
    assert jpeg.format == "bgr8; jpeg compressed bgr8"
    assert cv2.PSNR(cv2.imdecode(np.array(jpeg.data), cv2.IMREAD_COLOR), pixels_of(result)) > 28
    np.testing.assert_allclose([light.vector.x, light.vector.y, light.vector.z], wanted.illuminant, atol=1e-4)
    (subscription,) = peer.node.get_subscriptions_info_by_topic("/robot/cam")
    assert subscription.qos_profile.reliability == ReliabilityPolicy.BEST_EFFORT
    assert subscription.qos_profile.durability == DurabilityPolicy.VOLATILE

    peer.process.send_signal(signal.SIGINT)
    assert peer.process.wait(PATIENCE) == 130


def test_bad_messages_and_changing_encodings(peer):
    peer.start("-p", "local-shift", "--set", "smoothing=0")
    camera = peer.camera(Image, "/image")
    peer.listen(Image, OUT)
    short = image(WARM, "rgb8")
    short.height += 1
    peer.wait_until(lambda: "dropped an image: the image has" in peer.log, lambda: camera.publish(short))

    deep = np.dstack([WARM, WARM[..., 0]]).astype(np.uint16) * 256
    (result,) = peer.exchange(camera, image(deep, "rgba16", big_endian=True), OUT)
    assert result.encoding == "rgba16"
    np.testing.assert_array_equal(pixels_of(result), np.dstack([expected(deep[..., :3]).image, deep[..., 3]]))

    assert peer.set(bits=12).successful
    (result,) = peer.exchange(camera, image(deep[..., :3] >> 4, "rgb16"), OUT)
    np.testing.assert_allclose(pixels_of(result), expected(deep[..., :3]).image >> 4, atol=3)

    flat = np.full((6, 8, 3), (200, 120, 40), np.uint8)
    bayer = image(mosaic(flat, "grbg"), "bayer_grbg8")
    (result,) = peer.exchange(camera, bayer, OUT)
    np.testing.assert_array_equal(pixels_of(result), expected(flat, encoding="linear").image)
    assert peer.set(encoding="srgb").successful
    (result,) = peer.exchange(camera, bayer, OUT)
    np.testing.assert_array_equal(pixels_of(result), expected(flat).image)


@pytest.mark.parametrize("topic", ["/cam/image/compressed", "/cam/png"])
def test_compressed_input_whatever_its_name(peer, topic):
    peer.start("-p", "local-shift", "--ros-args", "-r", f"image:={topic}")
    camera = peer.camera(CompressedImage, topic)
    peer.listen(CompressedImage, f"{OUT}/compressed")
    sent = as_ros(CompressedImage, compressed_message(WARM[..., ::-1], ".png", "rgb8; png compressed bgr8"))
    (result,) = peer.exchange(camera, sent, f"{OUT}/compressed")
    assert result.format == sent.format
    decoded = cv2.imdecode(np.array(result.data), cv2.IMREAD_COLOR)
    np.testing.assert_allclose(decoded[..., ::-1], expected(WARM).image, atol=1)


def test_parameters_from_a_file_and_while_running(peer, tmp_path):
    file = tmp_path / "parameters.yaml"
    file.write_text(
        "/**:\n  ros__parameters: {preset: local-shift, strength: 0, strenght: 1, use_sim_time: true}\n"
    )
    peer.start("--ros-args", "--params-file", file)
    camera = peer.camera(Image, "/image")
    peer.listen(Image, OUT)
    peer.listen(Vector3Stamped, "/evenlight/light")

    def through(picture):
        result, light = peer.exchange(camera, image(picture, "rgb8"), OUT, "/evenlight/light")
        return pixels_of(result), light.vector

    np.testing.assert_array_equal(through(WARM)[0], WARM)
    assert "ignoring the parameter 'strenght'; did you mean 'strength'?" in peer.log
    assert peer.set(strength=1).successful
    np.testing.assert_allclose(through(WARM)[0], expected(WARM).image, atol=1)

    before = peer.parameters()
    refused = peer.set(reach=0.5, strength=7.0)
    assert not refused.successful and "strength" in refused.reason
    for values in {"preset": "nothing"}, {"preset": 3}, {"frozen": 1}, {"encoding": "x"}, {"backend": "gpu"}:
        assert not peer.set(**values).successful
    assert peer.parameters() == before

    warm = through(WARM)[1]
    assert peer.set(frozen=True).successful
    assert through(WARM[..., ::-1])[1] == warm
    assert peer.set(frozen=False).successful
    assert through(WARM[..., ::-1])[1].z == pytest.approx(warm.x, abs=1e-3)

    assert peer.set(preset="gray-world").successful
    assert "reach" in before and "reach" not in peer.parameters()
    np.testing.assert_allclose(through(WARM)[0], expected(WARM, "gray-world").image, atol=1)


def test_every_preset_offers_its_settings_and_takes_them_back(peer):
    peer.start()
    for name in preset_names():
        assert peer.set(preset=name).successful
        offered = peer.parameters()
        for stage in load_config(name).stages:
            assert all(any(each.endswith(key) for each in offered) for key, _ in stage.settings), name
        dump = {key: value for key, value in offered.items() if key not in READ_ONLY and "qos" not in key}
        assert peer.set(**dump).successful and peer.parameters() == offered


def test_full_hd_and_the_last_frame_of_a_burst_with_reliable_qos(peer):
    reliable = "qos_overrides./image.subscription.reliability:=reliable"
    peer.start("-p", "local-shift", "--ros-args", "-p", reliable)
    camera = peer.node.create_publisher(Image, "/image", 10)
    heard = peer.listen(Image, OUT)
    message = image(cv2.resize(WARM, (1920, 1080)), "rgb8")
    assert pixels_of(*peer.exchange(camera, message, OUT)).shape == (1080, 1920, 3)
    (subscription,) = peer.node.get_subscriptions_info_by_topic("/image")
    assert subscription.qos_profile.reliability == ReliabilityPolicy.RELIABLE
    for message.header.stamp.sec in range(1, 11):
        camera.publish(message)
    peer.wait_until(lambda: 10 in heard)


def test_result_mask_and_light_together(peer, tmp_path):
    shaded = gravel((120, 160)).image
    config = tmp_path / "both.yaml"
    config.write_text("stages: [balance, shadow-free]")
    wanted = expected(shaded, config)
    peer.start("-p", config)
    camera = peer.camera(Image, "/image")
    topics = {OUT: Image, "/evenlight/shadow_mask": Image, "/evenlight/light": Vector3Stamped}
    for topic, kind in topics.items():
        peer.listen(kind, topic)
    result, mask, light = peer.exchange(camera, image(shaded, "rgb8"), *topics)
    assert (result.encoding, mask.encoding) == ("rgb8", "mono8")
    np.testing.assert_allclose(pixels_of(mask), wanted.shadow_mask * 255, atol=2)
    assert pixels_of(mask)[65, 85] > pixels_of(mask)[10, 10]
    assert light.vector.x == pytest.approx(wanted.illuminant[0], abs=1e-3)
    assert {"balance.strength", "shadow_free.strength"} <= peer.parameters().keys()


def test_a_mono8_stereo_pair_gives_two_matched_outputs(peer):
    wide = under_light(photo("coffee", (200, 120)), np.geomspace(0.03, 1, 200)[:, None])[..., 1] // 2
    views = wide[:, :-8], wide[:, 8:]
    peer.start("-p", "exposure", "--ros-args", "-r", "left:=/l/image_rect", "-r", "right:=/r/image_rect")
    cameras = [peer.camera(Image, f"/{side}/image_rect") for side in "lr"]
    heard = [peer.listen(Image, f"/evenlight/{side}/image") for side in ("left", "right")]
    messages = [image(each, "mono8") for each in views]

    def send():
        for side, camera, message in zip("lr", cameras, messages, strict=True):
            message.header.stamp.sec, message.header.frame_id = message.header.stamp.sec + 1, side
            camera.publish(message)

    peer.wait_until(lambda: heard[0].keys() & heard[1].keys(), send)
    results = [each[min(heard[0].keys() & heard[1].keys())] for each in heard]
    assert [(each.encoding, each.header.frame_id) for each in results] == [("mono8", "l"), ("mono8", "r")]
    left, right = (pixels_of(each).astype(int).reshape(views[0].shape) for each in results)
    assert left.mean() > views[0].mean() + 20 and np.abs(left[:, 8:] - right[:, :-8]).mean() < 2


def test_camera_info_is_republished_and_drops_are_reported(peer):
    peer.start("-p", "features", "--ros-args", "-r", "image:=/cam/image_raw")
    camera, calibration = peer.camera(Image, "/cam/image_raw"), peer.camera(CameraInfo, "/cam/camera_info")
    peer.listen(Image, OUT)
    peer.listen(CameraInfo, "/evenlight/camera_info")
    sent = CameraInfo(width=96, height=64, k=[float(each) for each in range(9)])
    (passed_on,) = peer.exchange(calibration, sent, "/evenlight/camera_info")
    assert (passed_on.width, list(passed_on.k)) == (96, list(sent.k))

    deep = WARM[..., 1].astype(np.uint16) * 257
    (result,) = peer.exchange(camera, good := image(deep, "mono16"), OUT)
    assert result.encoding == "mono16"
    np.testing.assert_array_equal(pixels_of(result).reshape(deep.shape), expected(deep, "features").image)

    reports = []
    peer.node.create_subscription(DiagnosticArray, "/diagnostics", lambda got: reports.extend(got.status), 9)

    def latest(key):
        return float(next(each.value for each in reports[-1].values if each.key == key)) if reports else 0

    peer.wait_until(lambda: latest("rate_hz") > 1 and latest("latency_ms") > 0, lambda: camera.publish(good))
    dropped, good.height = latest("dropped"), good.height + 1
    peer.wait_until(
        lambda: latest("dropped") > dropped + 3 and not latest("rate_hz"), lambda: camera.publish(good)
    )
    assert (reports[-1].name, reports[-1].message) == ("evenlight: frames", "no images")


def test_silence_is_explained_and_a_kill_ends_the_node(peer):
    peer.camera(Image, "/front/image_raw")
    peer.start("-p", "local-shift")
    peer.wait_until(lambda: "-r image:=TOPIC with one of /front/image_raw" in peer.log)
    camera = peer.camera(Image, "/image")
    peer.listen(Image, OUT)
    peer.exchange(camera, image(WARM, "rgb8"), OUT)
    peer.wait_until(lambda: "though it has a publisher" in peer.log)
    peer.process.terminate()
    assert peer.process.wait(PATIENCE) == 128 + signal.SIGTERM


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-p", "strength:=9.0"], "parameters: 'local-shift.strength' cannot be 9.0"),
        (["-r", "image"], "ROS cannot start"),
        (["--backend", "cpu"], "put other options before --ros-args"),
        (["-r", "~/image:=/image"], "its own output"),
        (["-r", "left:=/cam"], "needs both topics"),
    ],
)
def test_a_wrong_call_exits_with_2(peer, arguments, words):
    peer.start("-p", "local-shift", "--ros-args", *arguments)
    assert peer.process.wait(PATIENCE) == 2, peer.log
    last = peer.log.splitlines()[-1]
    assert last.startswith("evenlight: error:") and words in last
