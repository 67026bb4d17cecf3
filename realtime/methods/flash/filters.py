"""Small picture operations that the flash methods share. Widths are fractions of the longer side."""

import cv2
import numpy as np

from realtime.support.arrays import Floats, LinearImage, Mask, reduced_shape

NOISE_FLOOR = 0.002  # added before a logarithm, so that noise near black does not pass for light


def logarithm(image: Floats) -> Floats:
    return np.log(np.maximum(image, 0) + np.float32(NOISE_FLOOR))


def brightness(image: LinearImage) -> Floats:
    return (image[..., 0] + image[..., 1] + image[..., 2]) / 3


def shrunk(image: Floats, longer_side: int) -> Floats:
    return cv2.resize(image, reduced_shape(image.shape, longer_side)[::-1], interpolation=cv2.INTER_AREA)


def blurred(image: Floats, width: float) -> Floats:
    return cv2.GaussianBlur(image, (0, 0), max(width * max(image.shape[:2]), 0.3))


def dilated(mask: Mask, radius: float) -> Mask:
    distance = cv2.distanceTransform((~mask).astype(np.uint8), cv2.DIST_L2, 3)
    return distance < max(round(radius * max(mask.shape)), 1) + 0.2


def eroded(mask: Mask, radius: float) -> Mask:
    return ~dilated(~mask, radius)


def despeckled(values: Floats) -> Floats:
    """A median, then one step of mean shift, which is a bilateral filter."""
    return cv2.bilateralFilter(cv2.medianBlur(values.astype(np.float32), 3), 7, 0.15, 2)
