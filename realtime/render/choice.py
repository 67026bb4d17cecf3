"""Picks the backend."""

from typing import Literal

from realtime.render.backend import Backend

BackendName = Literal["auto", "cpu", "gpu"]


def open_backend(name: BackendName) -> Backend:
    """For pictures that end in main memory. `auto` takes the CPU: reading back costs more than it does."""
    if name != "gpu":
        from realtime.render.cpu.backend import CpuBackend

        return CpuBackend()
    from realtime.render.gpu.context import headless_context
    from realtime.render.gpu.image import GpuBackend

    return GpuBackend(headless_context())
