"""A pipeline whose config can change while it runs, without ever waiting for a compiler."""

import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

from realtime.config.loading import with_overrides
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.pipeline.chain import Rendered, StageChain
from realtime.pipeline.warm_up import rehearse
from realtime.render.backend import Backend
from realtime.render.cpu.image import CpuBackend
from realtime.support.errors import EvenlightError
from realtime.support.notices import log
from realtime.support.redaction import redacted

# The compiler is mostly Python. At the default 5 ms, each of a frame's hundreds of calls into
# OpenGL or NumPy would wait that long to get the interpreter back from it.
_SWITCH_SECONDS = 0.0002
_THREAD_NAME = "evenlight-rehearsal"
_rehearsing = threading.Lock()


class LiveChain:
    """`run` belongs to one thread. The rest may be called from any."""

    def __init__(self, config: Config | None = None) -> None:
        self.backend: Backend = CpuBackend()
        self.config = config  # what the next frame gets
        self.wanted = config.name if config else ""  # the name last asked for
        self.problem = ""  # why that could not be used
        self.frozen = False
        self._chain: StageChain | None = None
        self._request: object | None = None

    @property
    def is_preparing(self) -> bool:
        return self._request is not None

    @property
    def has_changed(self) -> bool:
        """Whether the last frame would now come out differently."""
        return self.config is not (self._chain.config if self._chain else None)

    def run(self, frame: Frame) -> Rendered:
        config = self.config
        assert config is not None
        if self._chain is None:
            self._chain = StageChain(config, self.backend)
        elif config is not self._chain.config:
            self._chain.reconfigure(config)
        self._chain.frozen = self.frozen
        return self._chain.run(frame)

    def adjust(self, overrides: Mapping[str, Any]) -> None:
        if self.config is not None:
            self.config = with_overrides(self.config, overrides)

    def pinned_config(self) -> Config:
        assert self._chain is not None
        return self._chain.pinned_config()

    def switch(self, name: str, load: Callable[[], Config], frame: Frame) -> None:
        """Load and try a config in the background. The present one runs on until that has worked."""
        self.wanted = name
        request = self._request = object()
        threading.Thread(
            target=self._prepare, args=(request, load, frame), name=_THREAD_NAME, daemon=True
        ).start()

    def _prepare(self, request: object, load: Callable[[], Config], frame: Frame) -> None:
        with _rehearsing:
            if request is not self._request:
                return
            config, problem = _tried(load, frame)
            if request is self._request:
                self.config, self.problem, self._request = config or self.config, problem, None
                if problem:
                    log.warning("keeping the last good settings: %s", problem)


def wait_for_rehearsals() -> None:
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
        rehearse(config, frame)
    except EvenlightError as error:
        return None, redacted(str(error))
    except Exception as error:  # a fault in one method must not end the call or the recording
        return None, redacted(f"unexpected {type(error).__name__}: {error}")
    finally:
        sys.setswitchinterval(usual)
    return config, ""
