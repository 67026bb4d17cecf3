"""Multiplies by a gain field."""

from realtime.backends.gpu.context import Target
from realtime.backends.gpu.image import GpuImage
from realtime.color.transfer import SRGB_GAMMA
from realtime.corrections.fields import GainField


def apply(image: GpuImage, correction: GainField, target: Target) -> None:
    field = correction.gain ** (1 / SRGB_GAMMA) if image.encoding == "srgb" else correction.gain
    image.draw("gain", target, field=image.backend.upload("gain", field), keep_white=correction.keep_white)
