"""Black-body light as one camera records it."""

import numpy as np

from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import normalized
from realtime.methods.camera_profile import CameraProfile
from realtime.support.arrays import Floats


def recorded_blackbody(kelvins: Floats, camera: CameraProfile) -> Floats:
    """Linear RGB summing to 1, from the profile's table. Without one, the camera counts as sRGB."""
    if camera.blackbody_colors is None:
        return blackbody_color(kelvins)
    table = np.array(camera.blackbody_colors)
    # By Wien's law, each log channel is a straight line in 1 / kelvin.
    logs = [np.interp(-1 / kelvins, -1 / table[:, 0], np.log(channel)) for channel in table[:, 1:].T]
    return normalized(np.exp(np.stack(logs, axis=-1)))
