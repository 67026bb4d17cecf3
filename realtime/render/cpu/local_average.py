"""Ebner's three shaders on the CPU: the average becomes a gain or an offset field."""

from realtime.render import pyramid as ebner
from realtime.render.backend import Image
from realtime.render.corrections import GainField, LocalAverage, OffsetField
from realtime.render.cpu import gain, offset
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Pixels


def as_field(image: Image, correction: LocalAverage) -> GainField | OffsetField:
    divides = correction.operation == "divide"
    base = image.reduced(
        ebner.pyramid_base_shape(image.shape, correction.reach),
        "linear" if divides else "srgb",
        ebner.BASE_ROWS,
    )
    average, before = ebner.local_average(base), correction.memory.value
    if before is not None and before.shape == average.shape:
        scale, shift = correction.relighting()
        before = before * scale + shift
        average = before + correction.weight * (average - before)
    correction.memory.value = average
    if divides:
        return GainField(ebner.dividing_gain(average) ** correction.strength)
    to_offset = ebner.subtracting_offset if correction.operation == "subtract" else ebner.shifting_offset
    return OffsetField(to_offset(average) * correction.strength)


def apply(image: CpuImage, correction: LocalAverage, out: Pixels) -> None:
    field = as_field(image, correction)
    if isinstance(field, GainField):
        gain.apply(image, field, out)
    else:
        offset.apply(image, field, out)
