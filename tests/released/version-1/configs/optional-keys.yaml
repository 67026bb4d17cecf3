# An Evenlight config: use it with --preset.
version: 1
stages:
- method: balance
  scope: local
  strength: 1.0
  max_gain: 4.0
  target_temperature: 6500.0
  smoothing: 3.0
  measure: [0.0, 0.5, 1.0, 1.0]
  ignore:
  - [0.7, 0.0, 1.0, 0.4]
  grey_card: [0.4, 0.8, 0.6, 0.9]
  light: 3200.0
  light_map: null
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
  light_map:
  - - [0.4, 0.33, 0.27]
    - [0.3, 0.33, 0.37]
- method: gray-world
  strength: 1.0
  smoothing: 0.3
  light: [0.4, 0.3, 0.2]
  keep_brightness: false
- method: invariant
  angle: [610.0, 540.0, 450.0]
  denoise: auto
  range: [-0.5, 0.5]
  smoothing: 3.0
  unscaled: false
backend: cpu
source:
  input: C920
  width: 1280
  height: 720
  fps: 15.0
  lock_white_balance: true
  lock_exposure: true
  timeout: 2.0
  loop: true
outputs:
  window: false
  virtual_camera: true
  serve: true
  listen: 127.0.0.1:9000
  stats: '-'
