# An Evenlight config: use it with --preset.
version: 1
stages:
- method: invariant
  angle: auto
  denoise: auto
  range: auto
  smoothing: 3.0
  unscaled: false
source:
  input: null
