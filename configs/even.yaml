version: 1
description: "Everything at once: flicker, colour, exposure and shadow removal."
extends: webcam
stages:
  - method: shadow-free
    sensitivity: 0.0  # -5 to 5; higher lifts more shadows, and takes more dark things for them
