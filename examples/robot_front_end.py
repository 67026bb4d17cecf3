"""Steady colours and a shadow mask in an OpenCV loop: python robot_front_end.py VIDEO_OR_CAMERA_INDEX"""

import sys
import time

import cv2

from realtime import Pipeline

if len(sys.argv) != 2:
    sys.exit(__doc__)
source = sys.argv[1]
is_camera = source.isdecimal()
capture = cv2.VideoCapture(int(source) if is_camera else source)
colours = Pipeline("balance", channel_order="bgr")
shadows = Pipeline("shadow-mask", channel_order="bgr")

while (frame := capture.read()[1]) is not None:
    seconds = time.monotonic() if is_camera else capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
    balanced = colours.process(frame, timestamp=seconds)
    mask = shadows.process(frame, timestamp=seconds).shadow_mask
    # Give balanced.image and the mask to your detector here.
    print(f"{seconds:.2f} s: {mask.mean():.0%} in shadow, light {balanced.illuminant.round(2)}")
