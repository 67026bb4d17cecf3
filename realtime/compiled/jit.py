"""The decorators behind every kernel."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.registry import CPUDispatcher

from realtime.compiled.cache import KernelCache
from realtime.compiled.linking import SelfContainedCompiler
from realtime.support.notices import log

Function = TypeVar("Function", bound=Callable[..., Any])

# Everything that helps loops vectorise, short of assuming that there is no NaN.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"afn", "arcp", "contract", "nsz", "reassoc"}}
_OPTIONS |= {"no_cfunc_wrapper": True}  # nothing calls them from C, and it takes time to compile
_HELPER_OPTIONS = _OPTIONS | {"nopython": True, "forceinline": True, "no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on first use, release the GIL, and keep the machine code on disk where that is possible."""
    compiled = numba.njit(pipeline_class=SelfContainedCompiler, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no cache folder is writable
        compiled._cache = KernelCache(function)
    return cast(Function, compiled)


class _Helper(CPUDispatcher):
    """It has no entry from Python, which takes a third of the time to compile. Python gets a twin."""

    @cached_property
    def _twin(self) -> Callable[..., Any]:
        return numba.njit(pipeline_class=SelfContainedCompiler, **_OPTIONS)(self.py_func)

    def __call__(self, *arguments: Any) -> Any:
        return self._twin(*arguments)


def inline(function: Function) -> Function:
    """A helper that kernels call in their inner loops."""
    return cast(Function, _Helper(function, {}, dict(_HELPER_OPTIONS)))


def inline_without_allocation(function: Function) -> Function:
    """An `inline` helper that allocates nothing, and so need not count references to its arrays."""
    return cast(Function, _Helper(function, {}, _HELPER_OPTIONS | {"_nrt": False}))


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
