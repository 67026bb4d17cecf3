version: 1
description: "Evens out dim, side-lit and backlit pictures. Leaves colour and well-lit pictures alone."
stages:
  - method: exposure
    strength: 1.0       # 0 is off
    max_gain: 64.0      # the most that light is multiplied by; a noisy picture gets less
    brightness: 0.0     # stops to add, from -2 to 2
    subject_color: 0.0  # 1 also removes a cast from people, going by a reading of each face
    denoise: 1.0        # reduces the noise that a lift brings up; 0 is off
    smoothing: 3.0      # seconds to follow the content; a change of light is cancelled at once
