version: 1
description: "White where a shadow has an edge."
stages:
  - method: shadow-edges
    size: 480                  # longer side of the copy that is searched, or full
    evidence: all              # closed outlines from the scene network; lu is the paper's test alone
    filter: fast               # for evidence: lu; mean-shift is the paper's, and too slow for live use
    angle: auto                # the profile's, or learnt from shadows; or degrees
    edge_threshold: 0.5        # least step in log brightness; lower finds softer shadows, and more texture
    invariant_threshold: 0.1   # a larger step in the invariant is a change of material
    orientation_threshold: 60  # degrees between the two edges past which it is a shadow's anyway; 90 is off
    thickening: 2              # dilations
    mask: null                 # a picture, white in shadow, whose outline replaces the search
