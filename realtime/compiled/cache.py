"""Keeps machine code on disk, and never loads any that is stale or damaged.

Numba's own cache watches only a kernel's own file, trusts what it reads, and lets two processes give
different signatures one file. Here each file is named for all that went into it, and carries a checksum.
"""

import hashlib
import inspect
import os
import pickle
import re
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import serialize
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_IMPORT = re.compile(r"^(?:from|import) (\w[\w.]*)", re.MULTILINE)


def _digest(data: bytes) -> bytes:
    return hashlib.sha256(data).digest()


@cache
def _file_digest(path: Path) -> bytes:
    return _digest(path.read_bytes())


@cache
def _files_of(module: Path) -> list[Path]:
    return [each for each in (module.with_suffix(".py"), *module.glob("*.py")) if each.is_file()]


@cache
def _imported(path: Path, root: Path, package: str | None) -> list[Path]:
    """The files under `root` that it imports, from that package if one is named."""
    names = [name.split(".") for name in _IMPORT.findall(path.read_text(encoding="utf-8"))]
    return [each for name in names if package in (None, name[0]) for each in _files_of(root.joinpath(*name))]


def _sources(function: Callable[..., Any]) -> set[Path]:
    """Its file, and all that this imports from its own package, however far round."""
    own, (package, *inner) = Path(inspect.getfile(function)), function.__module__.split(".")
    root, found = own.parents[len(inner)], set()
    waiting = [own] * own.is_file() + _files_of(Path(__file__).parent)
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imported(path, root, package if inner else None)
    return found


class _Files:
    """Stands in for Numba's index and data files."""

    def __init__(self, function: Callable[..., Any], folder: str) -> None:
        self._function, self._folder = function, Path(folder)
        self._name = (
            f"{Path(inspect.getfile(function)).stem}.{function.__name__}.{sys.implementation.cache_tag}"
        )

    @cached_property
    def _edition(self) -> str:
        sources = b"".join(sorted(map(_file_digest, _sources(self._function))))
        versions = f"{numba.__version__} {np.__version__}".encode()
        return f"{self._name}.{_digest(sources + versions).hex()[:12]}"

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
