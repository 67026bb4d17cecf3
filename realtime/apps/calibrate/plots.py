"""The panels of a calibration's plot."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from realtime.color.chromaticity import from_log_chromaticity
from realtime.color.transfer import encode
from realtime.methods.invariant.calibration.patch_lines import PatchLines
from realtime.methods.invariant.edge_evidence import PLAUSIBLE_ANGLES
from realtime.methods.invariant.entropy import ANGLES, Measure, lowest_angle
from realtime.methods.invariant.projection import light_axis
from realtime.support.arrays import Floats

_MOST_LINES = 24


def _mark(axes: Any, angle: float) -> None:
    axes.axvline(angle, color="black", linestyle="--", linewidth=1, label=f"in the profile: {angle:.1f}")
    axes.set_xlabel("angle (degrees)")
    axes.legend()


def draw_entropies(axes: Any, curves: Mapping[Measure, Floats], angle: float) -> None:
    for measure, curve in curves.items():
        axes.plot(ANGLES, curve - curve.min(), label=f"{measure}: least at {lowest_angle(curve):.1f}")
    axes.set(title="Entropy by angle", ylabel="entropy above its least (nats)", xlim=(0, 180))
    _mark(axes, angle)


def draw_edge_evidence(axes: Any, potential: Floats, angle: float) -> None:
    axes.plot(PLAUSIBLE_ANGLES, potential)
    axes.set(title="Agreement across shadow edges", ylabel="information potential")
    _mark(axes, angle)


def draw_patch_lines(axes: Any, lines: PatchLines) -> None:
    direction, middle = light_axis(lines.angle), lines.points.mean((0, 1))
    for points in lines.points.swapaxes(0, 1)[:_MOST_LINES]:
        centre = points.mean(0)
        color = from_log_chromaticity(centre - middle)
        color = encode(0.6 * color / color.max())
        along = (points - centre) @ direction
        axes.plot(*(centre + np.outer([along.min(), along.max()], direction)).T, color=color, linewidth=0.8)
        axes.plot(*points.T, ".", color=color, markersize=4)
    axes.set(title="Each patch under every light", xlabel="log chromaticity 1", ylabel="log chromaticity 2")
    axes.set_aspect("equal", adjustable="datalim")
