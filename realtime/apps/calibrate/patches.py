"""Calibration from the same surfaces under several lights, whether photographed or simulated."""

from functools import partial

import numpy as np

from realtime.apps.calibrate.output import Calibration
from realtime.apps.calibrate.plots import draw_entropies, draw_patch_lines
from realtime.methods.invariant.calibration.patch_lines import fit_patch_lines
from realtime.methods.invariant.calibration.sharpening import diagonal_error
from realtime.methods.invariant.entropy import ENTROPIES, entropy_curve, lowest_angle
from realtime.support.arrays import Floats


def from_patches(colors: Floats, sharpening: Floats | None) -> Calibration:
    """For linear colours (lights, surfaces, 3) and the sharpening fitted to them, if that was wanted."""
    report, matrices = [], {}
    if sharpening is not None and np.allclose(sharpening, np.eye(3)):
        report.append("sharpening: none, because it would not help")
    elif sharpening is not None:
        before, after = diagonal_error(colors), diagonal_error(colors, sharpening)
        report.append(f"angle without sharpening: {fit_patch_lines(colors).angle:.1f} degrees")
        report.append(f"sharpening: the diagonal model's error falls from {before:.1%} to {after:.1%}")
        matrices["sharpening"] = sharpening
    lines = fit_patch_lines(colors, sharpening)
    curves = {measure: entropy_curve(lines.points.reshape(-1, 2), measure) for measure in ENTROPIES}
    report.append(f"light left in the invariant: {lines.leak:.1%}")
    report += [
        f"least {measure} entropy: {lowest_angle(curve):.1f} degrees" for measure, curve in curves.items()
    ]
    return Calibration(
        lines.angle,
        report,
        [partial(draw_entropies, curves=curves, angle=lines.angle), partial(draw_patch_lines, lines=lines)],
        matrices,
    )
