"""Adds an offset field to sRGB-encoded values."""

from realtime.render.corrections import OffsetField
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage


def apply(image: GpuImage, correction: OffsetField, target: Target) -> None:
    image.draw("offset", target, field=image.backend.upload("offset", correction.offset))
