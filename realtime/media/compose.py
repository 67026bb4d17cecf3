"""Puts pictures together."""

import numpy as np

from realtime.support.arrays import Pixels


def with_three_channels(image: Pixels) -> Pixels:
    """A grey HxW picture as HxWx3; a colour picture as it is."""
    return np.dstack([image] * 3) if image.ndim == 2 else image


def side_by_side(before: Pixels, after: Pixels) -> Pixels:
    """Two pictures of one height and type, left and right. Either may be grey."""
    return np.concatenate([with_three_channels(before), with_three_channels(after)], axis=1)


def even(shape: tuple[int, ...]) -> tuple[int, int]:
    """The nearest height and width that subsampled chroma allows."""
    return max(shape[0] // 2 * 2, 2), max(shape[1] // 2 * 2, 2)


def fitted(image: Pixels, shape: tuple[int, int], *, pixel_aspect: float = 1.0) -> Pixels:
    """The picture scaled to fit a height and width, keeping its shape, with black bars where needed."""
    import cv2

    sides = image.shape[0], image.shape[1] * pixel_aspect
    scale = min(shape[0] / sides[0], shape[1] / sides[1])
    height, width = (max(round(side * scale), 1) for side in sides)
    top, left = (shape[0] - height) // 2, (shape[1] - width) // 2
    canvas = np.zeros((*shape, *image.shape[2:]), image.dtype)
    method = cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    canvas[top : top + height, left : left + width] = cv2.resize(image, (width, height), interpolation=method)
    return canvas
