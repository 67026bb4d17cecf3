version: 1
description: "A person at a camera, in natural colour and light."
extends: steady
stages:
  - method: balance     # its preset lists the settings
    white_walls: true   # takes out a webcam's green or cyan; false in a room that is painted so
  - method: exposure
    subject_color: 1.0  # how much of a cast to remove from people, going by a reading of each face
    brightness: 0.0     # stops to add, from -2 to 2
    max_gain: 64.0      # the most that light is multiplied by; a noisy picture gets less
    denoise: 1.0        # reduces the noise that a lift brings up; 0 is off
