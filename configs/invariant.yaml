version: 1
description: "A grey picture of the surfaces alone, without shadows or shading (Ebner 2009; Lu 2006)."
stages:
  - method: invariant
    angle: auto      # the profile's, or learnt from shadows; or degrees, [610, 540, 450], shannon, quadratic
    denoise: auto    # or the 8-bit levels of colour noise to hide; 0 is off
    range: auto      # or the values shown as black and white, such as [-0.5, 0.5]
    smoothing: 3.0   # seconds for the auto range to follow a new scene; 0 fits each frame alone
    unscaled: false  # true also gives Python callers result.invariant, as floats
