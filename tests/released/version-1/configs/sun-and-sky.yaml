# An Evenlight config: use it with --preset.
version: 1
stages:
- method: sun-and-sky
  angle: auto
  strength: 1.0
  smoothing: 1.0
  second_photo: null
source:
  input: null
