"""How one thumbnail differs from the last. The flow is found only if something needs it."""

from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.compiled.arithmetic import f32, i32, larger, smaller
from realtime.compiled.jit import kernel
from realtime.compiled.ranks import median, ranked
from realtime.compiled.rows import unsigned
from realtime.methods.filters import halved, ramp
from realtime.methods.timeline.light import Relighting
from realtime.methods.timeline.motion import Flow, carried, find_flow
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.methods.timeline.tuning import TUNING
from realtime.support.arrays import Color, Floats, Mask, Plane, resized


@kernel
def _correlation(first: Plane, second: Plane) -> float:
    both = one = other = f32(0)
    for y in range(unsigned(len(first))):
        for x in range(unsigned(first.shape[1])):
            a, b = first[y, x], second[y, x]
            both, one, other = both + a * b, one + a * a, other + b * b
    return both / (np.sqrt(one * other) + f32(1e-6))


@kernel
def _correlation_along(flow: Floats, before: Plane, now: Plane) -> float:
    """Each pixel of the flow moves four of theirs."""
    (height, width), both, one, other = now.shape, f32(0), f32(0), f32(0)
    for y in range(len(flow)):
        for x in range(flow.shape[1]):
            left = smaller(larger(f32(2 * x) + flow[y, x, 0] * f32(width), f32(0)), f32(width - 2.001))
            top = smaller(larger(f32(2 * y) + flow[y, x, 1] * f32(height), f32(0)), f32(height - 2.001))
            across, down = left - f32(i32(left)), top - f32(i32(top))
            for step in range(2):
                row, u, above = i32(top), unsigned(i32(left) + step), f32(0)
                for line in range(3):
                    own = before[unsigned(row + line), u]
                    below = own + across * (before[unsigned(row + line), u + unsigned(1)] - own)
                    if line:
                        a, b = (
                            above + down * (below - above),
                            now[unsigned(2 * y + line - 1), unsigned(2 * x + step)],
                        )
                        both, one, other = both + a * b, one + a * a, other + b * b
                    above = below
    return both / (np.sqrt(one * other) + f32(1e-6))


@kernel
def _moves_of_cells(flow: Floats, moves: Floats) -> float:
    """Fill in each cell's mean flow. It gives the length that four fifths of them reach."""
    lengths, columns = np.empty(moves.size // 2, np.float32), moves.shape[1]
    for n in range(len(lengths)):
        y, x = divmod(n, columns)
        for axis in range(2):
            upper = flow[2 * y, 2 * x, axis] + flow[2 * y, 2 * x + 1, axis]
            moves[y, x, axis] = (
                upper + flow[2 * y + 1, 2 * x, axis] + flow[2 * y + 1, 2 * x + 1, axis]
            ) / f32(4)
        lengths[n] = moves[y, x, 0] * moves[y, x, 0] + moves[y, x, 1] * moves[y, x, 1]
    return np.sqrt(ranked(lengths, len(lengths) // 5))


@kernel
def _weighted(pixels: Floats, region: Plane, less: Color) -> tuple[float, float, float, float]:
    """The mean of each log ratio in a region, and the deviation of their grey."""
    red = green = blue = squares = total = 0.0
    for y in range(unsigned(len(region))):
        for x in range(unsigned(region.shape[1])):
            if region[y, x]:
                weight = region[y, x] * pixels[y, x, 3]
                r, g, b = pixels[y, x, 0] - less[0], pixels[y, x, 1] - less[1], pixels[y, x, 2] - less[2]
                red, green, blue = red + weight * r, green + weight * g, blue + weight * b
                squares, total = squares + weight * (r + g + b) * (r + g + b) / 9, total + weight
    share = 1 / (total + 1)
    grey = (red + green + blue) * share / 3
    spread = squares * share - (2 - total * share) * grey * grey
    return red * share, green * share, blue * share, np.sqrt(max(spread, 0.0))


@kernel
def _share_apart(values: Plane, usual: float, gap: float) -> float:
    """Of the means of three pixels by three, with the edges mirrored: how many are further from the usual."""
    (height, width), count, one = values.shape, 0, unsigned(1)
    columns = np.empty(width + 2, np.float32)
    for y in range(height):
        above, row, below = values[abs(y - 1)], values[y], values[height - 1 - abs(height - 2 - y)]
        for x in range(unsigned(width)):
            columns[x + one] = above[x] + row[x] + below[x]
        columns[0], columns[width + 1] = columns[2], columns[width - 1]
        for x in range(unsigned(width)):
            count += abs((columns[x] + columns[x + one] + columns[x + one + one]) * f32(1 / 9) - usual) > gap
    return count / values.size


class Summary(NamedTuple):
    """What the timeline itself needs to know."""

    relighting: Relighting
    pan: float
    correlation: float


class Change:
    def __init__(self, before: Thumbnail, now: Thumbnail) -> None:
        self._before, self.now = before, now
        self._plain_correlation = _correlation(before.detail, now.detail)
        self._plain = Relighting(before.light, now.light)

    def summary(self) -> Summary:
        """Most frames are plainly of the same shot and under the same light, which takes no flow to see."""
        plain = self._plain
        is_same_light = plain.is_agreed and max(map(abs, plain.light.tolist())) < TUNING.slight_change
        if is_same_light and self._plain_correlation > 1 - TUNING.cut_drop:
            return Summary(plain, 0.0, self._plain_correlation)
        return Summary(self.relighting, self.pan, self.correlation)

    @cached_property
    def _best(self) -> tuple[Relighting, float]:
        """Where much of the view stands still, that part tells the light better than any flow."""
        return self._aligned if self._plain.errors[0] > TUNING.still_error else (self._plain, 0.0)

    @property
    def relighting(self) -> Relighting:
        return self._best[0]

    @property
    def pan(self) -> float:
        """As a share of the frame."""
        return self._best[1]

    @property
    def light(self) -> Color:
        return self._best[0].light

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
                best = max(best, (flow, _correlation_along(flow, before, now)), key=lambda each: each[1])
        return best

    @cached_property
    def _aligned(self) -> tuple[Relighting, float]:
        """And how far the camera moved."""
        if self.flow is None:
            return self._plain, 0.0
        moves = np.empty((*self.now.cells.shape[:2], 2), np.float32)
        pan = _moves_of_cells(self.flow, moves)
        return Relighting(self._before.light, self.now.light, moves), pan

    @cached_property
    def surprise(self) -> float:
        """The share of the picture whose change neither the flow nor the light accounts for."""
        aligned = self._aligned[0]
        usual = self.relighting.brightness - aligned.brightness
        return _share_apart(aligned.greys, f32(usual), f32(2 * TUNING.tolerance))

    def within(self, region: Plane) -> tuple[Color, tuple[float, float]]:
        """The change of light in a region, 1 inside and of any size, beyond the picture's; and its errors."""
        *light, spread = _weighted(self._aligned[0].pixels, resized(region, self.now.level.shape), self.light)
        return np.array(light, np.float32), (spread / 3, spread / 3)

    def matches(self) -> Plane:
        """1 where the picture is as it was but for its noise and the light, and 0 where something moved."""
        before, now = (cv2.log(each.level + np.float32(SRGB_OFFSET)) for each in (self._before, self.now))
        moves = np.abs(cv2.blur(now - before, (3, 3)) - np.float32(self.relighting.brightness / SRGB_GAMMA))
        noise = min(median(moves[::3, ::3].ravel()), TUNING.noise) + TUNING.noise / 5
        return ramp(cv2.dilate(moves, None), 8 * noise, 4 * noise)

    def is_still_in(self, region: Mask) -> bool:
        moved = cv2.norm(self.now.detail, self._before.detail, cv2.NORM_L1, region.view(np.uint8))
        return moved <= TUNING.tolerance * np.count_nonzero(region)

    @property
    def flips_color(self) -> bool:
        """Whether just one of the two is grey, as when a camera enters night mode."""
        duller, richer = sorted((self._before.colorfulness, self.now.colorfulness))
        return duller < TUNING.noise and richer > TUNING.tolerance

    @property
    def gains_contrast(self) -> bool:
        """By more than a pan could give."""
        return self.now.spread > self._before.spread * (1 + TUNING.tolerance / 2)

    def histogram_distance(self) -> float:
        """The earth mover's, in log light."""
        before, now = (np.sort(each.cells.reshape(-1, 4)[:, :3].T) for each in (self._before, self.now))
        return float(np.abs(now - before).mean())

    def stretch(self) -> tuple[float, float]:
        """The growth in contrast, and the level that stayed put.

        The first is 0 unless they explain the change.
        """
        levels = self.now.cell_levels
        moves = levels - halved(halved(carried(self._before.level, self.flow))).ravel()
        middle = float(levels.mean())
        slope = float(moves @ (levels - middle) / (levels @ (levels - middle) + 1e-6))
        left = moves - moves.mean() - slope * (levels - middle)
        if left @ left >= TUNING.tolerance * (moves @ moves) or slope == 0:
            return 0.0, 0.0
        return slope, middle - float(moves.mean()) / slope
