"""Carries the network's maps from the frame that it saw to a later one, along the optical flow."""

from dataclasses import dataclass
from functools import lru_cache

import cv2
import numpy as np

from realtime.methods.scene.motion import MOVED, relative_change
from realtime.methods.scene.network import Maps
from realtime.support.arrays import Floats, Pixels, Plane


@lru_cache(maxsize=4)
def _places(height: int, width: int) -> Floats:
    return np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)


def _fetched(values: Plane, places: Floats) -> Plane:
    return cv2.remap(values, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)  # type: ignore[call-overload]


@dataclass(frozen=True, eq=False)
class Glance:
    """The green of a small sRGB picture."""

    levels: Pixels
    halved: Plane

    @classmethod
    def of(cls, picture: Floats) -> "Glance":
        green = cv2.extractChannel(picture, 1)
        halved = cv2.resize(green, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
        return cls(cv2.convertScaleAbs(green, alpha=255), halved)


def changed_share(before: Plane, now: Plane) -> float:
    return np.count_nonzero(relative_change(before, now) > MOVED) / now.size


class Flow:
    """Where each place in a picture was in an earlier one."""

    def __init__(self, before: Glance, now: Glance) -> None:
        finder = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_ULTRAFAST)
        self._moves = finder.calc(now.levels, before.levels, None)  # type: ignore[call-overload]
        height, width = now.halved.shape
        halved = cv2.resize(self._moves, (width, height), interpolation=cv2.INTER_NEAREST)
        self._halved_places = cv2.scaleAdd(halved, 0.5, _places(height, width))
        self.unexplained = changed_share(_fetched(before.halved, self._halved_places), now.halved)

    def carried(self, maps: Maps) -> Maps:
        odds = _fetched(maps.shadow_odds, self._moves + _places(*maps.shadow_odds.shape))
        others = maps.things, maps.people, maps.faces
        return Maps(odds, *(_fetched(each, self._halved_places) for each in others))
