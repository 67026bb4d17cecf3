version: 1
description: "Kawakami 2005: find sunlight and skylight from a shadow, and remove the colour of each."
stages:
  - method: sun-and-sky
    strength: 1.0       # 0 is off
    angle: auto         # the profile's, or learnt; or degrees, or the sensors' peaks as [610, 540, 450]
    smoothing: 1.0      # seconds; 0 treats each frame alone
    second_photo: null  # the same view under another light, aligned, in place of a shadow
