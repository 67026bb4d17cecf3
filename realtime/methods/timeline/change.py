"""How one thumbnail differs from the last. The flow is found only if something needs it."""

from functools import cached_property

import cv2
import numpy as np

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.filters import ramp
from realtime.methods.timeline.light import GREY, Relighting
from realtime.methods.timeline.motion import Flow, carried, find_flow
from realtime.methods.timeline.thumbnail import Thumbnail, cells_of
from realtime.methods.timeline.tuning import TUNING
from realtime.support.arrays import Color, Floats, Mask, Plane, resized


def _correlation(first: Plane, second: Plane) -> float:
    return float(np.vdot(first, second) / (np.sqrt(np.vdot(first, first) * np.vdot(second, second)) + 1e-6))


class Change:
    def __init__(self, before: Thumbnail, now: Thumbnail) -> None:
        self._before, self.now = before, now
        self._plain_correlation = _correlation(before.detail, now.detail)
        # Where much of the view stands still, that part tells the light better than any flow.
        self.relighting, self.pan = Relighting(before.light, now.light), 0.0
        if self.relighting.errors[0] > TUNING.still_error and self.flow is not None:
            moves = np.sort(cv2.magnitude(*cv2.split(cells_of(self.flow))), None)
            self.relighting, self.pan = self.aligned, float(moves[len(moves) // 5])  # as a share of the frame
        self.light: Color = self.relighting.light

    @property
    def correlation(self) -> float:
        """Of their detail. It is aligned only if the camera moved, or if it would otherwise suggest a cut."""
        is_plain = not self.pan and self._plain_correlation > 1 - TUNING.cut_drop
        return self._plain_correlation if is_plain else self._motion[1]

    @property
    def flow(self) -> Flow:
        return self._motion[0]

    @cached_property
    def _motion(self) -> tuple[Flow, float]:
        """The flow, and the correlation that it gives."""
        before, now = self._before.detail, self.now.detail
        best: tuple[Flow, float] = None, self._plain_correlation
        for is_far, enough in ((False, TUNING.still), (True, TUNING.cut_correlations[1])):
            if best[1] < enough:
                flow = find_flow(before, now, is_far=is_far)
                best = max(best, (flow, _correlation(carried(before, flow), now)), key=lambda each: each[1])
        return best

    @cached_property
    def aligned(self) -> Relighting:
        """The two meet half way: resampling just one would blur it, and bias the ratios."""
        if self.flow is None:
            return self.relighting
        return Relighting(
            carried(self._before.light, self.flow, 1 / 2), carried(self.now.light, self.flow, -1 / 2)
        )

    @cached_property
    def surprise(self) -> float:
        """The share of the picture whose change neither the flow nor the light accounts for."""
        left = cv2.blur(self.aligned.ratios @ GREY - self.light @ GREY, (3, 3))
        return np.count_nonzero(np.abs(left) > 2 * TUNING.tolerance) / left.size

    def within(self, region: Plane) -> tuple[Color, Floats]:
        """The change of light in a region, 1 inside and of any size, beyond the picture's; and its errors."""
        weights = (self.aligned.weights * resized(region, self.now.level.shape)).ravel()
        ratios, weights = self.aligned.ratios.reshape(-1, 3) - self.light, weights / (weights.sum() + 1)
        light = weights @ ratios
        return light, np.full(2, np.sqrt(weights @ ((ratios - light) @ GREY) ** 2) / 3)

    def matches(self) -> Plane:
        """1 where the picture is as it was but for its noise and the light, and 0 where something moved."""
        before, now = (cv2.log(each.level + np.float32(SRGB_OFFSET)) for each in (self._before, self.now))
        moves = np.abs(cv2.blur(now - before, (3, 3)) - np.float32(self.light @ GREY / SRGB_GAMMA))
        noise = min(float(np.median(moves[::3, ::3])), TUNING.noise) + TUNING.noise / 5
        return ramp(cv2.dilate(moves, None), 8 * noise, 4 * noise)

    def is_still_in(self, region: Mask) -> bool:
        return bool(
            np.abs(self.now.detail - self._before.detail)[region].sum() <= TUNING.tolerance * region.sum()
        )

    @property
    def flips_color(self) -> bool:
        """Whether just one of the two is grey, as when a camera enters night mode."""
        duller, richer = sorted(each.colorfulness for each in (self._before, self.now))
        return duller < TUNING.noise and richer > TUNING.tolerance

    def histogram_distance(self) -> float:
        """The earth mover's, in log light."""
        before, now = (np.sort(each.cells.reshape(-1, 4)[:, :3].T) for each in (self._before, self.now))
        return float(np.abs(now - before).mean())

    def stretch(self) -> tuple[float, float]:
        """The growth in contrast, and the level that stayed put.

        The first is 0 unless they explain the change.
        """
        levels = cells_of(self.now.level).ravel()
        moves = levels - cells_of(carried(self._before.level, self.flow)).ravel()
        middle = float(levels.mean())
        slope = float(moves @ (levels - middle) / (levels @ (levels - middle) + 1e-6))
        left = moves - moves.mean() - slope * (levels - middle)
        if left @ left >= TUNING.tolerance * (moves @ moves) or slope == 0:
            return 0.0, 0.0
        return slope, middle - float(moves.mean()) / slope
