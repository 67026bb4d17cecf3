"""Gives back the light lost under a matte."""

from realtime.render.corrections import Relight
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage
from realtime.render.gpu.matte import matte_uniforms


def apply(image: GpuImage, correction: Relight, target: Target) -> None:
    loss = image.backend.upload("loss", correction.loss)
    image.draw("relight", target, loss=loss, **matte_uniforms(image, correction.matte))
