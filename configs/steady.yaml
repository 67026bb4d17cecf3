version: 1
description: "Removes flicker and rolling bands, and nothing else."
stages:
  - method: steady
    strength: 1.0   # 0 is off
    smoothing: 1.0  # seconds over which the light is averaged; longer removes slower hunting
