"""Shows a matte, enlarged along the frame's edges."""

from typing import Any

from realtime.render.corrections import Matte
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage
from realtime.support.arrays import Floats


def matte_uniforms(image: GpuImage, matte: Floats) -> dict[str, Any]:
    """What cover.glsl needs."""
    upload = image.backend.upload
    return {"offset": upload("matte offset", matte[0]), "slope": upload("matte slope", matte[1])}


def apply(image: GpuImage, correction: Matte, target: Target) -> None:
    image.draw("matte", target, **matte_uniforms(image, correction.matte))
