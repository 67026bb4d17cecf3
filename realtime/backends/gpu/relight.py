"""Gives back the light lost under a matte."""

from realtime.backends.gpu.context import Target
from realtime.backends.gpu.image import GpuImage
from realtime.backends.gpu.matte import matte_uniforms
from realtime.corrections.matte import Relight


def apply(image: GpuImage, correction: Relight, target: Target) -> None:
    loss = image.backend.upload("loss", correction.loss)
    image.draw("relight", target, loss=loss, **matte_uniforms(image, correction.matte))
