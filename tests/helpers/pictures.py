"""Pictures for tests."""

import cv2
import numpy as np

from realtime.color.transfer import decode, encode
from realtime.support.arrays import from_unit, to_unit


def photo(name="astronaut", size=None):
    """An 8-bit sRGB photo that scikit-image ships (astronaut, coffee, chelsea, rocket); size is (w, h)."""
    from skimage import data

    image = getattr(data, name)()
    return image if size is None else cv2.resize(image, size, interpolation=cv2.INTER_AREA)


def as_type(image, dtype):
    return from_unit(to_unit(image), dtype)


def under_light(image, light):
    """An sRGB picture with a cast; `light` is linear RGB, or a map of it, scaled here to a peak of 1."""
    return from_unit(encode(decode(image) * (np.asarray(light) / np.max(light))), image.dtype)


def assert_backends_agree(first, second):
    """Within 2 of 255 levels on 99.9% of pixels."""
    assert (first.shape, first.dtype) == (second.shape, second.dtype)
    difference = np.atleast_3d(np.abs(to_unit(first) - to_unit(second))).max(-1) * 255
    assert (difference <= 2.001).mean() >= 0.999, f"worst {difference.max():.1f} levels"
