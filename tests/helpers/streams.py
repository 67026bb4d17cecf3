"""Real MJPEG and RTSP cameras on loopback, which can stall, repeat, drop and return."""

import base64
import contextlib
import itertools
import re
import socket
import socketserver
import struct
import threading
import time
from fractions import Fraction

import av
import cv2
import numpy as np

WIDTH, HEIGHT, BITS = 320, 176, 16


def numbered_picture(number):
    """A warm grey BGR picture whose top rows spell a number in black and white."""
    picture = np.full((HEIGHT, WIDTH, 3), (90, 130, 170), np.uint8)
    picture[:16] = np.repeat(255 * (number >> np.arange(BITS) & 1), WIDTH // BITS)[:, None]
    return picture


def number_in(picture):
    cell = WIDTH // BITS
    return int((picture[8, cell // 2 :: cell, 1] > 127) @ (1 << np.arange(BITS)))


class _Server(socketserver.ThreadingTCPServer):
    allow_reuse_address = daemon_threads = True

    def handle_error(self, request, client_address):
        pass  # the client hung up


class LoopbackCamera:
    """Set `mode` to "live", "stall" or "repeat". `unplug` closes the port, and `plug_in` opens it again."""

    def __init__(self, *, login="", fps=30):
        self.mode, self.login, self.fps = "live", login, fps
        self.connections, self.size = 0, (WIDTH, HEIGHT)
        self.sent_at = {}
        self._numbers = itertools.count(1)
        self._sockets = []
        self.port = 0
        self.plug_in()

    @property
    def url(self):
        return f"{self.scheme}://{self.login + '@' if self.login else ''}127.0.0.1:{self.port}/camera"

    def plug_in(self):
        self._server = _Server(("127.0.0.1", self.port), self._accept)
        self.port = self._server.server_address[1]
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()

    def unplug(self):
        self._server.shutdown()
        self._server.server_close()
        while self._sockets:
            with contextlib.suppress(OSError):
                self._sockets.pop().shutdown(socket.SHUT_RDWR)

    close = unplug

    def _accept(self, connection, address, server):
        self._sockets.append(connection)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._converse(connection, connection.makefile("rb"))

    def _request(self, lines):
        return b"".join(itertools.takewhile(bytes.strip, lines)).decode()

    def _admits(self, request):
        return not self.login or base64.b64encode(self.login.encode()).decode() in request

    def _pictures(self, connection):
        self.connections += 1
        number, due = 0, time.perf_counter()
        while connection in self._sockets:
            due = max(due + 1 / self.fps, time.perf_counter())
            time.sleep(max(due - time.perf_counter(), 0))
            if self.mode != "stall":
                number = 0 if self.mode == "repeat" else next(self._numbers)
                self.sent_at[number] = time.perf_counter()
                yield numbered_picture(number)


class MjpegCamera(LoopbackCamera):
    scheme = "http"

    def _converse(self, connection, lines):
        if not self._admits(self._request(lines)):
            connection.sendall(b'HTTP/1.0 401 Unauthorized\r\nWWW-Authenticate: Basic realm="cam"\r\n\r\n')
            return
        connection.sendall(
            b"HTTP/1.0 200 OK\r\nContent-Type: multipart/x-mixed-replace; boundary=cut\r\n\r\n"
        )
        for picture in self._pictures(connection):
            jpeg = cv2.imencode(".jpg", cv2.resize(picture, self.size))[1].tobytes()
            heading = b"--cut\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n\r\n" % len(jpeg)
            connection.sendall(heading + jpeg + b"\r\n")


class RtspCamera(LoopbackCamera):
    """H.264 over RTP, inside the RTSP connection (RFC 2326 section 10.12, RFC 6184)."""

    scheme = "rtsp"
    _SESSION = (
        "v=0\r\no=- 0 0 IN IP4 127.0.0.1\r\ns=camera\r\nt=0 0\r\n"
        "m=video 0 RTP/AVP 96\r\na=rtpmap:96 H264/90000\r\na=control:video\r\n"
    )

    def _converse(self, connection, lines):
        while request := self._request(lines):
            method, status, headings, body = request.split()[0], "200 OK", "", ""
            if not self._admits(request):
                status, headings = "401 Unauthorized", 'WWW-Authenticate: Basic realm="cam"\r\n'
            elif method == "DESCRIBE":
                body = self._SESSION
            elif method == "SETUP":
                headings = "Session: 1\r\nTransport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n"
            headings += f"{re.search('CSeq: [0-9]+', request)[0]}\r\nContent-Length: {len(body)}\r\n"
            connection.sendall(f"RTSP/1.0 {status}\r\n{headings}\r\n{body}".encode())
            if method == "PLAY" and self._admits(request):
                self._play(connection)
                return

    def _play(self, connection):
        encoder = av.CodecContext.create("libx264", "w")
        encoder.width, encoder.height, encoder.pix_fmt = WIDTH, HEIGHT, "yuv420p"
        encoder.time_base, encoder.thread_count = Fraction(1, self.fps), 1
        encoder.options = {"preset": "ultrafast", "tune": "zerolatency", "qp": "20", "g": "15"}
        sequence = itertools.count()
        for index, picture in enumerate(self._pictures(connection)):
            frame = av.VideoFrame.from_ndarray(picture, "bgr24").reformat(format="yuv420p")
            frame.pts = index
            units = re.split(b"\0?\0\0\1", b"".join(map(bytes, encoder.encode(frame))))[1:]
            for unit in units:
                kind = 96 | (0x80 if unit is units[-1] else 0)
                packet = (
                    struct.pack("!BBHII", 0x80, kind, next(sequence), index * 90000 // self.fps, 1) + unit
                )
                connection.sendall(struct.pack("!cBH", b"$", 0, len(packet)) + packet)
