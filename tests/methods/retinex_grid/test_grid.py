import cv2
import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.transfer import decode, encode
from realtime.methods.retinex_grid.grid import iterate, solve
from realtime.support.arrays import from_unit
from tests.helpers.pictures import assert_backends_agree, photo, under_light


def neighbours(values):
    padded = np.pad(values, [(0, 0), (1, 1), (1, 1)], mode="edge")
    return np.array([padded[:, :-2, 1:-1], padded[:, 2:, 1:-1], padded[:, 1:-1, :-2], padded[:, 1:-1, 2:]])


def paper_iteration(colors, p1, p2, count):
    average, deviation = np.zeros((2, *colors.shape))
    for _ in range(count):
        average = (1 - p1) * neighbours(average).mean(0) + p1 * colors
        deviation = (1 - p2) * np.maximum(np.abs(average - colors), neighbours(deviation).max(0))
    return np.array([average, deviation])


def planar(frame):
    return decode(frame).transpose(2, 0, 1).copy()


def test_iteration_matches_the_paper_step_for_step():
    colors = planar(photo(size=(23, 17)))
    state = iterate(colors, np.zeros((2, *colors.shape), np.float32), p1=0.02, p2=0.05, count=25)
    np.testing.assert_allclose(state, paper_iteration(colors, 0.02, 0.05, 25), atol=1e-6)


@pytest.mark.parametrize("size", [(64, 43), (30, 1), (1, 9), (1, 1)])
def test_iteration_meets_the_direct_solve(size):
    colors = planar(photo(size=size))
    state = iterate(colors, np.zeros((2, *colors.shape), np.float32), p1=0.008, p2=0.02, count=3000)
    np.testing.assert_allclose(solve(colors, p1=0.008, p2=0.02), state, atol=1e-4)


@pytest.mark.parametrize("output", ["sigmoid", "linear"])
def test_output_matches_the_paper(output, backend):
    frame = photo(size=(32, 21))
    odds = 0.0005 / 0.9995 * 8**2
    average, deviation = paper_iteration(planar(frame), odds / (1 + odds), 1 - 0.995**8, 600)
    scaled = (planar(frame) - average) / deviation
    expected = 1 / (1 + np.exp(-scaled / 0.2)) if output == "sigmoid" else (1 + scaled) / 2
    pipeline = Pipeline("retinex-grid", backend=backend, settings={"grid": 32, "output": output})
    assert_backends_agree(
        pipeline.process(frame).image, from_unit(encode(expected.transpose(1, 2, 0)), np.uint8)
    )


def test_the_look_does_not_depend_on_resolution():
    small = photo("coffee", (300, 200))
    large = (
        Pipeline("retinex-grid")
        .process(cv2.resize(small, (1200, 800), interpolation=cv2.INTER_NEAREST))
        .image
    )
    difference = (
        cv2.resize(large, (300, 200), interpolation=cv2.INTER_AREA).astype(int)
        - Pipeline("retinex-grid").process(small).image
    )
    assert np.abs(difference).mean() < 2.5


def test_iterating_carries_on_from_frame_to_frame():
    before = photo(size=(64, 48))
    after = np.hstack([under_light(before[:, :26], [1, 0.3, 0.1]), before[:, 26:]])
    pipeline = Pipeline("retinex-grid", settings={"solver": "iterate", "grid": 64})
    settled = Pipeline("retinex-grid", settings={"grid": 64}).process(after).image.astype(int)
    pipeline.process(before)
    distances = [np.abs(pipeline.process(after).image - settled).mean() for _ in range(30)]
    assert distances[0] > 5
    assert distances[-1] < 0.1
