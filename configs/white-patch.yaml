version: 1
description: "Divide each channel by its highest value. Does nothing if the picture has a clipped white."
stages:
  - method: white-patch
    percentile: 100         # try 98 to pass over glints and lamps
    strength: 1.0           # 0 is off
    keep_brightness: false  # true removes only the light's colour
    smoothing: 0.3          # seconds; 0 treats each frame alone
