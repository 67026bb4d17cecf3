"""Rebuilding a picture from its gradients with those at shadow edges left out (Lu 2006, 5.3.1-2).

Pictures here are HxW or HxWxC. Gradients are forward differences of the picture's own shape, and
are zero in the last column (`across`) and the last row (`down`): the Neumann boundary.
"""

import numpy as np

from realtime.methods.filters import filled
from realtime.methods.shadows.tuning import TUNING
from realtime.support.arrays import Floats, LinearImage, Mask

DARKEST = 1e-4  # a third of the first 8-bit sRGB level; keeps the logarithm finite
BRIGHTEST_SHARE = 0.01


def gradients(picture: Floats) -> tuple[Floats, Floats]:
    """Forward differences across and down (eq. 5.11)."""
    across, down = np.zeros(picture.shape, np.float32), np.zeros(picture.shape, np.float32)
    np.subtract(picture[:, 1:], picture[:, :-1], out=across[:, :-1])
    np.subtract(picture[1:], picture[:-1], out=down[:-1])
    return across, down


def integrate(across: Floats, down: Floats) -> Floats:
    """The picture of mean 0 whose gradients are nearest to these (eq. 5.24).

    The paper takes the FFT of the picture mirrored both ways; a DCT is the same at a quarter of the size.
    """
    from scipy.fft import dctn, idctn

    divergence = np.zeros(across.shape, np.float32)
    divergence[:, :-1] += across[:, :-1]
    divergence[:, 1:] -= across[:, :-1]
    divergence[:-1] += down[:-1]
    divergence[1:] -= down[:-1]
    rows, columns = (np.float32(-4 * np.sin(np.pi * np.arange(n) / (2 * n)) ** 2) for n in across.shape[:2])
    eigenvalues = np.add.outer(rows, columns)
    eigenvalues[0, 0] = np.inf
    spectrum = dctn(divergence, axes=(0, 1), overwrite_x=True)
    spectrum /= eigenvalues if across.ndim == 2 else eigenvalues[..., None]
    return idctn(spectrum, axes=(0, 1), overwrite_x=True)


class _Gap:
    """The places where one gradient is unknown, with their four neighbours, as flat indices."""

    def __init__(self, unknown: Mask) -> None:
        height, width = unknown.shape
        y, x = np.nonzero(unknown)
        self.places = y * width + x
        self.neighbours = [
            (y + dy).clip(0, height - 1) * width + (x + dx).clip(0, width - 1)
            for dy, dx in ((-1, 0), (1, 0), (0, -1), (0, 1))
        ]

    def diffuse(self, flat_gradient: Floats) -> None:
        flat_gradient[self.places] = sum(flat_gradient.take(each, axis=0) for each in self.neighbours) / 4


def reintegrate(picture: Floats, edges: Mask, *, rounds: int = 8, tolerance: float = 1e-4) -> Floats:
    """`picture` (usually a logarithm) without the steps that touch `edges` (HxW), with mean 0.

    Each round fills the missing gradients by diffusion and projects onto an integrable field. It
    stops after `rounds`, or when the mean change of a filled gradient is below `tolerance`.
    With no rounds the gradients are simply zeroed (eq. 5.17).
    """
    unknown_across, unknown_down = np.zeros_like(edges), np.zeros_like(edges)
    unknown_across[:, :-1] = edges[:, :-1] | edges[:, 1:]
    unknown_down[:-1] = edges[:-1] | edges[1:]
    gaps = _Gap(unknown_across), _Gap(unknown_down)
    field = gradients(picture)
    field[0][unknown_across] = field[1][unknown_down] = 0  # eq. 5.14
    if rounds == 0 or not any(gap.places.size for gap in gaps):
        return integrate(*field)
    guesses = np.full(1, np.inf, np.float32)
    for _ in range(rounds):
        flat = [gradient.reshape(edges.size, -1) for gradient in field]
        for gap, gradient in zip(gaps, flat, strict=True):
            gap.diffuse(gradient)
        before, guesses = guesses, np.concatenate([g[gap.places] for gap, g in zip(gaps, flat, strict=True)])
        result = integrate(*field)
        if np.abs(guesses - before).mean() < tolerance:
            break
        field = gradients(result)
    return result


def anchor_on_brightest(recovered: Floats, original: Floats) -> Floats:
    """Shift a recovered log picture (HxWx3) so that its brightest 1% match the original's same pixels.

    Pixels that were darker than average cannot serve: anchoring on a lifted shadow would darken the rest.
    """
    before = original.sum(-1)
    brightness = np.where(before >= min(before.mean(), before.max()), recovered.sum(-1), -np.inf)
    brightest = (brightness >= np.quantile(brightness, 1 - BRIGHTEST_SHARE, method="higher")) & (
        brightness > -np.inf
    )
    return recovered + np.median(original[brightest] - recovered[brightest], axis=0)


def reintegration_gain(image: LinearImage, edges: Mask, *, rounds: int = 8) -> Floats:
    """The gain (HxWx3) that makes the light even across `edges`."""
    logarithm = np.log(np.maximum(image, DARKEST, dtype=np.float32))
    recovered = anchor_on_brightest(reintegrate(logarithm, edges, rounds=rounds), logarithm)
    limit = -np.log(np.float32(DARKEST))
    return np.exp(np.clip(recovered - logarithm, -limit, limit))


def anchored_on_lit(gain: Floats, shaded: Mask) -> Floats:
    """Without the error that an imperfect outline spreads: any gain outside the shadows is such error."""
    if shaded.all():
        return np.ones_like(gain)
    logarithm = np.log(gain)
    return np.exp(
        np.maximum(logarithm - filled(logarithm, ~shaded, TUNING.lit_support), 0) * shaded[..., None]
    )
