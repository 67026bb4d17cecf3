"""Makes a kernel run its own copy of each function that it calls, so that its results repeat to the bit.

Numba links a copy of the callee into the caller and optimises it again, which may reorder its sums.
The copies share a name, and the first to be loaded would serve every caller: the original on a run that
compiles, and a caller's on one that reads the cache.
"""

from collections.abc import Callable
from typing import Any

from llvmlite.binding import Linkage
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_FROM_PYTHON = "_ZN"  # begins their names; the runtime's must keep theirs, by which Numba prunes its calls


class _Library(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        super()._optimize_final_module()
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and function.name.startswith(_FROM_PYTHON):
                function.linkage = Linkage.internal


class SelfContainedCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)
