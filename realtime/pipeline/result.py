"""What the pipeline returns for a frame."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from realtime.color.blackbody import color_temperature
from realtime.color.chromaticity import normalized
from realtime.methods.stage import Analysis
from realtime.support.arrays import Floats, Pixels, resized


class Findings:
    """What the stages learnt about one frame. Maps are computed when first asked for."""

    def __init__(self, shape: tuple[int, ...], analyses: Sequence[Analysis]) -> None:
        self._shape = shape[:2]
        self._analyses = analyses

    @cached_property
    def illuminant(self) -> Floats | None:
        """The light as linear RGB summing to 1, or None if no stage estimates it."""
        lights = [normalized(each.illuminant) for each in self._analyses if each.illuminant is not None]
        return normalized(np.prod(lights, axis=0, dtype=np.float64)) if lights else None

    @cached_property
    def temperature(self) -> float | None:
        """The correlated colour temperature of `illuminant` in kelvin, taking it as sRGB."""
        return None if self.illuminant is None else color_temperature(self.illuminant)

    @cached_property
    def confidence(self) -> float | None:
        """From 0 (a guess) to 1, or None if no stage judges its own estimate."""
        return min((float(a.confidence) for a in self._analyses if a.confidence is not None), default=None)

    @cached_property
    def illuminant_map(self) -> Floats | None:
        """The light at each pixel: HxWx3 float32 linear RGB summing to 1, or None."""
        maps = [
            resized(
                normalized(each.illuminant_map() if each.illuminant_map else light[None, None]), self._shape
            )
            for each in self._analyses
            if (light := each.illuminant) is not None
        ]
        return normalized(np.prod(maps, axis=0)) if maps else None

    @cached_property
    def shadow_mask(self) -> Floats | None:
        """HxW float32, 1 in full shadow, or None if no stage looks for shadows."""
        masks = [resized(each.shadow_mask(), self._shape) for each in self._analyses if each.shadow_mask]
        return np.max(masks, axis=0).clip(0, 1) if masks else None

    @cached_property
    def invariant(self) -> Floats | None:
        """HxW float32 in natural-log units, if the `invariant` method has `unscaled: true`."""
        return next((a.invariant for a in reversed(self._analyses) if a.invariant is not None), None)

    @cached_property
    def details(self) -> dict[str, Any]:
        """Figures particular to a method, such as the invariant angle, as plain values."""
        return {name: value for each in self._analyses for name, value in each.details.items()}


class Result(Findings):
    """A corrected frame and the findings behind it. It stays valid after later frames."""

    image: Pixels
    """The input's size, type and channel order; HxW for grey outputs."""

    def __init__(self, image: Pixels, analyses: Sequence[Analysis]) -> None:
        super().__init__(image.shape, analyses)
        self.image = image


def figures_of(findings: Findings) -> dict[str, Any]:
    """The findings that fit on a line of JSON."""
    return {
        "illuminant": None if findings.illuminant is None else findings.illuminant.round(5).tolist(),
        "temperature": findings.temperature and round(findings.temperature),
        "confidence": findings.confidence and round(findings.confidence, 3),
        "details": findings.details,
    }
