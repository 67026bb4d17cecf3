"""Track corners as the light fails, with and without Evenlight: python track_corners.py PICTURE"""

import sys

import cv2
import numpy as np

import realtime

STEP = np.float32([[1, 0, 5], [0, 1, 2]])  # the camera's move between the two frames


def share_tracked(first: np.ndarray, second: np.ndarray) -> float:
    corners = cv2.goodFeaturesToTrack(first, 200, 0.01, 8)
    if corners is None:
        return 0.0
    found = cv2.calcOpticalFlowPyrLK(first, second, corners, None)[0]
    return float(np.mean(np.linalg.norm(found - corners - STEP[:, 2], axis=-1) < 1))


if len(sys.argv) != 2:
    sys.exit(__doc__)
try:
    picture = next(realtime.frames(sys.argv[1])).image
except realtime.EvenlightError as error:
    sys.exit(str(error))
before = cv2.cvtColor(cv2.normalize(picture, None, 0, 255, cv2.NORM_MINMAX, cv2.CV_8U), cv2.COLOR_RGB2GRAY)
height, width = before.shape
# A simulated change: the lamp goes out, and only a window on the left remains.
after = np.uint8(cv2.warpAffine(before, STEP, (width, height)) * np.linspace(0.6, 0.15, width))

front_end = realtime.Pipeline("features")
print(f"untouched: {share_tracked(before, after):.0%} of the corners are tracked")
print(f"features: {share_tracked(*(front_end.process(each).image for each in (before, after))):.0%}")
