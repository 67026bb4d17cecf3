version: 1
description: "A colour picture without shadows or shading, relit by one light (Lu 2006; Ebner 2009)."
stages:
  - method: chromaticity
    strength: 1.0   # 0 is off
    angle: auto     # the profile's, or learnt from shadows; or degrees, [610, 540, 450], shannon, quadratic
    denoise: auto   # or the 8-bit levels of colour noise to hide; 0 is off
    offset: auto    # the light added back: from the brightest 1% of pixels, or fixed (Ebner uses 0.5)
    smoothing: 1.0  # seconds for the auto offset to follow; 0 treats each frame alone
