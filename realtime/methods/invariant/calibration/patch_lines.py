"""The invariant angle from the same surfaces under several lights (Lu 2006, section 3.2.2)."""

from dataclasses import dataclass

import numpy as np

from realtime.methods.invariant.projection import (
    Sharpening,
    angle_across,
    invariant_axis,
    light_axis,
    sharp_log_chromaticity,
)
from realtime.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class PatchLines:
    """Parallel lines through each surface's log chromaticities."""

    points: Floats  # (lights, surfaces, 2)
    angle: float
    spread: float  # how far the lights move a surface along its line, as a root mean square
    leak: float  # how far they move it across, in the invariant, as a share of that


def fit_patch_lines(colors: Floats, sharpening: Sharpening = None) -> PatchLines:
    """For linear colours (lights, surfaces, 3): centre each surface's points, and take their main axis."""
    points = sharp_log_chromaticity(colors, sharpening, floor=1e-9)
    centred = (points - points.mean(0)).reshape(-1, 2)
    angle = angle_across(np.linalg.svd(centred, full_matrices=False)[2][0])
    along, across = (float((centred @ axis(angle)).std()) for axis in (light_axis, invariant_axis))
    return PatchLines(points, angle, along, across / max(along, 1e-9))
