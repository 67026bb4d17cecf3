# An Evenlight config: use it with --preset.
version: 1
stages:
- method: local-shift
  strength: 1.0
  reach: 0.3
  smoothing: 0.2
source:
  input: null
