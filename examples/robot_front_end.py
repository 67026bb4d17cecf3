"""Steady colours and a shadow mask in an OpenCV loop: python robot_front_end.py VIDEO_OR_CAMERA_INDEX"""

import sys

import cv2

from realtime import Pipeline

source = sys.argv[1]
capture = cv2.VideoCapture(int(source) if source.isdecimal() else source)
pipeline = Pipeline({"stages": ["shadow-free", "balance"]}, channel_order="bgr")

while (frame := capture.read()[1]) is not None:
    seconds = capture.get(cv2.CAP_PROP_POS_MSEC) / 1000
    result = pipeline.process(frame, timestamp=seconds)
    # Give result.image to your detector here.
    print(f"{seconds:.2f} s: {result.shadow_mask.mean():.0%} in shadow, light {result.illuminant.round(2)}")
