"""Replaces the frame with a picture of any size."""

from realtime.backends.gpu.context import Target
from realtime.backends.gpu.image import GpuImage
from realtime.corrections.fields import Picture


def apply(image: GpuImage, correction: Picture, target: Target) -> None:
    picture = image.backend.upload("picture", correction.values.astype("float32", copy=False))
    image.draw("picture", target, picture=picture, grey=correction.gives_grey)
