version: 1
description: "Ebner 2009, shader 2: subtract the local average from the encoded values."
stages:
  - method: local-subtract
    strength: 1.0   # 0 is off
    reach: 0.3      # averaging width, as a fraction of the longer side; small values bleach large objects
    smoothing: 0.2  # seconds; 0 treats each frame alone, as the paper does
