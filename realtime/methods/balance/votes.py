"""The light by weighted vote, the estimator behind `balance`.

Each patch votes for its own colour, less a guess at its surface. A small fitted network weights the
patch from its cues: whether it looks grey under the light found so far, and how bright,
textured or glossy it is. A second network judges the result: how far to trust it against what real
lights look like, and how much of the votes' variation across the picture is a second light. Three
rounds refine it. fitting/light/network.py states the same arithmetic literally.
"""

import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from realtime.compiled.arithmetic import exp2, f32, larger, smaller
from realtime.compiled.jit import inline, kernel
from realtime.compiled.matrix import add_product
from realtime.methods.balance.cues import BRIGHTNESS, COLOR, CUES, EDGE_COLOR, PATCHES, SIDE, USABLE
from realtime.support.arrays import Floats

FIELD = SIDE // 2  # cells along each side of the light's field
CELLS = FIELD * FIELD
LAYERS = ("first", "second", "vote", "judge", "verdict")

_PLACES = ((np.arange(FIELD) + 0.5) / FIELD - 0.5).astype(np.float32)
_PLANE = np.stack(np.meshgrid(_PLACES, _PLACES)).reshape(2, -1)
_BLURS = np.stack([np.exp(-0.5 * ((_PLACES[:, None] - _PLACES) / width) ** 2) for width in (0.2, 0.06)])
_BLURS /= _BLURS.sum(2).max(1)[:, None, None]


@dataclass(frozen=True, eq=False)
class Vote:
    field: Floats  # warmth and tint x CELLS
    expected_error: float  # degrees

    @property
    def confidence(self) -> float:
        """One half where an error of four degrees is expected."""
        return 1 / (1 + (self.expected_error / 4) ** 2)


@cache
def fitted_weights(*, raw: bool) -> dict[str, Floats]:
    with np.load(Path(__file__).with_name("weights") / ("raw.npz" if raw else "rendered.npz")) as archive:
        return dict(archive)


def vote(cues: Floats, slope: Floats, *, raw: bool, one_light: bool) -> Vote:
    """Estimate from `measure_cues`. Unless it is raw or `one_light`, a picture is presumed balanced."""
    weights, field = fitted_weights(raw=raw), np.empty((2, CELLS), np.float32)
    doubt = _rounds(cues, slope, f32(one_light), field, *(weights[name] for name in LAYERS))
    return Vote(field, max(3 * math.exp(min(doubt, 5)) - 0.5, 0.0))


@inline
def _sigmoid(x: float) -> float:
    return f32(1) / (f32(1) + exp2(f32(-1.442695) * x))


@kernel
def _dot(first: Floats, second: Floats) -> float:
    total = f32(0)
    for i in range(first.size):
        total += first[i] * second[i]
    return total


@kernel
def _layer(matrix: Floats, inputs: Floats, context: Floats, floor: float, out: Floats) -> None:
    """One layer on every patch. The matrix's last column is the bias."""
    for unit in range(out.shape[0]):
        bias, row = matrix[unit, -1] + context[unit], out[unit]
        for i in range(row.size):
            row[i] = bias
    add_product(matrix, inputs, out)
    values, lowest = out.reshape(-1), f32(floor)
    for i in range(values.size):
        values[i] = larger(values[i], lowest)


@kernel
def _compare_with_light(cues: Floats, field: Floats, inputs: Floats) -> None:
    for axis in range(2):
        here = inputs[axis]
        for i in range(PATCHES):
            here[i] = field[axis, (i // SIDE >> 1) * FIELD + (i % SIDE >> 1)]
        for i in range(PATCHES):
            inputs[2 + axis, i] = f32(3) * (cues[EDGE_COLOR + axis, i] - here[i])
        for i in range(PATCHES):
            here[i] = f32(3) * (cues[COLOR + axis, i] - here[i])
    for kind in range(2):
        warmth, tint, nearness = inputs[2 * kind], inputs[2 * kind + 1], inputs[4 + kind]
        for i in range(PATCHES):
            nearness[i] = f32(2) / (f32(1) + f32(30 / 9) * (warmth[i] * warmth[i] + tint[i] * tint[i]))


@kernel
def _count(cues: Floats, ballot: Floats, result: Floats, spread: Floats, tally: Floats) -> None:
    """Turns the ballot's first row into each patch's weight. `tally` is weight and pull, by cell."""
    weight, total = ballot[0], f32(1e-12)
    for i in range(PATCHES):
        weight[i] = cues[USABLE, i] * exp2(f32(1.442695) * smaller(larger(weight[i], f32(-20)), f32(20)))
        total += weight[i]
    for i in range(PATCHES):
        weight[i] /= total
    for axis in range(2):
        votes = ballot[1 + axis]
        for i in range(PATCHES):
            votes[i] = cues[COLOR + axis, i] + f32(0.3) * votes[i]
        mean, square = _dot(weight, votes), f32(0)
        for i in range(PATCHES):
            square += weight[i] * (votes[i] - mean) ** 2
            votes[i] = weight[i] * (votes[i] - mean)
        result[axis], spread[axis] = mean, square
    for row in range(3):
        for cell in range(CELLS):
            i = 2 * (cell // FIELD * SIDE + cell % FIELD)
            tally[row, cell] = (
                ballot[row, i] + ballot[row, i + 1] + ballot[row, i + SIDE] + ballot[row, i + SIDE + 1]
            )


@kernel
def _variations(tally: Floats, slope: Floats, shapes: Floats) -> None:
    """Four ways the light might vary: a plane through the votes, the drift within surfaces, two blurs."""
    plane, blurs = _PLANE.copy(), _BLURS.copy()
    shapes[:] = 0
    for direction in range(2):
        centred, inertia = plane[direction], f32(0.01)
        middle = _dot(tally[0], centred)
        for cell in range(CELLS):
            centred[cell] -= middle
            inertia += tally[0, cell] * centred[cell] ** 2
        for axis in range(2):
            tilt = _dot(tally[1 + axis], centred) / inertia
            for cell in range(CELLS):
                shapes[0, axis, cell] += tilt * centred[cell]
                shapes[1, axis, cell] += slope[axis, direction] * centred[cell]
    for scale in range(2):
        across, blurred = np.zeros((3, FIELD, FIELD), np.float32), np.zeros((3, CELLS), np.float32)
        add_product(tally.reshape(-1, FIELD), blurs[scale], across.reshape(-1, FIELD))
        for row in range(3):
            add_product(blurs[scale], across[row], blurred[row].reshape(FIELD, FIELD))
        for axis in range(2):
            for cell in range(CELLS):
                shapes[2 + scale, axis, cell] = blurred[1 + axis, cell] / (
                    blurred[0, cell] + f32(0.15 / CELLS)
                )


@inline
def _describe(result: Floats, light: Floats, spread: Floats, shapes: Floats, facts: Floats) -> None:
    for axis in range(2):
        facts[axis], facts[2 + axis] = 3 * result[axis], 3 * light[axis]
        facts[4 + axis] = 5 * np.sqrt(spread[axis] + 1e-5)
        for k in range(4):
            facts[6 + 2 * k + axis] = 8 * np.sqrt(_dot(shapes[k, axis], shapes[k, axis]) / CELLS + 1e-5)
        for k in range(2):
            facts[14 + 2 * k + axis] = np.tanh(40 * _dot(shapes[1, axis], shapes[2 * k, axis]) / CELLS)


@kernel
def _judge(judge: Floats, verdict: Floats, facts: Floats, out: Floats) -> None:
    opinions = np.empty(len(judge), np.float32)
    for unit in range(opinions.size):
        opinions[unit] = larger(_dot(facts, judge[unit]) + judge[unit, -1], f32(0))
    for unit in range(out.size):
        out[unit] = _dot(opinions, verdict[unit]) + verdict[unit, -1]


@kernel
def _rounds(
    cues: Floats,
    slope: Floats,
    one_light: float,
    field: Floats,
    first: Floats,
    second: Floats,
    votes: Floats,
    judge: Floats,
    verdicts: Floats,
) -> float:
    units = first.shape[1]
    inputs = np.empty((6 + CUES - BRIGHTNESS, PATCHES), np.float32)
    hidden, ballot = np.empty((2, units, PATCHES), np.float32), np.empty((3, PATCHES), np.float32)
    tally, shapes = np.empty((3, CELLS), np.float32), np.empty((4, 2, CELLS), np.float32)
    light, result, spread = np.empty(2, np.float32), np.empty(2, np.float32), np.empty(2, np.float32)
    facts, no_context = np.empty(judge.shape[2] - 1, np.float32), np.zeros(units, np.float32)
    verdict = np.zeros(verdicts.shape[1], np.float32)

    usable = _dot(cues[USABLE], cues[USABLE]) + f32(1e-6)
    facts[-2], facts[-1] = one_light, usable / PATCHES
    for row in range(CUES - BRIGHTNESS):
        for i in range(PATCHES):
            inputs[6 + row, i] = cues[BRIGHTNESS + row, i]
    for axis in range(2):
        light[axis] = _dot(cues[USABLE], cues[COLOR + axis]) / usable
        field[axis] = light[axis]

    for round_ in range(len(first)):
        _compare_with_light(cues, field, inputs)
        _layer(first[round_], inputs, verdict[12:], 0.0, hidden[0])
        _layer(second[round_], hidden[0], no_context, 0.0, hidden[1])
        _layer(votes[round_], hidden[1], no_context, -np.inf, ballot)
        _count(cues, ballot, result, spread, tally)
        _variations(tally, slope, shapes)
        for unit in range(units):
            facts[unit] = _dot(hidden[1, unit], cues[USABLE]) / usable
            facts[units + unit] = _dot(hidden[1, unit], ballot[0])
        _describe(result, light, spread, shapes, facts[2 * units :])
        _judge(judge[round_], verdicts[round_], facts, verdict)
        for axis in range(2):
            light[axis] = (result[axis] + 0.1 * verdict[axis]) * _sigmoid(f32(2 * verdict[2] + 3))
            field[axis] = light[axis]
            for k in range(4):
                gate = f32((1 - one_light) * 1.5 * _sigmoid(f32(2 * verdict[3 + 2 * k + axis] - 2)))
                for cell in range(CELLS):
                    field[axis, cell] += gate * shapes[k, axis, cell]
    return verdict[11]
