# An Evenlight config: use it with --preset.
version: 1
stages:
- method: flash-pairs
  strength: 1.0
  white_balance: false
  flash_temperature: 5500.0
  size: 320
  smoothing: 0.3
source:
  input: null
