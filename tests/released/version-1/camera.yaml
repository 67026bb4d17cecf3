# An Evenlight camera profile: use it with --camera-profile.
version: 1
name: An example with every key
invariant_angle: 57.5
sharpening:
- [1.2, -0.2, 0.0]
- [-0.1, 1.2, -0.1]
- [0.0, -0.2, 1.2]
blackbody_colors:
- [3000.0, 0.5, 0.33, 0.17]
- [5000.0, 0.37, 0.34, 0.29]
- [9000.0, 0.29, 0.33, 0.38]
flash:
  masking_model: [1.0, 0.1, 0.0, 1.0, 0.0, 0.1, 1.0, 0.0, 0.0]
  lights:
  - name: desk
    chromaticity: [0.4, -0.3]
    white: [1.0, 0.7, 0.4]
