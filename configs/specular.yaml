version: 1
description: "Tan 2004: the light's colour from highlights on glossy objects. Best on linear, unclipped input."
stages:
  - method: specular
    strength: 1.0              # 0 is off
    intensity_threshold: 0.6   # highlights are brighter than this share of the brightest pixel
    saturation_threshold: 0.6  # and paler than this share of the greatest saturation
    least_confidence: 0.25     # below this the last good estimate holds; with none, nothing changes
    smoothing: 0.3             # seconds; 0 treats each frame alone
