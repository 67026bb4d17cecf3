version: 1
description: "Ebner 2009, shader 1: divide by twice the local average. Evens out brightness too."
stages:
  - method: local-divide
    strength: 1.0   # 0 is off
    reach: 0.3      # averaging width, as a fraction of the longer side; small values bleach large objects
    smoothing: 0.2  # seconds; 0 treats each frame alone, as the paper does
