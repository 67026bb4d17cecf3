"""Adds an offset field to sRGB-encoded values."""

from realtime.backends.gpu.context import Target
from realtime.backends.gpu.image import GpuImage
from realtime.corrections.fields import OffsetField


def apply(image: GpuImage, correction: OffsetField, target: Target) -> None:
    image.draw("offset", target, field=image.backend.upload("offset", correction.offset))
