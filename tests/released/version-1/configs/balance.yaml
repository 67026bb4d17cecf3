# An Evenlight config: use it with --preset.
version: 1
stages:
- method: balance
  scope: local
  strength: 1.0
  max_gain: 4.0
  target_temperature: 6500.0
  smoothing: 3.0
  measure: null
  ignore: []
  grey_card: null
  light: null
  light_map: null
source:
  input: null
