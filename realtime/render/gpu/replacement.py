"""Replaces the frame with a picture of any size."""

from realtime.render.corrections import Replacement
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage


def apply(image: GpuImage, correction: Replacement, target: Target) -> None:
    picture = image.backend.upload("replacement", correction.values.astype("float32", copy=False))
    image.draw("replacement", target, picture=picture, grey=correction.gives_grey)
