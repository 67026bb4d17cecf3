import io
import json
import re
import socket
from contextlib import closing
from http.client import HTTPConnection
from urllib.parse import urlsplit

import cv2
import numpy as np
import pytest
from PIL import Image

from realtime.media.frame import Frame
from realtime.media.outputs import web
from realtime.media.outputs.live_output import Delivery
from realtime.media.outputs.web import WebPage
from realtime.support.errors import EvenlightError
from tests.helpers.browser import Browser
from tests.helpers.live import LiveRun
from tests.helpers.streams import MjpegCamera
from tests.helpers.waiting import wait_for


@pytest.fixture
def page():
    page = WebPage("127.0.0.1", 0, lambda: {"fps": 30})
    yield page
    page.stop()
    page.wait()


def get(page, path, **headers):
    connection = HTTPConnection(urlsplit(page.url).netloc, timeout=60)
    connection.request("GET", path, headers=headers)
    return connection.getresponse()


def next_picture(response):
    heading = b"".join(iter(response.readline, b"\r\n"))
    jpeg = response.read(int(re.search(rb"Content-Length: (\d+)", heading)[1]) + 2)
    return cv2.imdecode(np.frombuffer(jpeg, np.uint8), cv2.IMREAD_COLOR)


def test_only_its_own_routes_answer_and_only_to_its_own_name(page):
    assert get(page, "/figures.json").read() == b'{"fps": 30}'
    assert b"<title>Evenlight" in get(page, "/", Host="localhost:1234").read()
    assert get(page, "/web.py").status == 404
    assert get(page, "/stream.mjpg", Host="elsewhere.example").status == 403


def test_pictures_are_wanted_only_while_someone_watches(page):
    assert not page.wants_pictures
    with get(page, "/stream.mjpg"):
        assert page.wants_pictures
    black = Delivery({}, Frame(np.zeros((8, 8, 3), np.uint8)))
    wait_for(lambda: page.offer(black) or not page.wants_pictures)


def test_a_viewer_that_leaves_frees_its_place_though_no_pictures_flow(page):
    with get(page, "/stream.mjpg"):
        assert page.wants_pictures
    wait_for(lambda: not page.wants_pictures)


def test_a_page_on_every_address_prints_ones_that_a_browser_can_open(monkeypatch, caplog):
    def bind_to_loopback(server):  # and only claim to be on every address
        server.socket.bind(("127.0.0.1", 0))
        server.server_address = "0.0.0.0", server.socket.getsockname()[1]

    monkeypatch.setattr(web._Server, "server_bind", bind_to_loopback)
    caplog.set_level("INFO", "evenlight")
    page = WebPage("0.0.0.0", 0, dict)
    try:
        assert get(page, "/").status == 200
    finally:
        page.stop()
    assert "0.0.0.0" not in caplog.text and f"http://{socket.gethostname()}:" in caplog.text


def test_a_viewer_that_stops_reading_holds_nobody_up(page):
    image = np.random.default_rng(0).integers(0, 256, (480, 640, 3), np.uint8)
    with get(page, "/stream.mjpg"), get(page, "/stream.mjpg") as watching:
        for level in range(0, 240, 6):  # far more than the idle viewer's socket holds
            image[:32, :32] = level
            page.offer(Delivery({}, Frame(image.copy())))
            assert next_picture(watching)[8, 8, 1] == pytest.approx(level, abs=2)


def test_viewers_are_limited(page, monkeypatch):
    monkeypatch.setattr(web, "MOST_VIEWERS", 1)
    with get(page, "/stream.mjpg"):
        assert get(page, "/stream.mjpg").status == 503


def test_a_port_in_use_is_explained(page):
    with pytest.raises(EvenlightError, match="in use; choose another with --listen"):
        WebPage("127.0.0.1", urlsplit(page.url).port, dict)


def test_chromium_shows_the_moving_corrected_picture_and_its_figures(tmp_path):
    def screen():
        return np.asarray(Image.open(io.BytesIO(browser.screenshot())).convert("RGB")).astype(int)

    def shows_grey():  # the camera's picture is warm
        shot = screen()
        before, after = shot[len(shot) // 2, [shot.shape[1] // 4, 3 * shot.shape[1] // 4]]
        return after.min() > 90 and np.ptp(after) < 12 < 60 < np.ptp(before)

    with (
        closing(MjpegCamera(login="admin:hunter2", fps=10)) as camera,
        closing(LiveRun(tmp_path, camera.url, "-p", "local-shift", "--no-window", "--listen", 0)) as run,
    ):
        url = run.until(lambda: re.search(r"serving (http://127\.0\.0\.1:\d+/)", run.log))[1]
        with closing(Browser(url, tmp_path / "profile")) as browser:
            run.until(lambda: browser.text("preset") == "local-shift")
            run.until(lambda: re.fullmatch(r"\d+ K", browser.text("temperature")))
            assert "***@" in browser.text("source")
            run.until(shows_grey)
            first = screen()
            upper_half = slice(len(first) // 2)
            run.until(lambda: np.abs(screen() - first)[upper_half].max() > 200, "the picture to move")
            camera.unplug()
            run.until(lambda: "reconnecting" in browser.text("problem"))
            run.close()
            wait_for(lambda: "not running" in browser.text("problem"))


class Knob:
    def __init__(self):
        self.requests = []
        self.apply = self.requests.append

    def state(self):
        return {"turns": len(self.requests)}


def test_the_controls_need_the_flag_the_token_and_the_pages_own_origin(page):
    def post(page, body=b"{}", **headers):
        connection = HTTPConnection(urlsplit(page.url).netloc, timeout=60)
        connection.request("POST", "/controls.json", body, headers)
        return connection.getresponse()

    assert get(page, "/controls.json").status == post(page).status == 404
    knob = Knob()
    tunable = WebPage("127.0.0.1", 0, dict, knob)
    token, own = (
        {"Authorization": f"Bearer {urlsplit(tunable.controls_url).fragment}"},
        {"Origin": tunable.url[:-1]},
    )
    strangers = [
        token,
        own,
        {**own, "Authorization": "Bearer é"},
        {**token, "Origin": "http://elsewhere.example"},
        {**token, "Origin": "null"},
        {**token, "Host": "elsewhere.example", "Origin": "http://elsewhere.example"},
    ]
    try:
        assert {post(tunable, **headers).status for headers in strangers} == {403}
        assert get(tunable, "/controls.json").status == 403
        assert post(tunable, b"{", **token, **own).status == 400
        assert not knob.requests and token["Authorization"][7:].encode() not in get(tunable, "/").read()
        assert (
            json.load(post(tunable, **token, **own))
            == json.load(get(tunable, "/controls.json", **token))
            == {"turns": 1}
        )
    finally:
        tunable.stop()


def test_chromium_works_the_controls_with_the_mouse(tmp_path):
    def after():
        shot = np.asarray(Image.open(io.BytesIO(browser.screenshot())).convert("RGB")).astype(int)
        return shot[len(shot) // 2, (shot.shape[1] - 330) * 3 // 4]

    Image.new("RGB", (320, 180), (170, 130, 90)).save(tmp_path / "warm.png")
    arguments = "warm.png", "-p", "local-shift", "--no-window", "--controls", "--listen", 0
    with closing(LiveRun(tmp_path, *arguments)) as run:
        url = run.until(lambda: re.search(r"serving (http://127\.0\.0\.1:\d+/#\S+)", run.log))[1]
        with closing(Browser(url, tmp_path / "profile")) as browser:
            run.until(lambda: browser.text("strength-0-text") == "100%")
            run.until(lambda: np.ptp(after()) < 8 and after().min() > 60)
            browser.drag("strength-0", 0.97, 0.7, 0.5)
            run.until(lambda: browser.text("strength-0-text") == "50%" and 25 < np.ptp(after()) < 60)
            browser.drag("on-0", 0.5)
            run.until(lambda: np.ptp(after()) > 75)
            browser.drag("reset", 0.5)
            run.until(lambda: np.ptp(after()) < 8)
            browser.type_in("presets", "g")
            run.until(lambda: browser.text("preset") == "gray-world")
