# An Evenlight config: use it with --preset.
version: 1
stages:
- method: chromaticity
  angle: auto
  denoise: auto
  strength: 1.0
  offset: auto
  smoothing: 1.0
source:
  input: null
