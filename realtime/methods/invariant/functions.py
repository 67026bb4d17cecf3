"""This method as plain functions, for `realtime.methods`."""

import numbers
from typing import Any, Literal

from realtime.methods.arguments import linear_light
from realtime.methods.invariant.edge_evidence import (
    EVIDENCE_SIZE,
    edge_potential,
    likeliest_angle,
    shows_shadow,
)
from realtime.methods.invariant.entropy import entropy_curve, lowest_angle, usable_points
from realtime.methods.invariant.projection import DEFAULT_ANGLE, invariant
from realtime.render.cpu.image import CpuImage
from realtime.support.arguments import check_choice
from realtime.support.arrays import Plane, reduced_shape
from realtime.support.errors import ConfigError

Evidence = Literal["edges", "shannon", "quadratic"]


def checked_angle(angle: Any) -> float:
    if not (isinstance(angle, numbers.Real) and 0 <= float(angle) <= 180):
        raise ConfigError(f"angle cannot be {angle!r}; give degrees from 0 to 180")
    return float(angle)


def invariant_image(image: Any, *, angle: float = DEFAULT_ANGLE) -> Plane:
    """The grey picture that black-body light cannot change: HxW, in natural-log units (Lu 2006, eq. 4.3).

    `angle` is the camera's, in degrees in Ebner's basis; the default is the median of measured cameras. It
    assumes narrow sensors and matt surfaces, and is noisy where any channel is dark. Each pixel stands alone.
    """
    return invariant(linear_light(image), checked_angle(angle))


def invariant_angle(image: Any, *, method: Evidence = "edges") -> float | None:
    """The camera's invariant angle in degrees, from one picture with shadows; None if it cannot tell.

    "shannon" and "quadratic" take the projection of least entropy (Lu 2006, chapter 4), which needs truly
    linear data and many surfaces. "edges" compares the two sides of shadows, and holds up on JPEGs. All work
    on a small copy.
    """
    check_choice("method", method, Evidence)
    light = CpuImage(linear_light(image), "linear", "rgb")
    if method == "edges":
        potential = edge_potential(light.sampled(reduced_shape(light.shape, EVIDENCE_SIZE)))
        return likeliest_angle(potential) if shows_shadow(potential) else None
    points = usable_points(light.reduced(reduced_shape(light.shape, 64)))
    return lowest_angle(entropy_curve(points, method)) if len(points) else None
