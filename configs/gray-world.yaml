version: 1
description: "Divide by twice the average colour (Ebner 2009, section 2). Bleaches large coloured objects."
stages:
  - method: gray-world
    strength: 1.0           # 0 is off
    keep_brightness: false  # true removes only the light's colour
    smoothing: 0.3          # seconds; 0 treats each frame alone
