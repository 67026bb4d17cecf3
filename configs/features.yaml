version: 1
description: "For trackers, matchers and tag readers: much the same picture under any light."
stages:
  - method: features
    strength: 1.0       # 0 is off
    quiet_shadows: 0.0  # how much contrast to take from the edges of shadows in sunlight; it needs colour
