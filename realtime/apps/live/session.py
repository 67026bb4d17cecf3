"""One live run: takes the newest frame, corrects it and hands it to the outputs."""

import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from realtime.apps.live.feed import Feed, SourceRefused
from realtime.apps.live.file_watch import FileWatch
from realtime.apps.live.live_pipeline import LivePipeline, LiveResult, compile_in_background
from realtime.apps.live.meter import Meter
from realtime.apps.live.outputs import LiveOutputs, refuse_clashes
from realtime.apps.live.tuner import Tuner
from realtime.apps.live.tuning import Tuning
from realtime.config.schema import Config
from realtime.media.cameras.live_source import Arrival
from realtime.media.frame import Frame
from realtime.media.video_frame import shape_of
from realtime.pipeline.result import Findings, figures_of
from realtime.render.cpu.image import CpuImage
from realtime.support.errors import EvenlightError, with_flags
from realtime.support.notices import log

_WATCH_SECONDS = 0.1


@dataclass(frozen=True)
class Request:
    """What the command line asked for."""

    config: Config
    reload: Callable[[], Config]  # the same again, from the files as they are now
    frames: int | None = None
    overwrite: bool = False


class Session:
    """`step` belongs to one thread. A viewer on another may read, and use `pipeline` and `outputs`."""

    def __init__(self, request: Request, feed: Feed) -> None:
        self.request = request
        self.feed = feed
        self.pipeline = LivePipeline(request.config)
        self.meter = Meter()
        self.latest: LiveResult | None = None
        self.frame = feed.preview()
        self.tuner = Tuner(self.pipeline, request.config, request.reload, lambda: self.frame)
        self.outputs = LiveOutputs(self._output_shape(), feed.source.frame_rate, self.summary, self.tuner)
        self._starting: Future[None] | None = None
        self._source_changes: list[dict[str, Any]] = []
        self._applied = request.config
        self._refusal = ""  # why the source or the outputs could not follow an edit
        self._watch = FileWatch(request.config.files)
        self._next_watch = 0.0

    @property
    def config(self) -> Config:
        return self.pipeline.config

    @property
    def problem(self) -> str:
        """Why the last change of settings was not taken."""
        return self.pipeline.problem or self._refusal

    @property
    def advice(self) -> str:
        """What the user must do before the run can be all that was asked for."""
        return ""

    def take_notice(self) -> str:
        """One that came before there was a window to show it."""
        return ""

    @property
    def is_done(self) -> bool:
        return (
            self.feed.ended and not (self.feed.is_held or self.is_starting)
        ) or self.meter.count == self.request.frames

    def open_outputs(self, config: Config) -> None:
        given = config.source.input  # a name such as clip.3gp stays a string, though it is a file
        source = [Path(given)] if isinstance(given, Path | str) and "://" not in str(given) else []
        refuse_clashes(config.outputs, [*source, *config.files])
        self.outputs.configure(config.outputs, overwrite=self.request.overwrite)

    def start_in_background(self) -> None:
        """Until the config is ready, `step` gives the source's own picture, and the outputs get nothing."""
        self._starting = compile_in_background(self.config, self.frame)

    @property
    def is_starting(self) -> bool:
        return self._starting is not None

    def _uncorrected(self, starting: Future[None], timeout: float) -> LiveResult | None:
        if self.latest is not None and wait([starting], timeout).done:
            self._starting = None
            return starting.result()
        frame = self.feed.peek(0) or self.frame
        if self.latest is not None and frame is self.frame:
            return None
        image = CpuImage(frame.image, frame.encoding, frame.channel_order)
        self.frame, self.latest = frame, LiveResult(frame, image, image, Findings([], False))
        return self.latest

    def choose_source(self, given: Any) -> None:
        self.change_source(input=given)

    def change_source(self, **settings: Any) -> None:
        """From any thread. They apply before the next frame."""
        self._source_changes.append(settings)

    def step(self, timeout: float) -> LiveResult | None:
        """The next frame, or the last one again if its settings have changed; else None."""
        if self._starting is not None:
            return self._uncorrected(self._starting, timeout)
        self._follow_edits()
        try:
            if self._source_changes:
                self._change_source(self._source_changes.pop(0))
                if self.feed.is_held:
                    return self._correct(self.feed.last_frame())
            arrival = self.feed.take(timeout)
        except SourceRefused as error:
            self._refuse(error)
            return None
        if arrival is not None:
            if arrival.after_jump:
                self.pipeline.reset()
            return self._correct(arrival.frame) if self.feed.is_held else self._process(arrival)
        return self._correct(self.frame) if self.latest and self.pipeline.has_changed else None

    def _change_source(self, settings: dict[str, Any]) -> None:
        self._refusal = ""
        self.feed.paused &= settings.keys() <= {"rotate", "mirror"}
        self.pipeline.reset()
        try:
            self.feed.change(self.feed.settings.model_copy(update=settings))
        except EvenlightError as error:
            self._refuse(error)

    def _correct(self, frame: Frame) -> LiveResult:
        self.frame, self.latest = frame, self.pipeline.run(frame)
        self.outputs.shape = self._output_shape()
        self.feed.source.keeps_planes = self.pipeline.keeps_planes(frame)
        return self.latest

    def _output_shape(self) -> tuple[int, ...]:
        return shape_of(self.frame)

    def _process(self, arrival: Arrival) -> LiveResult:
        began, frame = time.perf_counter(), arrival.frame
        corrected = self._correct(frame)
        ended = time.perf_counter()
        self.meter.add(ended, ended - arrival.time)
        figures = {
            "frame": self.meter.count - 1,
            "time": round(frame.timestamp, 4),
            "fps": round(self.meter.frame_rate, 2),
            "latency_ms": round(1000 * (ended - arrival.time), 2),
            "processing_ms": round(1000 * (ended - began), 2),
            **self._outcome(),
        }
        self.outputs.deliver(figures, corrected.as_frame, frame)
        return corrected

    def _outcome(self) -> dict[str, Any]:
        findings = figures_of(self.latest) if self.latest else {}
        run = {"dropped": self.feed.dropped, "preset": self.config.name, "backend": self.pipeline.backend}
        return {**run, **findings}

    def summary(self) -> dict[str, Any]:
        """The present figures, steadied for reading, with what is wrong if anything is."""
        latency = self.meter.latency
        return {
            **self._outcome(),
            "fps": round(self.meter.frame_rate, 2),
            "latency_ms": latency and round(1000 * latency, 2),
            "core_share": round(self.meter.core_share, 2),
            "source": self.feed.source.name,
            "problem": self.feed.source.trouble or self.problem,
        }

    def close(self) -> None:
        self.outputs.close()

    def _follow_edits(self) -> None:
        if self.latest is not None and time.perf_counter() >= self._next_watch:
            self._next_watch = time.perf_counter() + _WATCH_SECONDS
            if self._watch.was_edited():
                request = self.request  # an edit replaces what the controls changed
                self.pipeline.switch(request.config.name, request.reload, self.frame, lambda tuning: Tuning())
        before, config = self._applied, self.config
        self._applied = config
        if config.files is not before.files and config.name == self.request.config.name:
            self._watch.follow(config.files)
            self._apply(before, config)

    def _apply(self, before: Config, config: Config) -> None:
        self._refusal = ""
        log.info("loaded %s", config.name)
        if (config.backend, config.outputs.window) != (before.backend, before.outputs.window):
            log.warning("'backend' and 'outputs.window' take effect at the next start")
        try:
            if config.source != before.source:
                self.feed.change(config.source)
            self.open_outputs(config)
        except EvenlightError as error:
            self._refuse(error)

    def _refuse(self, error: EvenlightError) -> None:
        self._refusal = with_flags(str(error))
        log.warning("keeping the last good settings: %s", error)
