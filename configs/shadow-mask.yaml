version: 1
description: "A soft mask, white where there is shadow."
stages:
  - method: shadow-mask
    sensitivity: 0.0  # -5 to 5; higher finds more shadows, and takes more dark things for them
    smoothing: 0.3    # seconds, along the picture's motion; 0 treats each frame alone
    mask: null        # a picture, white in shadow, to use in place of detection
