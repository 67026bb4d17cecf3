"""How a video stores colour. The numbers are the code points of ITU-T H.273, which FFmpeg uses too."""

from dataclasses import dataclass

import numpy as np

from realtime.support.arrays import Floats

BT709, UNSPECIFIED, BT601, BT2020, DISPLAY_P3 = 1, 2, 6, 9, 12
LINEAR, PQ, HLG = 8, 16, 18  # transfer curves

# The weights of red and blue in luma, by matrix.
LUMA_WEIGHTS = {
    BT709: (0.2126, 0.0722),
    4: (0.30, 0.11),
    5: (0.299, 0.114),
    BT601: (0.299, 0.114),
    7: (0.212, 0.087),
    BT2020: (0.2627, 0.0593),
    10: (0.2627, 0.0593),
}

# Linear light to BT.709's primaries, which are sRGB's.
TO_BT709 = {
    BT2020: np.array(
        [[1.66049, -0.58764, -0.07285], [-0.12455, 1.1329, -0.00835], [-0.01815, -0.10058, 1.11873]]
    ),
    DISPLAY_P3: np.array([[1.22494, -0.22494, 0], [-0.04206, 1.04206, 0], [-0.01964, -0.07864, 1.09828]]),
}


def assumed_matrix(height: int, width: int) -> int:
    """What players take an untagged picture to use."""
    return BT709 if width >= 1280 or height > 576 else BT601


@dataclass(frozen=True)
class VideoColor:
    matrix: int = BT709
    full_range: bool = False
    primaries: int = BT709
    transfer: int = BT709
    matrix_guessed: bool = False  # players disagree about untagged HD, so a copy stays untagged

    def rgb_to_ycbcr(self, bits: int, rgb_top: float) -> Floats:
        """The 4x4 affine map from (R, G, B, 1) in 0..`rgb_top` to stored (Y, Cb, Cr, 1)."""
        red, blue = LUMA_WEIGHTS[self.matrix]
        luma = np.array([red, 1 - red - blue, blue])
        rows = np.stack([luma, ([0, 0, 1] - luma) / (2 - 2 * blue), ([1, 0, 0] - luma) / (2 - 2 * red)])
        step = 2 ** (bits - 8)
        spans = np.full(3, 2**bits - 1) if self.full_range else np.array([219, 224, 224]) * step
        affine = np.eye(4)
        affine[:3, :3] = rows * spans[:, None] / rgb_top
        affine[:3, 3] = (0 if self.full_range else 16 * step), 128 * step, 128 * step
        return affine
