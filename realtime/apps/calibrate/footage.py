"""evenlight calibrate footage"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from realtime.apps.calibrate.output import Calibration
from realtime.apps.calibrate.plots import draw_edge_evidence, draw_entropies
from realtime.apps.sources import read_frames
from realtime.methods.invariant.edge_evidence import (
    EVIDENCE_SIZE,
    PLAUSIBLE_ANGLES,
    edge_potential,
    likeliest_angle,
    shows_shadow,
)
from realtime.methods.invariant.entropy import ENTROPIES, Measure, entropy_curve, lowest_angle, usable_points
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import LinearImage, reduced_shape
from realtime.support.errors import EvenlightError
from realtime.support.notices import log
from realtime.support.progress import progress

_MOST_PICTURES = 64
_NO_SHADOWS = "no shadow edges were found; film in direct sun under a blue sky"


def _small_pictures(inputs: Sequence[Path], linear: bool) -> Iterator[LinearImage]:
    with progress("reading footage", None) as advance:
        for path in inputs:
            for frame in read_frames(path):
                image = CpuImage(frame.image, "linear" if linear else frame.encoding, frame.channel_order)
                yield image.reduced(reduced_shape(image.shape, EVIDENCE_SIZE))
                advance()


def _evenly_spread(pictures: Iterator[LinearImage]) -> list[LinearImage]:
    """At most `_MOST_PICTURES`, from a stream of unknown length: whenever too many are held, half go."""
    kept, stride = [], 1
    for index, picture in enumerate(pictures):
        if index % stride == 0:
            kept.append(picture)
        if len(kept) > _MOST_PICTURES:
            kept, stride = kept[::2], stride * 2
    return kept


def from_footage(inputs: Sequence[Path], measure: Measure | None, *, linear: bool) -> Calibration:
    """By least entropy, or from shadow edges if no `measure` is given."""
    pictures = _evenly_spread(_small_pictures(inputs, linear))
    clouds = [points for points in map(usable_points, pictures) if len(points)]
    if not clouds:
        raise EvenlightError(
            "the footage is black, clipped or of one colour; calibration needs colour footage"
        )
    shadowed = [each for each in map(edge_potential, pictures) if shows_shadow(each)]
    if not shadowed and measure is None:
        raise EvenlightError(f"{_NO_SHADOWS}, or use 'evenlight calibrate chart'")
    if not shadowed:
        log.warning("%s. This angle may only reflect the scene's colours", _NO_SHADOWS)

    stride = math.ceil(len(clouds) / 16)  # an entropy curve costs far more than the edges do
    curves = {
        each: np.mean([entropy_curve(points, each) for points in clouds[::stride]], axis=0)
        for each in ENTROPIES
    }
    potential = np.sum(shadowed, axis=0) if shadowed else np.zeros(len(PLAUSIBLE_ANGLES))
    angle = likeliest_angle(potential) if measure is None else lowest_angle(curves[measure])
    if not PLAUSIBLE_ANGLES[0] <= angle <= PLAUSIBLE_ANGLES[-1]:
        log.warning("%.0f degrees is far from any usual camera's angle; check the plot", angle)
    report = [f"least {each} entropy: {lowest_angle(curve):.1f} degrees" for each, curve in curves.items()]
    report.append(f"used: {len(pictures)} frames, {len(shadowed)} with shadow edges")
    return Calibration(
        angle,
        report,
        [
            partial(draw_entropies, curves=curves, angle=angle),
            partial(draw_edge_evidence, potential=potential, angle=angle),
        ],
    )
