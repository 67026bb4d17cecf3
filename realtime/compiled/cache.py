"""Keeps machine code on disk, and never loads any that is stale or damaged.

Numba's own cache watches only a kernel's own file, trusts what it reads, and lets two processes give
different signatures one file. Here each file is named for all that went into it, and carries a checksum.
"""

import hashlib
import inspect
import os
import pickle
import secrets
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from types import CodeType
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


@cache
def _file_digest(path: str | Path) -> bytes:
    return _digest(Path(path).read_bytes())


@cache
def _toolchain() -> bytes:
    """This folder counts whole, because overloads and intrinsics are not reached by name."""
    helpers = b"".join(map(_file_digest, sorted(Path(__file__).parent.glob("*.py"))))
    return helpers + f"{numba.__version__} {np.__version__}".encode()


def _global_names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _global_names(inner)


def _ingredients(value: Any, seen: set[Any]) -> Iterator[bytes]:
    """What the compiler freezes into a kernel: its source, the constants it names, and its helpers'."""
    if isinstance(value, np.ndarray | np.generic):
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, int | float | str):
        yield repr(value).encode()
    elif isinstance(value, tuple):
        for item in value:
            yield from _ingredients(item, seen)
    elif inspect.isfunction(function := getattr(value, "py_func", value)) and function not in seen:
        seen.add(function)
        yield _file_digest(function.__code__.co_filename)
        for name in _global_names(function.__code__):
            yield from _ingredients(function.__globals__.get(name), seen)


class _Files:
    """Stands in for Numba's index and data files."""

    def __init__(self, function: Callable[..., Any], folder: str) -> None:
        self._function, self._folder = function, Path(folder)
        self._name = (
            f"{Path(inspect.getfile(function)).stem}.{function.__name__}.{sys.implementation.cache_tag}"
        )

    @cached_property
    def _edition(self) -> str:
        ingredients = b"".join(_ingredients(self._function, set()))
        return f"{self._name}.{_digest(_toolchain() + ingredients).hex()[:12]}"

    def _path(self, key: Any) -> Path:
        return self._folder / f"{self._edition}.{_digest(repr(key).encode()).hex()[:12]}.nbc"

    def load(self, key: Any) -> Any:
        try:
            data = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, code = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
        return pickle.loads(code) if checksum == _digest(code) else None

    def save(self, key: Any, compiled: Any) -> None:
        code, partial = serialize.dumps(compiled), self._folder / f"{secrets.token_hex(8)}.partial"
        try:
            partial.write_bytes(_digest(code) + code)
            partial.replace(self._path(key))
        finally:
            partial.unlink(missing_ok=True)
        for name in os.listdir(self._folder):  # noqa: PTH208
            if name.startswith(f"{self._name}.") and not name.startswith(self._edition):
                (self._folder / name).unlink(missing_ok=True)


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Files(function, self.cache_path)

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        """Less Numba's import of the whole compiler and SciPy, which doubles a warm start."""
        rtsys.initialize(target_context)
        return self._load_overload(signature, target_context)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError):  # a full disk costs the next start its time, and nothing more
            super().save_overload(signature, compiled)
