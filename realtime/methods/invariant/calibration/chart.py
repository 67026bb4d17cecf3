"""Finds a 24-patch colour chart in a photo, and reads its patches."""

import cv2
import numpy as np

from realtime.color.transfer import decode, encode
from realtime.support.arrays import Encoding, Floats, Pixels, from_unit, reduced_shape

COLUMNS, ROWS = 6, 4

_SEARCH_SIZES = (1000, 2000, 500)  # the detector suits patches some tens of pixels wide
_MOST_COST = 0.1  # of OpenCV's match with the chart's known colours
_CELL, _MARGIN = 20, 6  # samples across a patch's cell, and at each side of it that may be the frame


def can_find_charts() -> bool:
    """OpenCV 5 has the detector. Version 4 has it only in the contrib build, with another interface."""
    return hasattr(getattr(getattr(cv2, "mcc", None), "CCheckerDetector", None), "setColorChartType")


def find_chart(photo: Pixels, encoding: Encoding) -> Floats | None:
    """The outer corners (4, 2) in pixels, from the brown patch along the first row and on round."""
    for size in _SEARCH_SIZES:
        shape = reduced_shape(photo.shape, size)
        if min(shape) < 32:
            return None
        light = decode(cv2.resize(photo, shape[::-1], interpolation=cv2.INTER_AREA), encoding)
        # The detector compares colours with daylight ones, so a balanced copy suits it best.
        balanced = light / (np.percentile(light[::4, ::4], 99, axis=(0, 1)) + 1e-6)
        for picture in (balanced, light):
            detector = cv2.mcc.CCheckerDetector.create()
            detector.setColorChartType(cv2.mcc.MCC24)
            if detector.process(from_unit(encode(picture[..., ::-1]), np.uint8), 1):
                chart = detector.getBestColorChecker()
                if chart.getCost() < _MOST_COST:
                    return np.array(chart.getBox()).reshape(4, 2) * (max(photo.shape[:2]) / max(shape))
    return None


def patch_colors(photo: Pixels, encoding: Encoding, corners: Floats) -> Floats:
    """The median linear RGB (24, 3) of the middle of each patch, row by row from the first corner."""
    width, height = COLUMNS * _CELL, ROWS * _CELL
    flat = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    warp = cv2.getPerspectiveTransform(np.asarray(corners, np.float32) - 0.5, flat - 0.5)
    chart = decode(cv2.warpPerspective(photo, warp, (width, height)), encoding)
    middles = chart.reshape(ROWS, _CELL, COLUMNS, _CELL, 3)[:, _MARGIN:-_MARGIN, :, _MARGIN:-_MARGIN]
    return np.median(middles, axis=(1, 3)).reshape(-1, 3)
