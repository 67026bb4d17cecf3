import sys
from types import SimpleNamespace

import cv2
import pytest

from realtime.media.cameras import listing as cameras
from realtime.media.cameras.listing import find_camera, list_cameras
from realtime.support.errors import ConfigError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="imitates sysfs")


def forbidden(path):
    raise PermissionError


@pytest.fixture(autouse=True)
def sysfs(tmp_path, monkeypatch):
    nodes = {0: ("Integrated Camera", 0), 1: ("Integrated Camera", 1), 2: ("C920", 0), 10: ("C920 Pro", 0)}
    for number, (name, index) in nodes.items():
        node = tmp_path / f"video{number}"
        (node / "device").mkdir(parents=True)
        (node / "device" / "driver").symlink_to(tmp_path / "uvcvideo")
        (node / "name").write_text(f"{name}\n")
        (node / "index").write_text(f"{index}\n")
    monkeypatch.setattr(cameras, "V4L2_DEVICES", tmp_path)
    monkeypatch.setattr(cameras, "_capabilities", forbidden)


def test_the_list_is_in_order_and_leaves_out_metadata_nodes(evenlight):
    assert evenlight("live", "--list-cameras").stdout.splitlines() == [
        "0: Integrated Camera (/dev/video0)",
        "2: C920 (/dev/video2)",
        "10: C920 Pro (/dev/video10)",
    ]


@pytest.mark.parametrize(
    ("given", "index"),
    [("2", 2), ("7", 7), ("/dev/video10", 10), ("integrated", 0), ("c920", 2), ("Pro", 10)],
)
def test_a_camera_is_found_by_index_path_or_name(given, index):
    assert find_camera(given).index == index


def test_a_link_to_a_device_is_followed(tmp_path):
    (tmp_path / "by-id").symlink_to("/dev/video2")
    assert find_camera(str(tmp_path / "by-id")).name == "C920"


def test_a_name_that_fits_two_is_refused():
    with pytest.raises(ConfigError, match="several cameras"):
        find_camera("C92")


def test_an_unknown_name_lists_the_choices(evenlight):
    outcome = evenlight("live", "Brio", "--no-window")
    assert outcome.status == 2
    assert "2: C920" in outcome.stderr


def test_the_default_is_the_first_real_camera(monkeypatch):
    nodes = {
        "/dev/video0": (b"v4l2 loopback", 0x3),
        "/dev/video1": (b"bcm2835-codec", 0x4000 | 0x1000),
        "/dev/video2": (b"uvcvideo", 0x800000),
        "/dev/video10": (b"uvcvideo", 0x1),
    }
    monkeypatch.setattr(cameras, "_capabilities", nodes.get)
    assert [camera.index for camera in list_cameras()] == [0, 10]
    assert (find_camera(None).index, find_camera("0").index) == (10, 0)


def test_a_raspberry_pis_image_processor_is_no_camera(monkeypatch):
    monkeypatch.setattr(
        cameras, "_capabilities", lambda path: (b"uvcvideo" if "10" in path else b"bcm2835-isp\0", 0x4000001)
    )
    assert [camera.index for camera in list_cameras()] == [10]


@pytest.mark.parametrize(("system", "api"), [("darwin", cv2.CAP_AVFOUNDATION), ("win32", cv2.CAP_DSHOW)])
@pytest.mark.parametrize("lister", ["OpenCV", "package"])
def test_other_systems_list_by_the_indices_that_opencv_opens(monkeypatch, system, api, lister):
    named = {0: "OBS Virtual Camera", 2: "Desk"}
    own = {api: [SimpleNamespace(cam_idx=index, cam_name=name) for index, name in named.items()]}
    other = {api: [SimpleNamespace(index=index, name=name) for index, name in named.items()]}
    registry = SimpleNamespace(enumerateDevices=own.get) if lister == "OpenCV" else SimpleNamespace()
    monkeypatch.setattr(cv2, "videoio_registry", registry)
    monkeypatch.setitem(sys.modules, "cv2_enumerate_cameras", SimpleNamespace(enumerate_cameras=other.get))
    monkeypatch.setattr(cameras, "sys", SimpleNamespace(platform=system))
    assert [str(camera) for camera in list_cameras()] == ["0: OBS Virtual Camera", "2: Desk"]
    assert find_camera("desk").index == find_camera(None).index == 2
