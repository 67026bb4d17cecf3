"""The shadows' depth as it was last measured. It serves for as long as the flow accounts for what changed."""

import cv2
import numpy as np

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.gains import UNSEEN
from realtime.methods.shadows.tuning import TUNING
from realtime.methods.timeline.moment import Moment
from realtime.methods.timeline.motion import sources, taken_from
from realtime.methods.timeline.schedule import Estimate
from realtime.support.arrays import Floats, Plane


class Measured:
    def __init__(self, depth: Floats, level: Plane, moment: Moment) -> None:
        """`depth` is the log of what is left of each channel, and `level` the picture's mean sRGB value."""
        self._depth = Estimate(depth, moment)
        self._guide = cv2.log(level + np.float32(SRGB_OFFSET))
        self._near = cv2.dilate(
            (depth[..., 1] < -UNSEEN).view(np.uint8), np.ones((TUNING.penumbra,) * 2, np.uint8)
        )
        self._area = cv2.countNonZero(self._near)

    def carried_to(self, level: Plane, moment: Moment) -> Floats | None:
        """Call it for each later frame, until it gives None."""
        depth, guide = self._depth, self._guide
        if moment.change is None or level.shape != guide.shape:
            return None
        if not self._area:
            return depth.value
        depth.grow_older(moment, maps=True)
        places = None if depth.flow is None else sources(depth.flow, guide.shape)
        guide = guide if places is None else taken_from(guide, places)
        changes = cv2.blur(cv2.log(level + np.float32(SRGB_OFFSET)) - guide, (3, 3))
        is_changed = cv2.absdiff(changes, float(depth.light.mean()) / SRGB_GAMMA) > TUNING.unexplained[0]
        if np.count_nonzero(is_changed & self._near) >= TUNING.unexplained[1] * self._area:
            return None
        return depth.value if places is None else taken_from(depth.value, places)
