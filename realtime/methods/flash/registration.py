"""Aligning the flash picture with the ambient one, by the texture that both lights show."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.methods.flash.filters import brightness, logarithm, shrunk
from realtime.support.arrays import Floats, LinearImage, Mask

SIDES = 320, 800  # the sizes at which the alignment is found, then refined
LEAST_SIDE = 24
LEAST_MOVEMENT = 0.2  # pixels; resampling for less would only blur


@dataclass(frozen=True, eq=False)
class Alignment:
    warp: Floats  # 2x3: from a pixel of the ambient picture to its place in the flash picture
    match: float  # the correlation of their textures once aligned: near 0 for different scenes

    def movement(self, shape: tuple[int, ...]) -> float:
        """The farthest that any pixel moves."""
        corners = np.array([[x, y, 1] for x in (0, shape[1]) for y in (0, shape[0])])
        return float(np.linalg.norm(corners @ (self.warp - np.eye(2, 3)).T, axis=1).max())

    def apply(self, flash: LinearImage) -> tuple[LinearImage, Mask]:
        """The flash picture on the ambient one's grid, and where it covers that grid."""
        covered = np.ones(flash.shape[:2], np.uint8)
        if self.movement(flash.shape) < LEAST_MOVEMENT:
            return flash, covered > 0
        size = flash.shape[1], flash.shape[0]
        covered = cv2.warpAffine(covered, self.warp, size, flags=cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP)
        return _warped(flash, self.warp, cv2.INTER_CUBIC).clip(0, 1), covered > 0


def _warped(image: Floats, warp: Floats, interpolation: int = cv2.INTER_LINEAR) -> Floats:
    flags = interpolation | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(image, warp, image.shape[1::-1], flags=flags, borderMode=cv2.BORDER_REPLICATE)


def _texture(grey: Floats) -> Floats:
    """Fine detail at even contrast, so that no strong shadow edge can outvote the rest."""
    log = cv2.GaussianBlur(logarithm(grey), (0, 0), 0.8)
    detail = log - cv2.GaussianBlur(log, (0, 0), 2.5)
    return detail / np.sqrt(cv2.GaussianBlur(detail * detail, (0, 0), 4) + 1e-4)


def _match(first: Floats, second: Floats, warp: Floats) -> float:
    moved = _warped(second, warp)
    return float(np.vdot(first, moved) / (np.linalg.norm(first) * np.linalg.norm(moved) + 1e-6))


def _rescaled(warp: Floats, before: tuple[int, ...], after: tuple[int, ...]) -> Floats:
    x, y = after[1] / before[1], after[0] / before[0]
    scale = np.array([[x, 0, (x - 1) / 2], [0, y, (y - 1) / 2], [0, 0, 1]])
    return (scale @ np.vstack([warp, [0, 0, 1]]) @ np.linalg.inv(scale))[:2].astype(np.float32)


def _shift(first: Floats, second: Floats) -> Floats:
    (x, y), _ = cv2.phaseCorrelate(first, second)
    return np.array([[1, 0, x], [0, 1, y]], np.float32)


def _refined(first: Floats, second: Floats, warp: Floats) -> Floats:
    criteria = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 25, 1e-4)
    try:
        return cv2.findTransformECC(first, second, warp.copy(), cv2.MOTION_AFFINE, criteria, None, 1)[1]
    except cv2.error:  # it did not converge
        return warp


def align(ambient: LinearImage, flash: LinearImage, *, sides: tuple[int, ...] = SIDES) -> Alignment:
    """Phase correlation for the shift, then an affine fit for a hand's turn and lean."""
    warp = np.eye(2, 3, dtype=np.float32)
    greys = brightness(ambient), brightness(flash)
    matches: list[float] = []
    for side in sides:
        first, second = (_texture(shrunk(grey, side)) for grey in greys)
        guesses = [_rescaled(warp, ambient.shape, first.shape)]
        if min(first.shape) >= LEAST_SIDE:
            guesses += [] if matches else [_shift(first, second)]
            guesses.append(_refined(first, second, max(guesses, key=lambda g: _match(first, second, g))))
        best = max(guesses, key=lambda guess: _match(first, second, guess))
        matches.append(_match(first, second, best))
        warp = _rescaled(best, first.shape, ambient.shape)
    return Alignment(warp, max(matches))
