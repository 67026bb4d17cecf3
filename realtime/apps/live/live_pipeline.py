"""A pipeline whose config can change while it runs, without ever waiting for a compiler."""

import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

from realtime.config.loading import with_overrides
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.methods.stage import Analysis
from realtime.pipeline.pipeline import Pipeline
from realtime.pipeline.result import Result
from realtime.render.backend import Backend, Image
from realtime.support.arrays import reduced_shape
from realtime.support.errors import EvenlightError, with_flags
from realtime.support.notices import log
from realtime.support.redaction import redacted

# The compiler is mostly Python. At the default 5 ms, each of a frame's hundreds of calls into
# OpenGL or NumPy would wait that long to get the interpreter back from it.
_SWITCH_SECONDS = 0.0002
_THREAD_NAME = "evenlight-warm-up"
_warming_up = threading.Lock()


class LiveResult(Result):
    """Its pictures stay where the backend keeps them. On the GPU, they last only until the next frame."""

    def __init__(self, frame: Frame, before: Image, after: Image, analyses: list[Analysis]) -> None:
        super().__init__(after.shape, analyses)
        self.frame, self.before, self.after = frame, before, after

    def reduced(self, longer_side: int) -> Result:
        """The same findings, with smaller maps."""
        return Result(reduced_shape(self._shape, longer_side), self._analyses)


class LivePipeline(Pipeline):
    """`run` belongs to one thread. The rest may be called from any."""

    def __init__(self, config: Config) -> None:
        super().__init__(config)
        self.config = config  # what the next frame gets
        self.wanted = config.name  # the name last asked for
        self.problem = ""  # why that could not be used
        self._request: object | None = None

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
        return LiveResult(frame, *self._run(frame))

    def update(self, settings: Mapping[str, Any]) -> None:
        self.config = with_overrides(self.config, settings)

    def config_to_save(self) -> Config:
        """A frozen estimate is saved with the settings."""
        return self._pinned_config() if self.frozen else self.config

    def switch(self, name: str, load: Callable[[], Config], frame: Frame) -> None:
        """Load and try a config in the background. The present one runs on until that has worked."""
        self.wanted = name
        request = self._request = object()
        threading.Thread(
            target=self._prepare, args=(request, load, frame), name=_THREAD_NAME, daemon=True
        ).start()

    def _prepare(self, request: object, load: Callable[[], Config], frame: Frame) -> None:
        with _warming_up:
            if request is not self._request:
                return
            config, problem = _tried(load, frame)
            if request is self._request:
                self.config, self.problem, self._request = config or self.config, problem, None
                if problem:
                    log.warning("keeping the last good settings: %s", problem)


def wait_for_warm_ups() -> None:
    """Python cannot exit safely in the middle of a compilation."""
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join(1)
            if thread.is_alive():
                log.info("finishing a compilation; Ctrl-C gives it up")
                thread.join()


def _tried(load: Callable[[], Config], frame: Frame) -> tuple[Config | None, str]:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        config = load()
        Pipeline(config, backend="cpu").warm_up(frame)
    except EvenlightError as error:
        return None, redacted(with_flags(str(error)))
    except Exception as error:  # a fault in one method must not end the call or the recording
        return None, redacted(f"unexpected {type(error).__name__}: {error}")
    finally:
        sys.setswitchinterval(usual)
    return config, ""
