"""The corrections that read only a pixel's own colour, so that one pass can apply several.

Each function is named for its `kind`, and gives the uniforms of that kind's file in shaders/.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from realtime.color.transfer import LUMINANCE, SRGB_GAMMA
from realtime.render import corrections
from realtime.render.corrections import Correction
from realtime.render.gpu.context import shader_source
from realtime.support.arrays import Floats

if TYPE_CHECKING:
    from realtime.render.gpu.image import GpuImage

MOST_TEXTURES = 15  # beside the frame; every GPU with float textures takes sixteen
Uniforms = dict[str, Any]


def textures(image: "GpuImage", **maps: Floats) -> Uniforms:
    return {name: image.backend.upload(name, each) for name, each in maps.items()}


def gain(image: "GpuImage", correction: corrections.GainField) -> Uniforms:
    field = correction.gain ** (1 / SRGB_GAMMA) if image.encoding == "srgb" else correction.gain
    return textures(image, gain=field) | {"keep_white": correction.keep_white}


def polynomial(image: "GpuImage", correction: corrections.Polynomial) -> Uniforms:
    names = "red", "green", "blue", "square", "toe"
    terms = textures(image, **{name: correction.terms[..., n] for n, name in enumerate(names)})
    return terms | {"toe_ends": correction.TOE, "luminance": LUMINANCE}


def offset(image: "GpuImage", correction: corrections.OffsetField) -> Uniforms:
    return textures(image, offset=correction.offset)


def lift(image: "GpuImage", correction: corrections.Lift) -> Uniforms:
    base, matte, subject = correction.base, correction.matte, np.moveaxis(correction.subject, 0, -1)
    return (
        textures(image, lift=correction.field, base_offset=base[0], base_slope=base[1])
        | textures(image, subject=subject, subject_offset=matte[0], subject_slope=matte[1])
        | {"hold": correction.hold, "plain": correction.plain, "knee": correction.KNEE}
    )


def relight(image: "GpuImage", correction: corrections.Relight) -> Uniforms:
    matte, limit = correction.matte, correction.limit
    shadow = textures(image, loss=correction.loss, shadow_offset=matte[0], shadow_slope=matte[1])
    return shadow | textures(image, limit_offset=limit[0], limit_slope=limit[1])


STEPS: dict[str, Callable[..., Uniforms]] = {
    each.__name__: each for each in (gain, polynomial, offset, lift, relight)
}


def in_passes(chain: Sequence[Correction]) -> Iterator[list[Correction]]:
    """A pass holds steps of different kinds, or else one correction of another sort."""
    taken: list[Correction] = []
    for each in chain:
        kinds = [*(step.kind for step in taken), each.kind]
        counts = (shader_source(f"{kind}.glsl").count("uniform sampler2D") for kind in kinds)
        fits = len(STEPS.keys() & kinds) == len(kinds) and sum(counts) <= MOST_TEXTURES
        if taken and not fits:
            yield taken
            taken = []
        taken.append(each)
    if taken:
        yield taken
