"""The colour of the light on a face. Skin of every tone has much the same hue; its lightness is not used."""

import cv2
import numpy as np

from realtime.color.transfer import LUMINANCE, decode
from realtime.support.arrays import Color, Floats, Plane

HUES = 38.0, 60.0  # CIELAB degrees, within which skin is left as it is
CHROMAS = 14.0, 40.0  # likewise, once the skin is scaled to LEVEL
LEVEL = 0.3
MOST_CAST = 0.55  # the log of the most that a channel is scaled by
SMALL_FACE, CLEAR_FACE = 0.002, 0.005  # shares of the picture
_NONE = np.zeros(3, np.float32)


def skin_color(picture: Floats, faces: Plane) -> tuple[Color, float]:
    """The median linear colour of the faces in an sRGB picture, and how far to believe it, from 0 to 1."""
    pixels = picture[faces > max(0.7 * float(faces.max()), 0.45)]
    belief = float(np.clip((len(pixels) / faces.size - SMALL_FACE) / (CLEAR_FACE - SMALL_FACE), 0, 1))
    peaks = pixels.max(-1)
    pixels = pixels[(peaks > 0.06) & (peaks < 0.98)]
    if len(pixels) < 8:
        return np.ones(3, np.float32), 0.0
    light = decode(pixels[pixels[:, 1] >= np.quantile(pixels[:, 1], 0.3)]) + np.float32(
        1e-4
    )  # not beard or brow
    return np.median(light / (light @ LUMINANCE)[:, None], axis=0), belief


def cast_on(skin: Color) -> Color:
    """The log of the least colour cast that explains skin of this linear colour. It keeps luminance."""
    seen = np.float32(skin * LEVEL / (skin @ LUMINANCE))
    lightness, a, b = cv2.cvtColor(seen.clip(0, 1)[None, None], cv2.COLOR_LRGB2Lab)[0, 0]
    middle = np.radians(np.mean(HUES))
    turned = complex(a, b) * np.exp(-1j * middle)
    hue = np.clip(np.angle(turned), *(np.radians(HUES) - middle))
    chroma = np.clip((turned * np.exp(-1j * hue)).real, *CHROMAS)
    wanted = chroma * np.exp(1j * (hue + middle))
    if abs(wanted - complex(a, b)) < 0.01:
        return _NONE
    natural = cv2.cvtColor(
        np.array([[[lightness, wanted.real, wanted.imag]]], np.float32), cv2.COLOR_Lab2LRGB
    )[0, 0]
    cast = np.log(np.maximum(seen, 1e-3) / natural)
    return cast * np.float32(min(MOST_CAST / np.abs(cast).max(), 1))


def share_in_room(cast: Color, picture: Floats, people: Plane) -> float:
    """How much of a cast the room shows too, from 0 to 1, judged from its paler parts."""
    pixels = picture[::2, ::2][people[::2, ::2] < 0.3]
    pixels = pixels[(pixels.max(-1) < 0.98) & (pixels.min(-1) > 0.15)]
    tint = cast - cast.mean()
    if len(pixels) < 30 or not tint.any():
        return 0.0
    shares = np.log(decode(pixels)) @ tint / (tint @ tint)
    return float(np.clip(np.quantile(shares, 0.35), 0, 1))
