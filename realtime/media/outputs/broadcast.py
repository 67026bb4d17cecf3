"""Sends the live picture as H.264 to an RTMP, SRT or UDP address."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from realtime.media.compose import even
from realtime.media.outputs import sender
from realtime.media.outputs.live_output import Delivery, LiveOutput
from realtime.media.outputs.pipe import as_bytes
from realtime.support.errors import EvenlightError
from realtime.support.notices import log
from realtime.support.redaction import HIDDEN, redacted

RETRY_SECONDS = 2.0
_BITS_A_PIXEL = 0.1
_RELAY_OPTIONS = "-v error -progress pipe:2 -probesize 32768 -f mpegts -i - -c copy -f mpegts"


class _Connection:
    """The sender's process, and after it the `relay` program's if there is one."""

    def __init__(self, plan: sender.Plan, relay: str | None) -> None:
        self.is_made, self.began, self._reason = False, time.perf_counter(), ""
        reports, report = os.pipe()
        shared: dict[str, Any] = {"stderr": report, "start_new_session": True}  # Ctrl-C is for us to handle
        self._sender = subprocess.Popen(
            [sys.executable, "-W", "ignore", "-m", sender.__name__],  # a warning would pass for the reason
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE if relay else subprocess.DEVNULL,
            cwd=Path(__file__).parents[3],  # or a folder of the user's called realtime would be run
            **shared,
        )
        self._processes = [self._sender]
        if relay and (stream := self._sender.stdout):
            command = [relay, *_RELAY_OPTIONS.split(), plan.url]
            with stream:
                self._processes.append(
                    subprocess.Popen(command, stdin=stream, stdout=subprocess.DEVNULL, **shared)
                )
        os.close(report)
        self._listener = threading.Thread(target=self._listen, args=[reports], daemon=True)
        self._listener.start()
        self._plan = json.dumps(plan._replace(url=sender.STANDARD_OUTPUT) if relay else plan) + "\n"

    def _listen(self, reports: int) -> None:
        with open(reports, errors="replace") as lines:
            for line in map(str.strip, lines):
                self.is_made |= line.startswith("progress=")
                if not (self._reason or re.match(r"\w+=", line)):
                    self._reason = re.sub(r"^\[.*?\] ", "", line)

    def send(self, pixels: bytes) -> None:
        assert self._sender.stdin is not None
        for part in (self._plan.encode(), sender.STAMP.pack(time.perf_counter() - self.began), pixels):
            self._sender.stdin.write(part)
        self._plan = ""
        self._sender.stdin.flush()

    def close(self) -> str:
        """What went wrong, if anything did."""
        deadline = time.perf_counter() + sender.PATIENCE_SECONDS + 1
        with suppress(OSError):
            assert self._sender.stdin is not None
            self._sender.stdin.close()
        for process in self._processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(deadline - time.perf_counter())
            process.kill()
            process.wait()
        self._listener.join()
        return self._reason


class Broadcast(LiveOutput):
    """A receiver that is absent at the start is a failure. One that is lost later is tried again for ever."""

    def __init__(
        self,
        url: str,
        shape: tuple[int, ...],
        *,
        frame_rate: float,
        bitrate: int | None,
        verifies: bool = True,
    ) -> None:
        self._address, is_srt = redacted(url, is_address=True), url.lower().startswith("srt:")
        if HIDDEN in url:
            raise EvenlightError(
                f"cannot send to {self._address}: secrets are never saved; put yours in place of {HIDDEN}"
            )
        # PyAV's own FFmpeg is built without SRT.
        self._relay = shutil.which("ffmpeg") if is_srt else None
        if is_srt and not self._relay:
            raise EvenlightError(
                f"sending to {self._address} needs the ffmpeg program; install it, or use udp:// or rtmp://"
            )
        self._shape = even(shape)
        usual_bits = max(round(_BITS_A_PIXEL * shape[0] * shape[1] * frame_rate), 200_000)
        self._plan = sender.Plan(url, *self._shape, frame_rate, 1000 * (bitrate or 0) or usual_bits, verifies)
        self._connection: _Connection | None = None
        self._was_made, self._next_try, self._is_lost = False, 0.0, False
        super().__init__(f"the stream to {self._address}", backlog=8)
        log.info("sending to %s", self._address)

    def _write(self, delivery: Delivery) -> None:
        assert delivery.frame is not None
        if time.perf_counter() < self._next_try:
            return
        connection = self._connection = self._connection or _Connection(self._plan, self._relay)
        try:
            connection.send(as_bytes(delivery.frame, self._shape, "yuv420p"))
        except OSError:
            self._finish()
            if not self._is_lost:
                log.warning("%s was disconnected; reconnecting", self.name)
            self._is_lost, self._next_try = True, time.perf_counter() + RETRY_SECONDS
        else:
            if self._is_lost and connection.is_made:
                self._is_lost = False
                log.info("%s is back", self.name)

    def _finish(self) -> None:
        connection, self._connection = self._connection, None
        if connection:
            reason = redacted(connection.close().replace(self._plan.url, self._address))
            self._was_made |= connection.is_made
            if not self._was_made:
                raise EvenlightError(
                    f"{reason or 'it did not answer'}; check the address, and that the receiver is running"
                )
