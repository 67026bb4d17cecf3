version: 1
description: "Ebner 2003: stretch each colour's distance from its local average. Strong contrast."
stages:
  - method: retinex-grid
    strength: 1.0    # 0 is off
    output: sigmoid  # or linear, which is paler
    sigma: 0.2       # width of the sigmoid; lower gives more contrast
    p1: 0.0005       # higher makes the average more local
    p2: 0.005        # higher makes the deviation more local
    solver: direct   # or iterate: the paper's iteration, carried on from frame to frame
    smoothing: 0.2   # seconds; 0 treats each frame alone
