# An Evenlight config: use it with --preset.
version: 1
stages:
- method: shadow-free
  mask: null
  sensitivity: 0.0
  smoothing: 0.3
  strength: 1.0
source:
  input: null
