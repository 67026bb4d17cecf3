# An Evenlight config: use it with --preset.
version: 1
stages:
- method: shadow-edges
  mask: null
  angle: auto
  size: 480
  filter: fast
  edge_threshold: 0.5
  invariant_threshold: 0.1
  orientation_threshold: 60.0
  thickening: 2
source:
  input: null
