version: 1
description: "Full colour with cast shadows lifted. Where it is unsure, it does less."
stages:
  - method: shadow-free
    strength: 1.0     # 0 is off
    sensitivity: 0.0  # -5 to 5; higher lifts more shadows, and takes more dark things for them
    smoothing: 0.3    # seconds; a moving shadow is followed at once all the same
    mask: null        # a picture, white in shadow, to use in place of detection
