version: 1
description: "Lu 2006, chapter 6: video with a strobe on every other frame, without flicker or shadows."
# The camera's exposure and white balance must stay the same from lit frames to unlit ones.
stages:
  - method: flash-pairs
    strength: 1.0            # 0 is off
    white_balance: false     # true also removes the ambient light's colour
    flash_temperature: 5500  # the strobe's colour in kelvin
    size: 320                # pixels on the longer side at which shadows are found; up to 640 is sharper
    smoothing: 0.3           # seconds, for the light's colour
