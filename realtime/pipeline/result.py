"""What the pipeline returns for a frame."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from realtime.color.blackbody import color_temperature
from realtime.color.chromaticity import normalized
from realtime.methods.stage import Analysis
from realtime.render.corrections import Correction
from realtime.support.arrays import Color, Floats, LinearImage, Pixels, Plane, resized


class Findings(NamedTuple):
    analyses: list[Analysis]  # one for each stage
    is_cut: bool | Callable[[], bool]


class Result:
    """A corrected frame and what the stages found in it. It stays valid after later frames.

    All but `image` are computed when first read.
    """

    image: Pixels
    """The input's size, type and channel order; HxW for grey outputs. None from `Pipeline.estimate`."""

    def __init__(self, shape: tuple[int, ...], findings: Findings, image: Any = None) -> None:
        self._shape, (self._analyses, self._is_cut), self.image = shape[:2], findings, image

    @cached_property
    def is_cut(self) -> bool:
        """Whether this frame began a shot. The first frame does, and so does one after time jumps back."""
        return self._is_cut() if callable(self._is_cut) else self._is_cut

    @cached_property
    def illuminant(self) -> Color | None:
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
    def illuminant_map(self) -> LinearImage | None:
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
    def shadow_mask(self) -> Plane | None:
        """HxW float32, 1 in full shadow, or None if no stage looks for shadows."""
        masks = [resized(each.shadow_mask(), self._shape) for each in self._analyses if each.shadow_mask]
        return np.max(masks, axis=0).clip(0, 1) if masks else None

    @cached_property
    def invariant(self) -> Plane | None:
        """HxW float32 in natural-log units, if the `invariant` method has `unscaled: true`."""
        return next((a.invariant for a in reversed(self._analyses) if a.invariant is not None), None)

    @cached_property
    def details(self) -> dict[str, Any]:
        """Figures particular to a method, such as the invariant angle, as plain values."""
        return {name: value for each in self._analyses for name, value in each.details.items()}

    def __repr__(self) -> str:
        facts = [
            f"{self._shape[1]}x{self._shape[0]} {'estimate' if self.image is None else self.image.dtype}"
        ]
        if self.illuminant is not None:
            facts += [
                "illuminant=({:.3f}, {:.3f}, {:.3f})".format(*self.illuminant),
                f"{self.temperature:.0f} K",
            ]
        if self.confidence is not None:
            facts.append(f"confidence={self.confidence:.2f}")
        return f"<Result {', '.join([*facts, *(f'{key}={value}' for key, value in self.details.items())])}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Maps are kept small, as the stages made them. Corrections may hold textures, and are left out."""

        def settled(make: Callable[[], Floats] | None) -> Callable[[], Floats] | None:
            return make and partial(np.asarray, make())

        analyses = [
            replace(
                each,
                correction=Correction(),
                finish=None,
                illuminant_map=settled(each.illuminant_map),
                shadow_mask=settled(each.shadow_mask),
            )
            for each in self._analyses
        ]
        return Result, (self._shape, Findings(analyses, self.is_cut), self.image)


def figures_of(result: Result) -> dict[str, Any]:
    """The findings that fit on a line of JSON."""
    return {
        "illuminant": None if result.illuminant is None else result.illuminant.round(5).tolist(),
        "temperature": result.temperature and round(result.temperature),
        "confidence": result.confidence and round(result.confidence, 3),
        "is_cut": result.is_cut,
        "details": result.details,
    }


def overall_corrections(result: Result) -> list[Correction | None]:
    """For each stage, what it does to every place alike."""
    return [each.correction.overall() for each in result._analyses]
