# An Evenlight config: use it with --preset.
version: 1
stages:
- method: shadow-mask
  mask: null
  sensitivity: 0.0
  smoothing: 0.3
source:
  input: null
