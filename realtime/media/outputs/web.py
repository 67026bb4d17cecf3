"""A small web page with the live picture and figures, for machines without a screen."""

import ipaddress
import json
import secrets
import select
import socket
import socketserver
import sys
import threading
from collections.abc import Callable, Mapping
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Any, Protocol
from urllib.parse import urlsplit

import cv2

from realtime.media.compose import side_by_side
from realtime.media.outputs.live_output import Delivery, LiveOutput, as_bgr8
from realtime.support.errors import EvenlightError
from realtime.support.mailbox import Mailbox
from realtime.support.notices import log

MOST_VIEWERS = 16
_JPEG_QUALITY = 85
_SEND_BUFFER_BYTES = 128 * 1024  # a larger one would queue seconds of old pictures for a slow viewer
_BOUNDARY = b"--evenlight\r\n"
_STREAMS = "/stream.mjpg", "/compare.mjpg"  # the result alone, and beside the input
_LONGEST_REQUEST = 1000
_POLL_SECONDS = 0.5
_OWN_ADDRESSES = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}  # no browser opens "every address"


class Controls(Protocol):
    def state(self) -> dict[str, Any]: ...

    def apply(self, request: Mapping[str, Any]) -> None: ...


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


class _Server(socketserver.ThreadingTCPServer):
    daemon_threads = True
    allow_reuse_address = sys.platform != "win32"  # there it would share a port that is in use

    def __init__(
        self, host: str, port: int, figures: Callable[[], dict[str, Any]], controls: Controls | None
    ) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        self.figures = figures
        self.controls, self.token = controls, secrets.token_urlsafe(16)
        self.viewers: dict[Mailbox[bytes], str] = {}  # with the path that each asked for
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

    def _is_misnamed(self) -> bool:
        """Another site could otherwise watch the camera, by pointing its own name at this machine."""
        host = urlsplit(f"//{self.headers.get('Host', 'localhost')}").hostname or ""
        return self.server.is_private and not (_is_loopback(host) or host == self.server.host)

    def do_GET(self) -> None:
        path = urlsplit(self.path).path
        if self._is_misnamed():
            self.send_error(HTTPStatus.FORBIDDEN, "Open this page as localhost")
        elif path == "/":
            self._begin("text/html; charset=utf-8")
            self.wfile.write(Path(__file__).with_name("web_page.html").read_bytes())
        elif path == "/figures.json":
            self._send_json(self.server.figures())
        elif path not in _STREAMS:
            if controls := self._allowed_controls():
                self._send_json(controls.state())
        elif len(self.server.viewers) >= MOST_VIEWERS:
            self.send_error(HTTPStatus.SERVICE_UNAVAILABLE, "Too many viewers")
        else:
            self._stream(path)

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        is_short = (
            length.isascii() and length.isdecimal() and len(length) < 9 and int(length) <= _LONGEST_REQUEST
        )
        body = self.rfile.read(int(length)) if is_short else b""
        if controls := self._allowed_controls():
            try:
                request = json.loads(body)
                controls.apply(request if isinstance(request, dict) else {})
            except (ValueError, RecursionError):
                self.send_error(HTTPStatus.BAD_REQUEST, "That is not one of the page's controls")
            else:
                self._send_json(controls.state())

    def _allowed_controls(self) -> Controls | None:
        """Or else the refusal is sent. Browsers name the origin of a POST, but not of the page's own GET."""
        token = self.headers.get("Authorization", "").removeprefix("Bearer ")
        host, origin = self.headers.get("Host"), self.headers.get("Origin")
        is_own = origin in (f"http://{host}", f"https://{host}") or (origin is None and self.command == "GET")
        if urlsplit(self.path).path != "/controls.json" or self.server.controls is None:
            self.send_error(HTTPStatus.NOT_FOUND)
        elif (
            self._is_misnamed()
            or not is_own
            or not secrets.compare_digest(token.encode(), self.server.token.encode())
        ):
            self.send_error(HTTPStatus.FORBIDDEN, "The controls need their token and the page's own origin")
        else:
            return self.server.controls
        return None

    def _send_json(self, values: dict[str, Any]) -> None:
        self._begin("application/json")
        self.wfile.write(json.dumps(values).encode())

    def _begin(self, content_type: str) -> None:
        self.send_response(HTTPStatus.OK)
        self.send_header("Content-Type", content_type)
        self.send_header("Cache-Control", "no-store")
        self.send_header("X-Content-Type-Options", "nosniff")
        if self.server.controls:
            self.send_header("Content-Security-Policy", "frame-ancestors 'none'")
        self.end_headers()

    def _stream(self, path: str) -> None:
        pictures: Mailbox[bytes] = Mailbox()
        self.server.viewers[pictures] = path
        try:
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
            self._begin("multipart/x-mixed-replace; boundary=evenlight")
            self.wfile.write(_BOUNDARY)
            while not pictures.exhausted:
                if jpeg := pictures.take(_POLL_SECONDS):
                    # A browser shows a picture only once it sees the next boundary.
                    heading = b"Content-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n" % len(jpeg)
                    self.wfile.write(heading + jpeg + b"\r\n" + _BOUNDARY)
                elif select.select([self.connection], [], [], 0)[0] and not self.connection.recv(4096):
                    return  # the viewer has gone, and with no pictures to send nothing else would show it
        finally:
            del self.server.viewers[pictures]


class WebPage(LiveOutput):
    """Encodes each picture once, and only while someone watches. Each viewer gets the newest."""

    def __init__(
        self, host: str, port: int, figures: Callable[[], dict[str, Any]], controls: Controls | None = None
    ) -> None:
        shown_host = f"[{host}]" if ":" in host else host
        try:
            self._server = _Server(host, port, figures, controls)
        except OSError as error:
            raise EvenlightError(
                f"cannot serve on {shown_host}:{port}: {error.strerror}; choose another with --listen"
            ) from error
        bound, port = self._server.server_address[:2]
        self.url = f"http://{_OWN_ADDRESSES.get(str(bound), shown_host)}:{port}/"
        threading.Thread(target=self._server.serve_forever, args=[0.1], daemon=True).start()
        super().__init__("the web page")
        # A browser sends what follows the # to nobody, so the token is in no log and no referrer.
        self.controls_url = f"{self.url}#{self._server.token}" if controls else None
        log.info("serving %s", self.controls_url or self.url)
        if bound in _OWN_ADDRESSES:
            log.info("from another machine, open http://%s:%d/", socket.gethostname(), port)
        if not self._server.is_private:
            log.warning("the page has no password: anyone who can reach this machine can watch")

    @property
    def wants_pictures(self) -> bool:
        return bool(self._server.viewers)

    def _write(self, delivery: Delivery) -> None:
        if delivery.frame is None:
            return
        viewers, after = list(self._server.viewers.items()), as_bgr8(delivery.frame)
        for path in {path for _, path in viewers}:
            before = delivery.before if path == _STREAMS[1] else None
            image = side_by_side(as_bgr8(before), after) if before else after
            jpeg = cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1].tobytes()
            for pictures in (each for each, wanted in viewers if wanted == path):
                pictures.put(jpeg)

    def stop(self) -> None:
        self._server.shutdown()
        self._server.server_close()
        super().stop()

    def _finish(self) -> None:
        for pictures in list(self._server.viewers):
            pictures.close()
