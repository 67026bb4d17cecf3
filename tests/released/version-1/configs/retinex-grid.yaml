# An Evenlight config: use it with --preset.
version: 1
stages:
- method: retinex-grid
  strength: 1.0
  output: sigmoid
  sigma: 0.2
  p1: 0.0005
  p2: 0.005
  least_deviation: 0.01
  grid: 256
  solver: direct
  iterations_per_second: 1500.0
  smoothing: 0.2
source:
  input: null
