"""Applies corrections with Numba's kernels."""

from realtime.color.ycbcr import Planes
from realtime.compiled.threads import thread_count
from realtime.media.frame import Frame
from realtime.render.backend import Backend, Image
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.planar import PlanarImage


class CpuBackend(Backend):
    name = "cpu"

    def __init__(self, reason: str = "") -> None:
        threads = f"{thread_count()} thread" + "s" * (thread_count() > 1)
        self.description = f"cpu, {threads}" + (f" ({reason})" if reason else "")

    def load(self, frame: Frame) -> CpuImage:
        return CpuImage(frame.image, frame.encoding, frame.channel_order)

    def load_planes(self, planes: Planes) -> Image:
        return PlanarImage(planes)
