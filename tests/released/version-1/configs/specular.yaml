# An Evenlight config: use it with --preset.
version: 1
stages:
- method: specular
  strength: 1.0
  smoothing: 0.3
  light: null
  intensity_threshold: 0.6
  saturation_threshold: 0.6
  least_confidence: 0.25
source:
  input: null
