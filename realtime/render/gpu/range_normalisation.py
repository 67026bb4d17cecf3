"""Stretches each pixel's distance from the local average to the full range."""

from realtime.render.corrections import RangeNormalisation
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage


def apply(image: GpuImage, correction: RangeNormalisation, target: Target) -> None:
    image.draw(
        "range_normalisation",
        target,
        average=image.backend.upload("range average", correction.average),
        scale=image.backend.upload("range scale", correction.scale),
        sigmoid=correction.sigmoid,
        strength=correction.strength,
    )
