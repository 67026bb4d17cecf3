"""Replaces the frame with a picture of any size."""

from realtime.render.corrections.fields import Picture
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage


def apply(image: GpuImage, correction: Picture, target: Target) -> None:
    picture = image.backend.upload("picture", correction.values.astype("float32", copy=False))
    image.draw("picture", target, picture=picture, grey=correction.gives_grey)
