"""The decorators behind every kernel.

Numba's cache notices a change to a kernel's own file only. After editing an `inline` helper that
other files use, delete the `*.nbi` files under `__pycache__`.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

from realtime.notices import log

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything that helps loops vectorise, short of assuming that there is no NaN.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"afn", "arcp", "contract", "nsz", "reassoc"}}


class _QuickCache(FunctionCache):
    """Numba's cache, less its import of the whole compiler and SciPy, which doubles a warm start."""

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        try:
            rtsys.initialize(target_context)
            return self._load_overload(signature, target_context)
        except (AttributeError, OSError):  # another Numba, or an unreadable cache: take the usual way
            return super().load_overload(signature, target_context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs the next start its time, and nothing more
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk where that is possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # no cache folder is writable
        compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A helper that kernels call in their inner loops."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


def borrowing(function: Function) -> Function:
    """An `inline` helper that allocates nothing, and so need not count references to its arrays."""
    return cast(Function, numba.njit(forceinline=True, _nrt=False, **_OPTIONS)(function))


class _CompileNotice(event.Listener):
    """Explains the pause of a cold start. Loading from the cache raises no such event."""

    announced = False

    def on_start(self, started: event.Event) -> None:
        if not self.announced and started.data["dispatcher"].py_func.__module__.startswith("realtime."):
            self.announced = True
            log.info("compiling kernels for this processor; each is compiled only once")

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _CompileNotice())
