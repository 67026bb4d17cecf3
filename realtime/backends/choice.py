"""Picks the backend."""

from typing import Literal

from realtime.backends.base import Backend

BackendName = Literal["auto", "cpu", "gpu"]


def open_backend(name: BackendName) -> Backend:
    """`auto` takes a hardware GPU, and otherwise the CPU, which is far faster than software GL."""
    from realtime.backends.gpu.probe import why_no_hardware_gpu

    reason = why_no_hardware_gpu() if name == "auto" else ""
    if name == "cpu" or reason:
        from realtime.backends.cpu.image import CpuBackend

        return CpuBackend(reason)
    from realtime.backends.gpu.context import headless_context
    from realtime.backends.gpu.image import GpuBackend

    return GpuBackend(headless_context())
