"""This method as plain functions, for `realtime.methods`."""

from typing import Any

from realtime.methods.arguments import checked, linear_light
from realtime.methods.local_average.stage import LocalSettings
from realtime.render.cpu.image import CpuImage
from realtime.render.pyramid import BASE_ROWS, local_average, pyramid_base_shape
from realtime.support.arrays import LinearImage, resized


def local_average_color(image: Any, *, reach: float = 0.3) -> LinearImage:
    """The average colour around each pixel, HxWx3 (Ebner 2009, section 3).

    If reflectances average one half, the light is twice this, and `image / (2 * average)` is the scene
    without it. `reach` is the averaging width, as a fraction of the longer side. A large coloured object
    is taken for light. The cost is one pass over the picture.
    """
    light = linear_light(image)
    shape = pyramid_base_shape(light.shape, checked(LocalSettings, reach=reach).reach)
    return resized(
        local_average(CpuImage(light, "linear", "rgb").reduced(shape, rows=BASE_ROWS)), light.shape
    )
