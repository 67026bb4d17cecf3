"""The two classic global estimates (Ebner 2009, section 2; Ebner 2003, section 2)."""

import numpy as np

from realtime.support.arrays import Floats, LinearImage


def gray_world(image: LinearImage) -> Floats:
    """Twice the average colour: the light, if reflectances average one half."""
    pixels = image.reshape(-1, 3)
    return np.full(len(pixels), 2 / len(pixels), np.float32) @ pixels


def white_patch(image: LinearImage, *, percentile: float = 100.0) -> Floats:
    """Each channel's highest value: the light, if something in view reflects all of it."""
    channels = np.ascontiguousarray(image.reshape(-1, 3).T)
    rank = round((channels.shape[1] - 1) * percentile / 100)
    return np.partition(channels, rank, axis=1)[:, rank]
