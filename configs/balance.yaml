version: 1
description: "Local colour constancy that is safe to leave on. Keeps brightness. The default."
stages:
  - method: balance
    scope: local              # or global: one light, with no presumption that the camera balanced it
    strength: 1.0             # 0 is off
    max_gain: 4.0             # the most that a channel is multiplied or divided by
    target_temperature: 6500  # kelvin; lower leaves the picture warmer
    shoulder: auto            # the camera's tone curve: about 2 for most, 0 for a cast added afterwards
    tint: 0.0                 # -1 is greener, and 1 more magenta
    white_walls: false        # true takes pale green or cyan walls for white, as webcam does
    smoothing: 3.0            # seconds to follow the content; a change of light is followed at once

    # Regions are [left, top, right, bottom], as fractions of the frame.
    # measure: [0, 0.5, 1, 1]            # find one light from the lower half
    # ignore: [[0.7, 0, 1, 0.4]]         # leave out a screen or a window
    # grey_card: [0.45, 0.8, 0.55, 0.9]  # this is grey, so its colour is the light
    # light: 3200                        # a fixed light: kelvin, or linear [red, green, blue]
