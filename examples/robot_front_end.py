"""Steady colours and a shadow mask for a detector: python robot_front_end.py VIDEO_BAG_OR_CAMERA"""

import sys

import realtime

if len(sys.argv) != 2:
    sys.exit(__doc__)
colours, shadows = realtime.Pipeline("balance"), realtime.Pipeline("shadow-mask")
try:
    for frame in realtime.frames(sys.argv[1]):
        balanced, mask = colours.process(frame), shadows.estimate(frame).shadow_mask
        # Give balanced.image and the mask to your detector here.
        print(f"{frame.timestamp:.2f} s: {mask.mean():.0%} in shadow, light {balanced.illuminant.round(2)}")
except realtime.EvenlightError as error:
    sys.exit(str(error))
