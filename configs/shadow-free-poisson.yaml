version: 1
description: "Rebuilds the picture without its shadows' edges, after Lu 2006. For study and for stills."
stages:
  - method: shadow-free-poisson
    strength: 1.0              # 0 is off
    size: 640                  # longer side of the copy that is rebuilt; full for stills
    evidence: all              # closed outlines from the scene network; lu is the paper's test alone
    filter: mean-shift         # for evidence: lu; or fast
    angle: auto                # the profile's, or learnt from shadows; or degrees
    edge_threshold: 0.5        # least step in log brightness; lower finds softer shadows, and more texture
    invariant_threshold: 0.1   # a larger step in the invariant is a change of material
    orientation_threshold: 60  # degrees between the two edges past which it is a shadow's anyway; 90 is off
    thickening: 6              # dilations; they must cover the penumbra
    diffusion: 8               # most rounds of filling in the removed gradients; 0 leaves them flat
    mask: null                 # a picture, white in shadow, whose outline replaces the search
