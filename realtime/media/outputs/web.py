"""A small web page with the live picture and figures, for machines without a screen."""

import ipaddress
import json
import socket
import socketserver
import sys
import threading
from collections.abc import Callable
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import cv2

from realtime.media.outputs.live_output import Delivery, LiveOutput, as_bgr8
from realtime.support.errors import EvenlightError
from realtime.support.mailbox import Mailbox
from realtime.support.notices import log

MOST_VIEWERS = 16
_JPEG_QUALITY = 85
_SEND_BUFFER_BYTES = 128 * 1024  # a larger one would queue seconds of old pictures for a slow viewer
_BOUNDARY = b"--evenlight\r\n"


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use

    def __init__(self, host: str, port: int, figures: Callable[[], dict[str, Any]]) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self.figures = figures
        self.viewers: set[Mailbox[bytes]] = set()
        super().__init__((host, port), _Request)
        self.host = host
        self.is_private = _is_loopback(str(self.server_address[0]))

    def handle_error(self, request: Any, client_address: Any) -> None:
        log.debug("a request to the page failed", exc_info=True)  # usually a tab that was closed


class _Request(BaseHTTPRequestHandler):
    server: _Server
    timeout = 20

    def log_message(self, format: str, *arguments: Any) -> None:
        pass

    def do_GET(self) -> None:
        path = urlsplit(self.path).path
        host = urlsplit(f"//{self.headers.get('Host', 'localhost')}").hostname or ""
        if self.server.is_private and not (_is_loopback(host) or host == self.server.host):
            # Another site could otherwise watch the camera, by pointing its own name at this machine.
            self.send_error(HTTPStatus.FORBIDDEN, "Open this page as localhost")
        elif path == "/":
            self._begin("text/html; charset=utf-8")
            self.wfile.write(Path(__file__).with_name("web_page.html").read_bytes())
        elif path == "/figures.json":
            self._begin("application/json")
            self.wfile.write(json.dumps(self.server.figures()).encode())
        elif path != "/stream.mjpg":
            self.send_error(HTTPStatus.NOT_FOUND)
        elif len(self.server.viewers) >= MOST_VIEWERS:
            self.send_error(HTTPStatus.SERVICE_UNAVAILABLE, "Too many viewers")
        else:
            self._stream()

    def _begin(self, content_type: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", content_type)
        self.send_header("Cache-Control", "no-store")
        self.end_headers()

    def _stream(self) -> None:
        pictures: Mailbox[bytes] = Mailbox()
        self.server.viewers.add(pictures)
        try:
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
            self._begin("multipart/x-mixed-replace; boundary=evenlight")
            self.wfile.write(_BOUNDARY)
            for jpeg in iter(pictures.take, None):
                # A browser shows a picture only once it sees the next boundary.
                heading = b"Content-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n" % len(jpeg)
                self.wfile.write(heading + jpeg + b"\r\n" + _BOUNDARY)
        finally:
            self.server.viewers.discard(pictures)


class WebPage(LiveOutput):
    """Encodes each picture once, and only while someone watches. Each viewer gets the newest."""

    def __init__(self, host: str, port: int, figures: Callable[[], dict[str, Any]]) -> None:
        shown_host = f"[{host}]" if ":" in host else host
        try:
            self._server = _Server(host, port, figures)
        except OSError as error:
            raise EvenlightError(
                f"cannot serve on {shown_host}:{port}: {error.strerror}; choose another with --listen"
            ) from error
        self.url = f"http://{shown_host}:{self._server.server_address[1]}/"
        threading.Thread(target=self._server.serve_forever, args=[0.1], daemon=True).start()
        super().__init__("the web page")
        log.info("serving %s", self.url)
        if not self._server.is_private:
            log.warning("the page has no password: anyone who can reach this machine can watch")

    @property
    def wants_pictures(self) -> bool:
        return bool(self._server.viewers)

    def _write(self, delivery: Delivery) -> None:
        if delivery.frame is not None:
            quality = [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY]
            jpeg = cv2.imencode(".jpg", as_bgr8(delivery.frame), quality)[1].tobytes()
            for pictures in list(self._server.viewers):
                pictures.put(jpeg)

    def stop(self) -> None:
        self._server.shutdown()
        self._server.server_close()
        super().stop()

    def _finish(self) -> None:
        for pictures in list(self._server.viewers):
            pictures.close()
