import logging
import os
import subprocess
import sys
import threading
import time
from contextlib import closing
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import numpy as np
import pytest

from realtime import frames
from realtime.media.frame import Frame
from realtime.media.video.certificates import tls_options
from realtime.media.video.stream import Stream
from realtime.media.video.writer import write_video
from realtime.support.errors import EvenlightError
from tests.helpers.streams import MjpegCamera, RtspCamera, number_in, numbered_picture
from tests.helpers.tls import behind_tls, certificate
from tests.helpers.waiting import wait_for


@pytest.fixture(params=[MjpegCamera, RtspCamera])
def camera(request, caplog):
    caplog.set_level(logging.INFO, "evenlight")
    with closing(request.param(login="admin:hunter2")) as camera:
        yield camera
    assert "hunter2" not in "".join(record.getMessage() for record in caplog.get_records("call"))


def started(url, timeout=60):
    stream = Stream(url, timeout)
    stream.start()
    return closing(stream)


def test_pictures_arrive_in_their_true_colours(camera):
    with started(camera.url) as stream:
        image = stream.take(60).frame.image
    assert np.abs(image.astype(int) - numbered_picture(number_in(image))[..., ::-1])[32:].max() <= 4


@pytest.mark.parametrize(
    ("fault", "words"), [("stall", "stalled"), ("repeat", "keeps repeating one picture")]
)
def test_a_frozen_stream_is_noticed_and_reconnected(camera, caplog, fault, words):
    with started(camera.url, timeout=0.7) as stream:
        before = stream.take(60).frame
        wait_for(lambda: not stream.trouble)
        camera.mode, connections = fault, camera.connections
        wait_for(lambda: words in stream.trouble)
        wait_for(lambda: camera.connections > connections)
        assert stream.trouble
        camera.mode = "live"
        wait_for(lambda: not stream.trouble)
        after = wait_for(lambda: (new := stream.take(1)) and number_in(new.frame.image) > 0 and new.frame)
    assert after.timestamp > before.timestamp
    assert "is back" in caplog.text


def test_a_dropped_stream_is_picked_up_when_it_returns(camera):
    with started(camera.url) as stream:
        stream.take(60)
        camera.unplug()
        wait_for(lambda: "disconnected" in stream.trouble)
        last = max(camera.sent_at)
        camera.plug_in()
        wait_for(lambda: (new := stream.take(1)) and number_in(new.frame.image) > last)
        assert not stream.trouble


def test_with_a_source_twice_as_fast_the_reader_always_gets_the_newest_picture(camera):
    """Time is counted in the source's frames: the work on each picture lasts for two of them."""
    with started(camera.url) as stream:
        offsets = set()
        for _ in range(20):
            arrived = stream.count
            arrival = stream.take(60)
            assert arrival.number >= arrived - 1
            offsets.add(number_in(arrival.frame.image) - arrival.number)
            wait_for(lambda number=arrival.number: stream.count > number + 2)
    assert len(offsets) == 1  # nothing else in the way skips or queues pictures


@pytest.mark.parametrize(("password", "words"), [("hunter2x", "refused the login"), ("***", "never saved")])
def test_a_wrong_password_is_explained(camera, password, words):
    with started(camera.url.replace("hunter2", password)) as stream, pytest.raises(EvenlightError) as caught:
        stream.take(60)
    assert words in str(caught.value)
    assert "hunter2" not in str(caught.value)


def test_a_stream_that_changes_size_keeps_its_new_shape():
    with closing(MjpegCamera()) as camera, started(camera.url) as stream:
        stream.take(60)
        camera.size = 120, 200
        wait_for(lambda: stream.take(60).frame.image.shape == (200, 120, 3))


def test_a_closed_port_is_explained(camera):
    camera.unplug()
    with started(camera.url) as stream, pytest.raises(EvenlightError, match="Connection refused"):
        stream.take(60)


def test_not_even_the_libraries_debug_logs_show_the_password(camera):
    noisy = {"OPENCV_LOG_LEVEL": "DEBUG", "OPENCV_FFMPEG_DEBUG": "1", "OPENCV_FFMPEG_LOGLEVEL": "56"}
    arguments = ["live", camera.url, "-p", "local-shift", "--no-window", "--frames", "3", "--stats", "-"]
    child = subprocess.run(
        [sys.executable, "-m", "realtime", *arguments],
        env={**os.environ, **noisy},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=300,
    )
    assert (child.returncode, child.stdout.count('"latency_ms"')) == (0, 3)
    assert "hunter2" not in child.stdout
    assert "YWRtaW46aHVudGVyMg" not in child.stdout  # the login, as the Authorization header spells it


def test_a_video_file_behind_a_url_plays_at_its_own_pace_and_ends(tmp_path):
    with write_video(tmp_path / "clip.mp4", rate=20) as video:
        for number in range(9):
            video.write(Frame(numbered_picture(number), number / 20))
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path)
    ) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        began = time.perf_counter()
        with started(f"http://127.0.0.1:{server.server_port}/clip.mp4") as stream:
            stream.play()
            last = list(iter(lambda: stream.take(60), None))[-1]
        server.shutdown()
    assert (number_in(last.frame.image), stream.ended) == (8, True)
    assert last.time - began >= 0.39


def test_a_certificate_is_checked_unless_the_user_opts_out(tmp_path, monkeypatch):
    def first_frame(port, **options):
        with closing(frames(f"https://localhost:{port}/camera", **options)) as given:
            return next(given)

    own, misnamed = certificate(tmp_path), certificate(tmp_path, "elsewhere.example")
    with closing(MjpegCamera()) as camera, behind_tls(camera.port, own) as port:
        with pytest.raises(EvenlightError, match=r"source\.verify_certificate=false"):
            first_frame(port)
        assert number_in(first_frame(port, verify_certificate=False).image) > 0
        monkeypatch.setenv("SSL_CERT_FILE", str(own))
        assert number_in(first_frame(port).image) > 0
        monkeypatch.setenv("SSL_CERT_FILE", str(misnamed))
        with behind_tls(camera.port, misnamed) as other, pytest.raises(EvenlightError, match="certificate"):
            first_frame(other)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems keep their roots themselves")
def test_the_systems_roots_are_found(monkeypatch):
    monkeypatch.delenv("SSL_CERT_FILE", raising=False)
    assert "BEGIN CERTIFICATE" in Path(tls_options(verifies=True)["ca_file"]).read_text()
