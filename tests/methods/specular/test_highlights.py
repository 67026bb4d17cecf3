import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.chromaticity import angular_error
from realtime.methods.specular.highlights import (
    CHROMATICITIES,
    SLOPE_CELLS,
    count_intersections,
    select_highlights,
)
from tests.helpers.glossy import LIGHTS, glossy_sphere, mean_error


@pytest.mark.parametrize("textured", [False, True])
def test_error_is_within_the_papers_table_1(textured):
    assert (mean_error(textured=textured, spheres=2) < [0.017, 0.014, 0.020]).all()


def test_counts_are_the_pairs_of_lines_that_share_a_hough_cell():
    pixels = np.random.default_rng(0).uniform(0.3, 0.5, (40, 3)).astype(np.float32)
    slopes = (pixels.T[:, None] / pixels.sum(1) - CHROMATICITIES[:, None]) * pixels.sum(1)
    cells = np.floor((slopes / pixels.sum(1).max() + 1) * SLOPE_CELLS / 2)
    pairs = ((cells[..., None] == cells[..., None, :]).sum((2, 3)) - len(pixels)) / 2
    assert (
        count_intersections(pixels) == pairs
    ).mean() > 0.99  # rounding can move a line across a cell's edge


def test_highlights_are_bright_pale_and_unclipped():
    image = np.float32([[[0.9, 0.8, 0.8], [0.9, 0.9, 0.1], [0.2, 0.2, 0.2], [1, 1, 1]]])
    assert select_highlights(image).tolist() == [[True, False, False, False]]


@pytest.mark.parametrize("textured", [False, True])
def test_a_matte_object_gives_no_colour_and_no_change(textured):
    frame = glossy_sphere(LIGHTS[1], textured=textured, seed=1, gloss=0)
    result = Pipeline("specular", encoding="linear").process(frame)
    assert result.illuminant is None
    assert result.confidence < 0.1
    np.testing.assert_array_equal(result.image, frame)


def test_the_last_good_estimate_holds_and_moves_with_the_light():
    pipeline = Pipeline("specular", encoding="linear")
    light = pipeline.process(glossy_sphere(LIGHTS[1], textured=False, seed=1)).illuminant
    later = pipeline.process(glossy_sphere(LIGHTS[1], textured=False, seed=1, gloss=0))
    assert angular_error(later.illuminant, light) < 0.1
    relit = pipeline.process(glossy_sphere(LIGHTS[4], textured=False, seed=1, gloss=0))
    assert angular_error(relit.illuminant, LIGHTS[4]) < 1.5
