"""The decorators behind every kernel."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from realtime.compiled.cache import KernelCache
from realtime.support.notices import log

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything that helps loops vectorise, short of assuming that there is no NaN.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"afn", "arcp", "contract", "nsz", "reassoc"}}
_OPTIONS |= {"no_cfunc_wrapper": True}  # nothing calls them from C, and it takes time to compile


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk where that is possible."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # no cache folder is writable
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A helper that kernels call in their inner loops."""
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


def inline_without_allocation(function: Function) -> Function:
    """An `inline` helper that allocates nothing, and so need not count references to its arrays.

    Only a kernel may call it.
    """
    return cast(
        Function, numba.njit(forceinline=True, _nrt=False, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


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
