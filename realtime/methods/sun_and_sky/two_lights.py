"""Two lights from one surface seen under both (Kawakami 2005, sections 3 and 4).

A chromaticity here is (R / B, G / B), as in the paper.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from realtime.color.chromaticity import log_chromaticity, normalized
from realtime.support.arrays import Floats
from realtime.support.errors import EvenlightError

TEMPERATURE_RANGES = ((2500.0, 4000.0), (4000.0, 10000.0))
KELVINS = 1 / np.linspace(1 / 2500, 1 / 10000, 121)  # evenly spaced in colour

ON_THE_CURVE = 0.02  # the relative distance within which the inputs "largely lie" on it
_MOST_AMPLIFICATION = 30.0  # of noise, by eq. 16, before the lights count as too alike
_STEP, _MOST_STEPS = 0.001, 150  # of the noise adjustment, relative to the value adjusted
_NOISE, _GUESS_ERROR = 0.03, 0.2  # typical errors of the darker sample, and of a guess in log chromaticity
_OFF_THE_CURVE = 1e4  # the cost of each unit of distance past the tolerance; it outweighs the others


class UnsolvableError(EvenlightError):
    """The picture does not hold what the method needs. The message says what is lacking."""


@dataclass(frozen=True, eq=False)
class Locus:
    """Black-body light as one camera sees it: linear RGB (N, 3) at each of `KELVINS`."""

    colors: Floats

    def line(self, coolest: float, hottest: float) -> Floats:
        """Slope and intercept of the straight line through inverse chromaticities (eq. 12)."""
        inverse = 1 / _chromaticity(self.colors[(coolest - 1 < KELVINS) & (hottest + 1 > KELVINS)])
        return np.polyfit(inverse[:, 0], inverse[:, 1], 1)

    def temperature(self, light: Floats) -> float:
        return float(KELVINS[np.argmin(_log_distance(self.colors, light))])


class Solution(NamedTuple):
    lights: Floats  # (2, 3) linear RGB, each summing to 1: on the brighter sample, then on the darker
    adjustment: float  # the relative change that the darker sample needed
    distance: float  # of the inputs from the curve, after that


def _chromaticity(rgb: Floats) -> Floats:
    return rgb[..., :2] / rgb[..., 2:]


def _color(chromaticity: Floats) -> Floats:
    return normalized(np.insert(np.maximum(chromaticity, 0), 2, 1, axis=-1))


def _log_distance(first: Floats, second: Floats) -> Floats:
    return np.linalg.norm(log_chromaticity(first) - log_chromaticity(second), axis=-1)


def intersect(pairs: Floats, line: Floats) -> Floats:
    """The surface (..., 2) where the lines of two image chromaticities (..., 2, 2) cross (eq. 15 and 19)."""
    slopes, intercepts = line[0] * pairs[..., 1] / pairs[..., 0], line[1] * pairs[..., 1]
    red = (intercepts[..., 1] - intercepts[..., 0]) / (slopes[..., 0] - slopes[..., 1])
    return np.stack([red, slopes[..., 0] * red + intercepts[..., 0]], -1)


def _lights(pairs: Floats, line: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):  # parallel lines
        return np.nan_to_num(pairs / intersect(pairs, line)[..., None, :], posinf=0, neginf=0)


def single_line_lights(brighter: Floats, darker: Floats, locus: Locus) -> Floats:
    """Finlayson's method, the paper's baseline: one line for every light, and no thought of noise."""
    return _color(_lights(_chromaticity(np.array([brighter, darker])), locus.line(KELVINS[0], KELVINS[-1])))


def noise_amplification(first: Floats, second: Floats) -> float:
    """How many times the relative error of the surface exceeds that of a sample (eq. 16)."""
    return 1 / max(abs(1 - float(first[0] / first[1] * second[1] / second[0])), 1e-9)


def _distance_from_curve(lights: Floats, locus: Locus) -> Floats:
    """Eq. 17 with the surface divided out, so that the distance is relative: the worse of the two lights."""
    curve = _chromaticity(locus.colors)
    red, green = (lights[..., channel, None] / curve[:, channel] - 1 for channel in (0, 1))
    return np.sqrt((red * red + green * green).min(-1).max(-1))


def _adjusted(pair: Floats, line: Floats, locus: Locus, guess: Floats | None) -> tuple[float, Solution]:
    """Step the darker sample until both lie on the curve (section 4.3), and say what that cost.

    The paper walks one way and turns back if the distance grows. Here every step is taken at once, both
    ways, since the distance has a pole where the two lines are parallel. The shortest walk that reaches
    the curve wins, unless a longer one agrees enough better with the guess.
    """
    shifts = (pair[1] - pair[0]) * pair[0] / pair[1]
    channel = 1 if abs(shifts[0]) > abs(shifts[1]) else 0  # eq. 18
    steps = _STEP * np.arange(-_MOST_STEPS, _MOST_STEPS + 1)
    pairs = np.repeat(pair[None], len(steps), 0)
    pairs[:, 1, channel] *= 1 + steps
    lights = _lights(pairs, line)
    distances = _distance_from_curve(lights, locus)
    costs = (steps / _NOISE) ** 2 + _OFF_THE_CURVE * np.maximum(distances - ON_THE_CURVE, 0)
    if guess is not None:
        costs += (_log_distance(_color(lights[:, 0]), guess) / _GUESS_ERROR) ** 2
    stop = int(np.argmin(costs))
    return float(costs[stop]), Solution(_color(lights[stop]), float(steps[stop]), float(distances[stop]))


def solve_lights(brighter: Floats, darker: Floats, locus: Locus, guess: Floats | None = None) -> Solution:
    """Kawakami's method, on one surface's linear RGB under two lights.

    The pair fixes the lights' ratio well and their temperature barely, so both ranges can usually explain
    it. A rough `guess` at the first light settles that; without one, the daylight range wins a tie.
    """
    if noise_amplification(brighter, darker) > _MOST_AMPLIFICATION:
        raise UnsolvableError("the two lights are too alike to solve")
    pair = _chromaticity(np.array([brighter, darker], np.float64))
    (dusk_cost, dusk), (day_cost, day) = (
        _adjusted(pair, locus.line(*limits), locus, guess) for limits in TEMPERATURE_RANGES
    )
    if guess is None:
        return dusk if day.distance > max(dusk.distance, 2 * ON_THE_CURVE) else day
    return dusk if dusk_cost < day_cost else day
