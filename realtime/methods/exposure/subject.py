"""The people or vehicles in view: where they are, and how their light differs from the scene's."""

import math

import cv2
import numpy as np

from realtime.color.chromaticity import peak
from realtime.color.transfer import decode
from realtime.compiled.arithmetic import clamp, f32
from realtime.compiled.jit import kernel
from realtime.methods.exposure.skin import CLEAR_FACE, SMALL_FACE, cast_on, share_in_room, skin_color
from realtime.methods.filters import guided_lines, halved, ramp
from realtime.methods.scene.network import Maps
from realtime.support.arrays import Floats, Plane, resized

SMALL, LARGE = 0.025, 0.06  # shares of the picture, between which things become its subject
# In linear light: the brightest tenth of a well-lit subject begins about at USUAL, and hardly ever at DARK.
USUAL, DOUBTFUL, DARK = 0.65, 0.31, 0.19
GLINT = 0.62  # the brightest hundredth of a well-lit face, of any tone
HAZE = 0.12  # the light that its darkest parts may be raised to; a gain would only thicken a lens's veil
SLIGHT, PLAIN = 0.2, 0.7  # logs of a gain: the first is left alone, and the second is given in full
BRIGHT_ROOM = 0.75  # the light that the brightest tenth of the room may be raised to, along with its subject
RIM, NEARBY = np.ones((5, 5), np.uint8), (17, 17)  # in cells: the outline's error, and the colours beside it
TEXTURE = 0.05  # of the guided filter, in sRGB
MARGIN = 0.2  # the share of the cover, at each end, that is taken for error


def _backlight(light: Plane, maps: Maps, mask: Plane) -> float:
    """Eyes, teeth, cloth or a sheen are bright on anyone well lit, so only the brightest parts are judged."""
    inner = cv2.erode(maps.things, RIM) > 0.6
    if not inner.any():
        return 0.0
    darkest, level = np.quantile(light[inner], (0.02, 0.9)).tolist()
    missing = math.log(USUAL / level) * ramp(level, DOUBTFUL, DARK) * ramp(float(mask.mean()), SMALL, LARGE)
    face = inner & (cv2.blur(maps.faces, (5, 5)) > 0.65)
    if face.any():
        on_face = math.log(GLINT / float(np.quantile(light[face], 0.99)))
        missing += (on_face - missing) * ramp(float(face.mean()), SMALL_FACE, CLEAR_FACE)
    missing = min(missing, math.log(HAZE / darkest))
    return missing * ramp(missing, SLIGHT, PLAIN)


def _mask(maps: Maps) -> Plane:
    return (2.5 * maps.things - 0.75).clip(0, 1)


@kernel
def _sorted_by_color(picture: Floats, mask: Plane, inside: Floats, outside: Floats) -> Plane:
    """`inside` and `outside` hold the sums of the colours nearby on each side, and their weight."""
    out = mask.copy()
    for y in range(mask.shape[0]):
        for x in range(mask.shape[1]):
            near, far = inside[y, x], outside[y, x]
            if near[3] > 0.01 and far[3] > 0.01:
                along = contrast = f32(0)
                for channel in range(3):
                    room = far[channel] / far[3]
                    step = near[channel] / near[3] - room
                    along += step * (picture[y, x, channel] - room)
                    contrast += step * step
                doubt = clamp(f32(5) * far[3]) * contrast / (contrast + f32(3 * TEXTURE**2))
                out[y, x] *= f32(1) - doubt * clamp(f32(1.5) - f32(3) * along / (contrast + f32(1e-6)))
    return out


def subject_cover(picture: Floats, maps: Maps) -> Plane:
    """Where the outline takes in some of the room, that part is told by its colour, or it would glow."""
    small, mask = halved(picture), _mask(maps)
    sides = (
        cv2.blur(cv2.multiply(cv2.cvtColor(small, cv2.COLOR_RGB2RGBA), cv2.merge([side] * 4)), NEARBY)
        for side in (cv2.erode(mask, RIM), cv2.erode(1 - mask, RIM))
    )
    return _sorted_by_color(small, mask, *sides)


def subject_matte(level: Plane, cover: Plane) -> Floats:
    """As in corrections.Matte. It moves a rough outline onto the picture's edges."""
    lines = guided_lines(cover, level, len(RIM), TEXTURE)
    offset, slope = (cv2.blur(each, RIM.shape) * np.float32(1 + 2 * MARGIN) for each in lines)
    return np.stack([offset - np.float32(MARGIN), slope])


def subject_light(picture: Floats, maps: Maps, scene_gain: Plane, *, reads_skin: bool) -> Floats:
    """The log gains, 2 x 4, that the room and the subject need beyond the scene's: for all, then for each
    channel.

    The room takes as much of the subject's as it can, so that less of an outline shows.
    """
    small, mask, cast = halved(picture), _mask(maps), np.zeros(3, np.float32)
    if reads_skin:
        skin, belief = skin_color(small, maps.faces)
        cast = cast_on(skin) * np.float32(belief)
    peaks = cv2.dilate(peak(picture), np.ones((2, 2), np.uint8))[1::2, 1::2]
    light = decode(peaks) * np.exp(resized(scene_gain, mask.shape)) + np.float32(1e-3)
    lift, room = _backlight(light, maps, mask), light[mask == 0]
    shared = math.log(BRIGHT_ROOM / float(np.quantile(room, 0.9))) if lift and room.size else 0.0
    room_cast = cast * share_in_room(cast, small, maps.people)
    return np.float32([[min(max(shared, 0.0), lift), *-room_cast], [lift, *-cast]])
