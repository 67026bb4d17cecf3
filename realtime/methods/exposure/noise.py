"""How noisy a picture is."""

import numpy as np

from realtime.color.transfer import encode
from realtime.render.backend import Image

ROWS, COLUMNS, RUN = 24, 640, 16  # pixels that are read, and that make one measurement


def noise_of(image: Image) -> float:
    """The deviation in sRGB: how far pixels lie from the mean of their neighbours, in the plainest runs."""
    runs = min(image.shape[1], COLUMNS) // RUN
    if runs == 0:
        return 0.0
    levels = encode(image.sampled((ROWS, runs * RUN))[..., 1]).reshape(-1, RUN)
    middle = levels.mean(1)
    spreads = np.abs(np.diff(levels[(middle > 0.01) & (middle < 0.9)], 2)).mean(1) / 2
    return float(np.quantile(spreads, 0.1)) * 3 / 2 if spreads.size else 0.0
