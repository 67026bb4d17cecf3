"""The people or vehicles in view: where they are, and how their light differs from the scene's."""

from dataclasses import dataclass

import cv2
import numpy as np

from realtime.color.transfer import decode
from realtime.methods.exposure.skin import cast_on, share_in_room, skin_color
from realtime.methods.scene.network import Maps
from realtime.methods.scene.watcher import halved
from realtime.support.arrays import Color, Floats, Plane, resized

SMALL, LARGE = 0.025, 0.06  # shares of the picture, between which things become its subject
SLIGHT, PLAIN = 0.3, 0.7  # logs of a gain: the first is left alone, and the second is given in full
GLINT = 0.9  # the light that the subject's brightest points may be raised to
WINDOW, TEXTURE = (7, 7), 0.05  # of the guided filter, in cells and in sRGB


@dataclass(frozen=True, eq=False)
class Subject:
    matte: Floats  # 2 x h x w, as in corrections.Matte
    missing: float  # the log of the gain that it needs beyond the scene's
    cast: Color  # the log of the light's colour on it
    room_cast: Color


def matte_of(mask: Plane, level: Plane) -> Floats:
    """A guided filter, which moves a rough outline onto the picture's edges and follows them as they move."""
    mean, square, product, covered = (
        cv2.blur(each, WINDOW) for each in (level, level**2, level * mask, mask)
    )
    slope = (product - mean * covered) / (square - mean**2 + np.float32(TEXTURE**2))
    return np.stack([cv2.blur(each, WINDOW) for each in (covered - slope * mean, slope)])


def _backlight(picture: Floats, maps: Maps, mask: Plane, scene_missing: Plane) -> float:
    """Eyes, teeth, cloth or a sheen are bright on anyone well lit, so they bound the network's guess."""
    inner = cv2.erode(mask, np.ones((5, 5), np.uint8)) > 0.5
    size = float(np.clip((mask.mean() - SMALL) / (LARGE - SMALL), 0, 1))
    if size == 0 or not inner.any():
        return 0.0
    peaks = cv2.dilate(picture.max(-1), np.ones((2, 2), np.uint8))[1::2, 1::2][inner]
    lifted = decode(peaks) * np.exp(resized(scene_missing, mask.shape)[inner])
    headroom = float(np.log(GLINT / (np.quantile(lifted, 0.98) + 1e-4)))
    missing = min(float(maps.backlight[inner].mean()), headroom)
    return missing * size * float(np.clip((missing - SLIGHT) / (PLAIN - SLIGHT), 0, 1))


def _mask(maps: Maps) -> Plane:
    return (2.5 * maps.things - 0.75).clip(0, 1)


def subject_matte(picture: Floats, maps: Maps) -> Floats:
    return matte_of(_mask(maps), cv2.transform(halved(picture), np.full((1, 3), 1 / 3, np.float32)))


def find_subject(picture: Floats, maps: Maps, scene_missing: Plane, *, reads_skin: bool) -> Subject:
    small, cast = halved(picture), np.zeros(3, np.float32)
    if reads_skin:
        skin, belief = skin_color(small, maps.faces)
        cast = cast_on(skin) * np.float32(belief)
    return Subject(
        subject_matte(picture, maps),
        _backlight(picture, maps, _mask(maps), scene_missing),
        cast,
        cast * np.float32(share_in_room(cast, small, maps.people)),
    )
