import numpy as np
import pytest

from realtime.methods.invariant.calibration.from_curves import calibrate_curves
from realtime.methods.invariant.calibration.patch_lines import fit_patch_lines
from realtime.methods.invariant.calibration.sharpening import diagonal_error, fit_sharpening
from realtime.methods.invariant.calibration.spectra import (
    blackbodies,
    gaussian_camera,
    responses,
    typical_reflectances,
)

LIGHTS = blackbodies([2800, 4000, 6500, 10000])
UNSEEN = typical_reflectances(200, seed=7)


@pytest.mark.parametrize("width", [30, 50])
def test_helps_a_broad_camera_on_new_surfaces_and_keeps_them_positive(width):
    camera = gaussian_camera(width_nm=width)
    matrix, colors = calibrate_curves(camera).sharpening, responses(camera, LIGHTS, UNSEEN)
    assert diagonal_error(colors, matrix) < 0.9 * diagonal_error(colors)
    assert (colors @ matrix.T).min() > 0
    assert matrix.sum(1) == pytest.approx(1)


def test_undoes_crosstalk_as_far_as_the_constraint_allows():
    colors = responses(gaussian_camera(), LIGHTS, UNSEEN) @ (0.85 * np.eye(3) + 0.05)
    free = fit_sharpening(colors)
    assert diagonal_error(colors, free) < 0.5 * diagonal_error(colors)
    pure = np.array([[1, 0.02, 0.02], [0.02, 1, 0.02], [0.02, 0.02, 1]])
    assert (pure @ free.T).min() < 0 < (pure @ fit_sharpening(colors, also_positive=pure).T).min()


def test_a_narrow_camera_is_left_alone():
    colors = responses(gaussian_camera(), LIGHTS, UNSEEN)
    assert np.array_equal(fit_sharpening(colors), np.eye(3))
    assert fit_patch_lines(colors).angle == pytest.approx(51.1, abs=0.3)


def test_the_error_matches_a_plain_least_squares_fit():
    colors = responses(gaussian_camera(width_nm=40), LIGHTS, UNSEEN)
    colors /= colors.mean((1, 2), keepdims=True)
    matrix = np.array([[1.3, -0.3, 0], [-0.2, 1.4, -0.2], [0.1, -0.2, 1.1]])
    terms = [
        (colors.mean(0) @ (np.linalg.inv(matrix) @ np.diag(one) @ matrix).T).ravel() for one in np.eye(3)
    ]
    squares = np.linalg.lstsq(np.transpose(terms), colors.reshape(len(LIGHTS), -1).T)[1]
    assert diagonal_error(colors, matrix) == pytest.approx(np.sqrt(squares.sum() / colors.size))
