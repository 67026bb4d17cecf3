"""Log chromaticity with the light projected out: the angle, calibration, and sun and sky colours."""
