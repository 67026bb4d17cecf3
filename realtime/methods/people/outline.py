"""The outline of the people and vehicles in view, and how much light they can be given."""

import math

import cv2
import numpy as np

from realtime.color.chromaticity import peak
from realtime.color.transfer import decode
from realtime.compiled.arithmetic import clamp, f32
from realtime.compiled.jit import kernel
from realtime.methods.filters import guided_lines, ramp
from realtime.methods.people.tuning import TUNING
from realtime.methods.scene.network import Maps
from realtime.support.arrays import Floats, Plane, resized

_RIM = np.ones((TUNING.rim, TUNING.rim), np.uint8)
_TEXTURE = TUNING.texture
NOBODY = np.array([0.0, 3.0, 0.0])  # a survey with no subject: whoever comes may get a lift


def _mask(maps: Maps) -> Plane:
    return ramp(maps.things, 0.3, 0.7)


def survey(picture: Floats, maps: Maps, scene_gain: Plane) -> Floats:
    """Log gains beyond the scene's: what the subject asks for, the most it can take, and the most the room
    can.

    Cloth or a sheen is bright on anyone well lit, so only the brightest parts are judged.
    """
    mask, inner = _mask(maps), cv2.erode(maps.things, _RIM) > 0.6
    if not inner.any():
        return NOBODY
    peaks = cv2.dilate(peak(picture), np.ones((2, 2), np.uint8))[1::2, 1::2]
    light = decode(peaks) * np.exp(resized(scene_gain, mask.shape)) + np.float32(1e-3)
    (usual, doubtful, dark), room = TUNING.highlights, light[mask == 0]
    darkest, level = np.quantile(light[inner], (0.02, 0.9)).tolist()
    wanted = math.log(usual / level) * ramp(level, doubtful, dark) * ramp(float(mask.mean()), *TUNING.subject)
    most = max(math.log(TUNING.haze / darkest), 0) * ramp(math.log(level / darkest), *TUNING.contrast)
    shared = math.log(TUNING.bright_room / float(np.quantile(room, 0.9))) if room.size else 0.0
    return np.array([wanted * ramp(wanted, 0.2, 0.7), most, max(shared, 0)])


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
                doubt = clamp(f32(5) * far[3]) * contrast / (contrast + f32(3 * _TEXTURE * _TEXTURE))
                out[y, x] *= f32(1) - doubt * clamp(f32(1.5) - f32(3) * along / (contrast + f32(1e-6)))
    return out


def subject_cover(picture: Floats, maps: Maps) -> Plane:
    """Where the outline takes in some of the room, that part is told by its colour, or it would glow.

    The `picture` has the outline's size.
    """
    small, mask = cv2.cvtColor(picture, cv2.COLOR_RGB2RGBA), _mask(maps)
    inside, outside = (
        cv2.blur(cv2.multiply(small, cv2.merge([cv2.erode(side, _RIM)] * 4)), (TUNING.nearby,) * 2)
        for side in (mask, 1 - mask)
    )
    return _sorted_by_color(small, mask, inside, outside)


def subject_matte(level: Plane, cover: Plane) -> Floats:
    """As in corrections.Matte. It moves a rough outline onto the picture's edges, and firms it up."""
    offset, slope = (cv2.blur(each, _RIM.shape) for each in guided_lines(cover, level, TUNING.rim, _TEXTURE))
    return np.stack([offset - 1 / 7, slope]) * np.float32(7 / 5)
