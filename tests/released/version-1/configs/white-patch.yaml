# An Evenlight config: use it with --preset.
version: 1
stages:
- method: white-patch
  strength: 1.0
  smoothing: 0.3
  light: null
  keep_brightness: false
  percentile: 100.0
source:
  input: null
