"""Ebner's three shaders, with the local average built as a pyramid of float textures."""

from itertools import pairwise

from realtime.render.corrections import LocalAverage
from realtime.render.gpu.context import Target
from realtime.render.gpu.image import GpuImage
from realtime.render.pyramid import BASE_ROWS, LEVELS, SMOOTHING_LEVELS, pyramid_base_shape


def _pyramid_average(image: GpuImage, correction: LocalAverage) -> Target:
    backend = image.backend
    height, width = pyramid_base_shape(image.shape, correction.reach)
    levels = [backend.target(f"pyramid {n}", (height >> n, width >> n)) for n in range(LEVELS + 1)]
    image.draw_reduced(levels[0], "linear" if correction.operation == "divide" else "srgb", rows=BASE_ROWS)
    path = levels + levels[-2::-1][:SMOOTHING_LEVELS]
    for source, target in pairwise(path):
        backend.context.draw("resample", target, source=source.texture)
    return path[-1]


def _smoothed(image: GpuImage, correction: LocalAverage, average: Target) -> Target:
    """Blend with the last frame's average. The memory holds two targets that take turns."""
    memory, weight = correction.memory, correction.weight
    if memory.value is None or memory.value[0].shape != average.shape:
        memory.value = Target(average.shape, average.precision), Target(average.shape, average.precision)
        before, weight = average, 1.0
    else:
        before = memory.value[0]
    memory.value, (scale, offset) = memory.value[::-1], correction.relighting()
    image.backend.context.draw(
        "blend",
        memory.value[0],
        before=before.texture,
        after=average.texture,
        weight=weight,
        scale=scale,
        offset=offset,
    )
    return memory.value[0]


def local_average(image: GpuImage, correction: LocalAverage, target: Target) -> None:
    average = _smoothed(image, correction, _pyramid_average(image, correction))
    field = image.backend.target("local field", average.shape)
    uniforms = {"average": average.texture, "strength": correction.strength}
    if correction.operation == "divide":
        image.backend.context.draw("local_divide", field, srgb=image.encoding == "srgb", **uniforms)
        image.draw_steps(["gain"], target, gain=field.texture, keep_white=False)
    else:
        image.backend.context.draw(f"local_{correction.operation}", field, **uniforms)
        image.draw_steps(["offset"], target, offset=field.texture)
