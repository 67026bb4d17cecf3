"""For `warm_up`, whose frames hold nobody: the kernels that a person in view will need."""

import numpy as np

from realtime.methods.people.faces import Box
from realtime.methods.people.outline import subject_cover, subject_matte
from realtime.methods.people.person import distances
from realtime.methods.scene.network import Maps
from realtime.methods.shadows.matte import mean_level
from realtime.methods.stage import FrameView
from realtime.methods.timeline.change import Change
from realtime.methods.timeline.follower import QUICK, MapFollower
from realtime.methods.timeline.moment import Moment
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Floats


def practice_matte(picture: Floats) -> Floats:
    """As if somebody filled a small sRGB picture."""
    image, level, follower = CpuImage(picture, "srgb", "rgb"), mean_level(picture), MapFollower()
    change, everywhere = Change(Thumbnail(image), Thumbnail(image)), np.ones_like(level)
    change.within(everywhere)
    distances(Box(1 / 2, 1 / 2, 1), (1, 1), (1, 1))
    view = FrameView(image, Moment(QUICK, is_cut=False, change=change))
    cover = subject_cover(picture, Maps(everywhere, everywhere, everywhere, everywhere))
    for _ in range(2):
        cover = follower.follow_map(view, cover, level, QUICK, 1)
    return subject_matte(level, cover)
