# An Evenlight config: use it with --preset.
version: 1
stages:
- method: shadow-free-poisson
  mask: null
  angle: auto
  size: 640
  filter: mean-shift
  edge_threshold: 0.5
  invariant_threshold: 0.1
  orientation_threshold: 60.0
  thickening: 2
  strength: 1.0
  diffusion: 8
source:
  input: null
