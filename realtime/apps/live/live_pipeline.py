"""A pipeline whose config can change while it runs, without ever waiting for a compiler."""

import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from realtime.apps.live.tuning import Tuning
from realtime.color.ycbcr import Planes
from realtime.config.loading import with_overrides
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.media.video_frame import plain_planes
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.pipeline.depth import at_full_scale
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.result import Findings, Result
from realtime.render.backend import Backend, Image
from realtime.render.corrections import Polynomial
from realtime.render.cpu.planar import PlanarImage
from realtime.support.arrays import LinearImage, reduced_shape
from realtime.support.errors import EvenlightError, with_flags
from realtime.support.notices import log
from realtime.support.redaction import redacted

# The compiler is mostly Python. At the default 5 ms, each of a frame's hundreds of calls into
# OpenGL or NumPy would wait that long to get the interpreter back from it.
_SWITCH_SECONDS = 0.0002
_warming_up = threading.Lock()
Retune = Callable[[Tuning], Tuning]


class LiveResult(Result):
    """Its pictures stay where the backend keeps them. On the GPU, they last only until the next frame."""

    def __init__(self, frame: Frame, before: Image, after: Image, findings: Findings) -> None:
        super().__init__(after.whole_shape, findings)
        self.frame, self.before, self.after = frame, before, after

    def as_frame(self) -> Frame:
        """The corrected picture, as planes if it never left them."""
        frame, planes = self.frame, self.after.to_planes() if isinstance(self.after, PlanarImage) else None
        if planes is None:
            return Frame(self.after.to_array(), frame.timestamp, frame.encoding, frame.channel_order)
        changes: dict[str, Any] = {"image": None, "planes": planes, "seconds": None}
        return replace(frame, **changes)

    def reduced(self, longer_side: int) -> Result:
        """The same findings, with smaller maps."""
        return Result(reduced_shape(self._shape, longer_side), Findings(self._analyses, self._is_cut))

    def light_map_of(self, stage: int) -> LinearImage | None:
        """As that stage made it."""
        make = self._analyses[stage].illuminant_map if stage < len(self._analyses) else None
        return make() if make else None


class LivePipeline(Pipeline):
    """`run` belongs to one thread. The rest may be called from any."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.config = self._untuned = config  # what the next frame gets, and the same without `tuning`
        self.tuning = Tuning()
        self._changing = threading.Lock()
        self.wanted = config.name  # the name last asked for
        self.problem = ""  # why that could not be used
        self._request: object | None = None
        self.is_shown = True  # in a window, which needs RGB

    def keeps_planes(self, frame: Frame) -> bool:
        """Whether frames like this one are corrected as YCbCr."""
        return not self.is_shown and self.backend == "cpu" and _planes_for(self.config, frame) is not None

    def warm_up(self, frame: Any) -> None:
        _warm_up(self.config, frame)

    def use(self, backend: Backend) -> None:
        """Before the first frame. The backend may belong to a window."""
        self._backend = backend
        log.info("backend: %s", backend.description)

    @property
    def is_preparing(self) -> bool:
        return self._request is not None

    @property
    def has_changed(self) -> bool:
        """Whether the last frame would now come out differently."""
        return self.config is not self._config

    def run(self, frame: Frame) -> LiveResult:
        self._config = self.config
        frame = at_full_scale(frame, self._config.bits)
        planes = _planes_for(self._config, frame) if self.keeps_planes(frame) else None
        return LiveResult(frame, *self._run(frame, planes=planes))

    def update(self, settings: Mapping[str, Any]) -> None:
        with self._changing:
            self._adopt(with_overrides(self._untuned, settings), self.tuning)

    def tune(self, change: Retune) -> None:
        """At once, so the change must add no stage."""
        with self._changing:
            self._adopt(self._untuned, change(self.tuning))

    def tune_in_background(self, change: Retune, frame: Frame) -> None:
        untuned = self._untuned
        self.switch(untuned.name, lambda: untuned, frame, change)

    def _adopt(self, untuned: Config, tuning: Tuning) -> None:
        self.config, self._untuned, self.tuning = tuning.applied(untuned), untuned, tuning

    def config_to_save(self) -> Config:
        """A frozen estimate is saved with the settings."""
        return self._pinned_config() if self.frozen else self.config

    def switch(
        self, name: str, load: Callable[[], Config], frame: Frame, change: Retune = lambda tuning: tuning
    ) -> None:
        """Load and try a config in the background. The present one runs on until that has worked."""
        self.wanted = name
        request = self._request = object()
        arguments = request, load, frame, change
        threading.Thread(target=self._prepare, args=arguments, name="evenlight-warm-up", daemon=True).start()

    def _prepare(self, request: object, load: Callable[[], Config], frame: Frame, change: Retune) -> None:
        with _warming_up:
            if request is not self._request:
                return
            config, problem = _tried(load, replace(change(self.tuning), off=frozenset()), frame)
            with self._changing:
                if request is self._request:
                    if config is not None:
                        self._adopt(config, change(self.tuning))
                    self.problem, self._request = problem, None
                    if problem:
                        log.warning("keeping the last good settings: %s", problem)


def _planes_for(config: Config, frame: Frame) -> Planes | None:
    """Only `balance` works on planes."""
    needs_rgb = (
        config.bits or config.layout or any(each.is_on and each.method != "balance" for each in config.stages)
    )
    return None if needs_rgb else plain_planes(frame)


def _warm_up(config: Config, frame: Frame) -> None:
    Pipeline(config, backend="cpu").warm_up(frame)
    if planes := _planes_for(config, frame):
        image = PlanarImage(planes)
        image.corrected(Polynomial(np.eye(3, 5, dtype=np.float32)[None, None]))
        Thumbnail(image)


def compile_in_background(config: Config, frame: Frame) -> Future[None]:
    """Warm a config up while the window goes on."""
    done: Future[None] = Future()

    def warm_up() -> None:
        try:
            with _warming_up, _sharing_the_interpreter():
                _warm_up(config, frame)
        except Exception as error:  # raised again by whoever waits for it
            done.set_exception(error)
        else:
            done.set_result(None)

    threading.Thread(target=warm_up, name="evenlight-warm-up", daemon=True).start()
    return done


@contextmanager
def _sharing_the_interpreter() -> Iterator[None]:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


def _tried(load: Callable[[], Config], tuning: Tuning, frame: Frame) -> tuple[Config | None, str]:
    try:
        with _sharing_the_interpreter():
            config = load()
            _warm_up(tuning.applied(config), frame)
    except EvenlightError as error:
        return None, redacted(with_flags(str(error)))
    except Exception as error:  # a fault in one method must not end the call or the recording
        return None, redacted(f"unexpected {type(error).__name__}: {error}")
    return config, ""
