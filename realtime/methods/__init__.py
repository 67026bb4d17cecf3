"""A folder for each method: its arithmetic, stage, settings and weights. Beside them is what they share.

The names in `__all__` are each paper's core as a plain function. They take HxWx3 RGB: floats are linear
light in 0..1, and uint8 or uint16 is sRGB. They return float32, and keep nothing between calls.
"""

from typing import TYPE_CHECKING

from realtime.support.lazy import lazy_names

if TYPE_CHECKING:
    from realtime.methods.invariant.functions import invariant_angle, invariant_image
    from realtime.methods.local_average.functions import local_average_color
    from realtime.methods.retinex_grid.functions import grid_retinex
    from realtime.methods.shadows.functions import reintegrate, shadow_edges
    from realtime.methods.specular.functions import highlight_light
    from realtime.methods.sun_and_sky.functions import sun_and_sky_lights

__all__ = [
    "grid_retinex",
    "highlight_light",
    "invariant_angle",
    "invariant_image",
    "local_average_color",
    "reintegrate",
    "shadow_edges",
    "sun_and_sky_lights",
]
__getattr__, __dir__ = lazy_names(
    __name__,
    {
        "grid_retinex": "retinex_grid.functions",
        "highlight_light": "specular.functions",
        "invariant_angle": "invariant.functions",
        "invariant_image": "invariant.functions",
        "local_average_color": "local_average.functions",
        "reintegrate": "shadows.functions",
        "shadow_edges": "shadows.functions",
        "sun_and_sky_lights": "sun_and_sky.functions",
    },
)
