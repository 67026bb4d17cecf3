"""Pale things as evidence of a cast, and as a limit to its removal."""

import cv2
import numpy as np

from realtime.color.chromaticity import peak
from realtime.color.clipping import SHOULDER_ENDS, SHOULDER_STARTS, WHITE_ENDS
from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.balance.axes import AXES
from realtime.methods.filters import ramp
from realtime.methods.people.tuning import TUNING
from realtime.support.arrays import Floats, Plane


def chroma_of(picture: Floats) -> Floats:
    """The warmth and tint of each sRGB pixel."""
    return cv2.transform(cv2.log(picture + np.float32(SRGB_OFFSET)), SRGB_GAMMA * AXES.T)


def share_in_greys(cast: Floats, picture: Floats, skin: Plane) -> float:
    """How much of a cast, as warmth and tint, the lighter clothes and walls show too: from 0 to 1."""
    pixels = picture[::2, ::2][skin[::2, ::2] < 0.1]
    pixels = pixels[(pixels.max(-1) < WHITE_ENDS) & (pixels.min(-1) > picture.mean() / 2)]
    if not (len(pixels) and cast.any()):
        return 0.0
    return ramp(float(np.quantile(chroma_of(pixels[None])[0] @ cast, 1 / 3) / (cast @ cast)), 0, 1)


def short_of_grey(gains: Floats, picture: Floats, skin: Plane) -> Floats:
    """Log colour gains (3 x h x w), held back so that a pale thing moves toward grey, and never past it.

    Skin must cross grey if its light was blue, so `skin`, and all of its colour, are let go.
    """
    (warmth, tint), (warmer, tinted) = cv2.split(chroma_of(picture)), np.tensordot(AXES.T, gains, 1)
    to_grey = (
        -(warmth * warmer + tint * tinted) / (warmer * warmer + tinted * tinted + np.float32(1e-6))
    ).clip(0, 1)
    weights, brightest = skin * skin / (np.vdot(skin, skin) + np.float32(1e-6)), peak(picture)
    from_skin = cv2.magnitude(warmth - np.vdot(weights, warmth), tint - np.vdot(weights, tint))
    is_like_skin = ramp(from_skin, TUNING.pale / 2, TUNING.pale / 6)
    is_colorful = ramp(cv2.magnitude(warmth, tint), TUNING.pale, 2 * TUNING.pale)
    free = np.maximum(np.maximum(ramp(skin, 0.1, 0.4), is_like_skin * is_near(skin)), is_colorful)
    free = np.maximum(free, ramp(brightest, 3 * SRGB_OFFSET, 2 * SRGB_OFFSET))  # black is not pale
    free *= ramp(brightest, SHOULDER_ENDS, SHOULDER_STARTS)  # what is burnt out has no colour to mend
    return gains * cv2.blur(np.maximum(to_grey, free), (2, 2))


def is_near(skin: Plane) -> Plane:
    """1 on the forehead, ears and neck."""
    side = 2 * round(float(np.sqrt(skin.sum())) / 2) + 1
    return ramp(cv2.blur(skin, (side, side)), 0, 0.1)
