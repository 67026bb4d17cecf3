"""The corrections that need a pass of their own. A function's name is the `kind`."""

import numpy as np

from realtime.color.transfer import encode
from realtime.render import corrections
from realtime.render.contrast import CELL, cell_shape, contrast_lines
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage
from realtime.render.gpu.local_average import local_average as local_average
from realtime.render.gpu.steps import textures


def replacement(image: GpuImage, correction: corrections.Replacement, target: Target) -> None:
    picture = image.backend.upload("replacement", correction.values.astype("float32", copy=False))
    image.draw("replacement", target, picture=picture, grey=correction.gives_grey)


def matte(image: GpuImage, correction: corrections.Matte, target: Target) -> None:
    image.draw(
        "matte", target, **textures(image, matte_offset=correction.matte[0], matte_slope=correction.matte[1])
    )


def denoise(image: GpuImage, correction: corrections.Denoise, target: Target) -> None:
    """The memory holds two targets for the level and two for colour, which take turns."""
    backend, memory, (height, width) = image.backend, correction.memory, image.shape
    noise, blocks = backend.upload("noise", correction.noise), ((height + 1) // 2, (width + 1) // 2)
    is_new = not isinstance(memory.value, tuple) or memory.value[0].shape != image.shape
    if is_new:
        memory.value = tuple(Target(shape, "16f") for shape in 2 * (image.shape, blocks))
    level, color, *lasts = memory.value = memory.value[2:] + memory.value[:2]
    limits = correction.ALIKE**-2, correction.COLOR, correction.STILL**-2, correction.LEVEL
    shared = {"noise": noise, "size": (width, height), "blocks": blocks[::-1], "limits": limits}
    kept = backend.upload("noise memory", correction.kept * (not is_new))
    reach = float(correction.reach(image.shape))
    # A new texture may hold anything, NaN included.
    last_level, last_color = (noise if is_new else each.texture for each in lasts)
    image.draw("denoise_level", level, last=last_level, kept=kept, **shared)
    image.draw(
        "denoise_color", color, last=last_color, kept=kept, reach=reach, yielded=correction.YIELD, **shared
    )
    image.draw("denoise", target, level=level.texture, color=color.texture, **shared)


def projection(image: GpuImage, correction: corrections.Projection, target: Target) -> None:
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


def range_normalisation(image: GpuImage, correction: corrections.RangeNormalisation, target: Target) -> None:
    image.draw(
        "range_normalisation",
        target,
        average=image.backend.upload("range average", correction.average),
        scale=image.backend.upload("range scale", correction.scale),
        sigmoid=correction.sigmoid,
        strength=correction.strength,
    )


def contrast_normalisation(
    image: GpuImage, correction: corrections.ContrastNormalisation, target: Target
) -> None:
    backend, tone = (
        image.backend,
        {"size": image.shape[::-1], "luma": correction.LUMA, "knee": correction.knee},
    )
    cells = backend.target("tone moments", cell_shape(image.shape), "32f")
    image.draw("tone_moments", cells, cell=float(CELL), **tone)
    lines = contrast_lines(backend.context.read(cells)[..., :2].copy(), correction)
    image.draw(
        "contrast_normalisation",
        target,
        slope=backend.upload("contrast slope", lines[..., 0]),
        offset=backend.upload("contrast offset", lines[..., 1]),
        dark=correction.noise,
        strength=correction.strength,
        **tone,
    )
