"""Spectral sharpening that leaves no response negative (Lu 2006, section 3.3)."""

import numpy as np

from realtime.color.chromaticity import normalized
from realtime.methods.invariant.calibration.patch_lines import fit_patch_lines
from realtime.support.arrays import Floats

# Of each response. Lu's bound is 0, but logs blow up near it, and scenes hold purer colours than charts.
_LEAST_KEPT = 0.4
_WORTHWHILE = 0.9  # the share of the squared error below which sharpening is kept
_RESTRAINT = 0.02  # mixing channels amplifies noise, so it has to pay for itself


def _relative(colors: Floats) -> Floats:
    """Each light's colours over their mean, so that exposure does not weigh in."""
    return colors / colors.mean((1, 2), keepdims=True)


def diagonal_error(colors: Floats, sharpening: Floats | None = None) -> float:
    """How badly channel gains explain a change of light, for colours (lights, surfaces, 3).

    This is eq. 3.15 with the best gains for each light, from the surfaces' mean over the lights. It is a
    root mean square in the camera's own RGB, as a share of the mean response.
    """
    matrix = np.eye(3) if sharpening is None else np.asarray(sharpening)
    colors, inverse = _relative(colors), np.linalg.inv(matrix)
    sharp = colors.mean(0) @ matrix.T
    normal = (inverse.T @ inverse) * (sharp.T @ sharp)
    gains = ((colors @ inverse) * sharp).sum(1) @ np.linalg.pinv(normal)
    return float(np.sqrt(np.mean(((sharp * gains[:, None]) @ inverse.T - colors) ** 2)))


def _matrix(mixing: Floats) -> Floats:
    """Six off-diagonal terms as a matrix whose rows sum to 1, so that grey stays grey."""
    matrix = np.zeros((3, 3))
    matrix[~np.eye(3, dtype=bool)] = mixing
    return matrix + np.diag(1 - matrix.sum(1))


def _most_saturated(colors: Floats) -> Floats:
    """The corners of the colours' gamut: if these stay positive, all do."""
    import cv2

    shares = normalized(colors)
    return shares[cv2.convexHull(shares[:, :2].astype(np.float32), returnPoints=False).ravel()]


def fit_sharpening(colors: Floats, also_positive: Floats | None = None) -> Floats:
    """The 3x3 matrix that best suits the diagonal model to positive colours (lights, surfaces, 3).

    It keeps those colours and `also_positive` (..., 3) above zero, and never leaves more of the light
    in the invariant than there was. It is the identity if there is nothing to gain.
    """
    from scipy.optimize import minimize

    colors = np.asarray(colors, np.float64)
    guarded = [colors] if also_positive is None else [colors, also_positive]
    extremes = _most_saturated(np.concatenate([each.reshape(-1, 3) for each in guarded]))
    error, leak = diagonal_error(colors), fit_patch_lines(colors).leak
    if min(error, leak) < 1e-5:
        return np.eye(3)

    def cost(mixing: Floats) -> float:
        return (diagonal_error(colors, _matrix(mixing)) / error) ** 2 + _RESTRAINT * float(mixing @ mixing)

    def margins(mixing: Floats) -> Floats:
        kept = extremes @ _matrix(mixing).T / extremes
        return np.append(kept - _LEAST_KEPT, 1 - fit_patch_lines(colors, _matrix(mixing)).leak / leak)

    found = minimize(
        cost,
        np.zeros(6),
        method="SLSQP",
        bounds=[(-2, 0.2)] * 6,
        constraints={"type": "ineq", "fun": margins},
        options={"eps": 1e-4, "ftol": 1e-4},
    )
    return _matrix(found.x) if found.fun < _WORTHWHILE and margins(found.x).min() > -0.01 else np.eye(3)
