# An Evenlight config: use it with --preset.
version: 1
stages:
- method: gray-world
  strength: 1.0
  smoothing: 0.3
  light: null
  keep_brightness: false
source:
  input: null
