"""The outputs that are running, kept in step with the config."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from realtime.media.frame import Frame
from realtime.media.live_settings import OutputSettings
from realtime.media.outputs.json_lines import JsonLines
from realtime.media.outputs.live_output import Delivery, LiveOutput
from realtime.media.outputs.recording import Recording
from realtime.media.outputs.virtual_camera import VirtualCamera
from realtime.media.outputs.web import Controls, WebPage
from realtime.support.atomic import same_file
from realtime.support.errors import ConfigError


def wanted_outputs(settings: OutputSettings) -> dict[str, Any]:
    """Each output besides the window that is on, with the value that it would be opened with."""
    kinds = {
        "virtual_camera": settings.virtual_camera,
        "serve": (settings.serve or settings.controls) and (*settings.address, settings.controls),
        "stats": settings.stats,
        "record": settings.record,
        "send": settings.send
        and (settings.send, settings.send_format, settings.bitrate, settings.verify_certificate),
    }
    return {kind: value for kind, value in kinds.items() if value}


def refuse_clashes(settings: OutputSettings, inputs: list[Path]) -> None:
    """Outputs are written in place, so not even --overwrite may aim one at a file in use."""
    if settings.stats == settings.send == "-":
        raise ConfigError(
            "standard output cannot take both the figures and the video; give the figures a file"
        )
    used = [path.resolve() for path in inputs]
    for path in (settings.stats, settings.record):
        if isinstance(path, Path):
            if any(path.resolve() == each or same_file(path, each) for each in used):
                raise ConfigError(f"{path} is already an input or output of this run; choose another name")
            used.append(path.resolve())


class LiveOutputs:
    def __init__(
        self,
        shape: tuple[int, ...],
        frame_rate: float,
        figures: Callable[[], dict[str, Any]],
        controls: Controls,
    ) -> None:
        self.shape = shape  # for outputs that start from now on
        self._frame_rate = frame_rate
        self._figures = figures
        self._controls = controls
        self._configured: dict[str, Any] = {}
        self._running: dict[str, LiveOutput] = {}
        self._ever_started: list[LiveOutput] = []
        self._written: list[Path] = []

    def configure(self, settings: OutputSettings, *, overwrite: bool) -> None:
        """Touch only what has changed, so that an edit does not end a recording."""
        wanted = wanted_outputs(settings)
        for kind in {**wanted, **self._configured}:
            if wanted.get(kind) != self._configured.get(kind):
                if kind in wanted:
                    self.start(kind, wanted[kind], overwrite=overwrite)
                else:
                    self.stop(kind)
                self._configured[kind] = wanted.get(kind)

    def start(self, kind: str, value: Any, *, overwrite: bool = False) -> None:
        """If it cannot start, the output that it would have replaced runs on."""
        if isinstance(value, Path):
            self._refuse_own_file(value)
        output: LiveOutput
        if kind == "record":
            output = Recording(value, self.shape, frame_rate=self._frame_rate, overwrite=overwrite)
        elif kind == "stats":
            output = JsonLines(value if isinstance(value, Path) else None, overwrite=overwrite)
        elif kind == "send":
            output = self._sender(*value)
        elif kind == "serve":
            output = WebPage(value[0], value[1], self._figures, self._controls if value[2] else None)
        else:
            output = VirtualCamera(None if value is True else value, self.shape, frame_rate=self._frame_rate)
        self.stop(kind)
        self._running[kind] = output
        self._ever_started.append(output)
        if isinstance(value, Path):
            self._written.append(value)

    def _sender(self, address: str, pipe_format: str, bitrate: int | None, verifies: bool) -> LiveOutput:
        """A run that sends nothing starts without PyAV."""
        from realtime.media.outputs.broadcast import Broadcast
        from realtime.media.outputs.pipe import PipeOutput

        if address == "-":
            return PipeOutput(pipe_format, self.shape, frame_rate=self._frame_rate)
        return Broadcast(address, self.shape, frame_rate=self._frame_rate, bitrate=bitrate, verifies=verifies)

    def _refuse_own_file(self, path: Path) -> None:
        """--overwrite speaks of what was there before the run, and not of what the run has made."""
        if path.is_file() and any(same_file(path, each) for each in self._written):
            raise ConfigError(f"{path} holds an earlier part of this run; choose another name")

    def stop(self, kind: str) -> None:
        if output := self._running.pop(kind, None):
            output.stop()

    def is_running(self, kind: str) -> bool:
        return kind in self._running and self._running[kind].is_open

    @property
    def recording(self) -> Recording | None:
        output = self._running.get("record")
        return output if isinstance(output, Recording) and output.is_open else None

    @property
    def have_all_ended(self) -> bool:
        """True if there were some, and each has failed or lost its reader."""
        running = list(self._running.values())
        return bool(running) and not any(output.is_open for output in running)

    def deliver(self, figures: dict[str, Any], picture: Callable[[], Frame], before: Frame) -> None:
        """`picture` is called only if some output wants it."""
        outputs = [(each, each.wants_pictures) for each in list(self._running.values()) if each.is_open]
        frame = picture() if any(wants for _, wants in outputs) else None
        for output, wants in outputs:
            output.offer(Delivery(figures, frame if wants else None, before if wants else None))

    def close(self) -> None:
        for kind in list(self._running):
            self.stop(kind)
        for output in self._ever_started:
            output.wait()

    @property
    def failures(self) -> list[str]:
        return [output.name for output in self._ever_started if output.failed]
