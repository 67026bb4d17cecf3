"""This method as plain functions, for `realtime.methods`."""

from typing import Any

from realtime.methods.arguments import checked, linear_light
from realtime.methods.invariant.functions import checked_angle
from realtime.methods.invariant.projection import DEFAULT_ANGLE
from realtime.methods.shadows import edges as lu
from realtime.methods.shadows.poisson import reintegration_gain
from realtime.methods.shadows.poisson_stage import PoissonSettings
from realtime.support.arguments import as_array
from realtime.support.arrays import LinearImage, Mask
from realtime.support.errors import FrameError


def shadow_edges(
    image: Any,
    *,
    angle: float = DEFAULT_ANGLE,
    edge_threshold: float = 0.5,
    invariant_threshold: float = 0.1,
    orientation_threshold: float = 60.0,
    thickening: int = 2,
) -> Mask:
    """HxW, true on the edges that the picture has and its invariant lacks (Lu 2006, 5.3.3).

    The first two thresholds are steps in natural-log units, and the third is in degrees (eq. 5.30). They suit
    a picture about 500 pixels wide, and it is searched at the size given. An edge between two greys passes
    for a shadow's. `thickening` dilates the result, to close gaps and cover the penumbra.
    """
    limits = {
        "edge_threshold": edge_threshold,
        "invariant_threshold": invariant_threshold,
        "orientation_threshold": orientation_threshold,
    }
    times = checked(PoissonSettings, thickening=thickening, **limits).thickening
    return lu.thickened(lu.shadow_edges(linear_light(image), checked_angle(angle), **limits), times)  # type: ignore[arg-type]


def reintegrate(image: Any, edges: Any, *, diffusion: int = 8) -> LinearImage:
    """The picture rebuilt without its gradients on `edges` (HxW, true there): HxWx3 (Lu 2006, 5.3.1-2).

    The edges must close around each shadow and cover its penumbra, or the error spreads over the picture.
    The brightest lit parts keep their level, and others may pass 1. Each round of `diffusion` fills in the
    missing gradients further, and costs two cosine transforms.
    """
    light, marks = linear_light(image), as_array(edges, "edges")
    if marks.shape != light.shape[:2]:
        raise FrameError(f"edges must be an array of shape {light.shape[:2]}")
    return light * reintegration_gain(
        light, marks != 0, rounds=checked(PoissonSettings, diffusion=diffusion).diffusion
    )
