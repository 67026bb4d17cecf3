"""Projects each pixel's log chromaticity."""

import numpy as np

from realtime.color.transfer import encode
from realtime.render.corrections import Projection
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage


def apply(image: GpuImage, correction: Projection, target: Target) -> None:
    red, green, blue = np.eye(3) if correction.sharpening is None else correction.sharpening
    palette = np.zeros((1, 3)) if correction.palette is None else encode(correction.palette, image.encoding)
    image.draw(
        "projection",
        target,
        weights=correction.weights,
        sharp_red=red,
        sharp_green=green,
        sharp_blue=blue,
        surround=image.backend.upload("surround", correction.surround),
        noise=correction.noise,
        range=(correction.low, correction.high),
        palette=image.backend.upload(f"palette {len(palette)}", palette[None]),
        palette_size=float(len(palette)),
        strength=correction.strength,
    )
