"""Multiplies by a gain field."""

from realtime.color.transfer import SRGB_GAMMA
from realtime.render.corrections import GainField
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage


def apply(image: GpuImage, correction: GainField, target: Target) -> None:
    field = correction.gain ** (1 / SRGB_GAMMA) if image.encoding == "srgb" else correction.gain
    image.draw("gain", target, field=image.backend.upload("gain", field), keep_white=correction.keep_white)
