"""From small maps of shadow to mattes, which the backends enlarge along a frame's own edges."""

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import kernel
from realtime.compiled.rows import unsigned
from realtime.compiled.runs import load_colors, load_run, store_colors, store_run
from realtime.compiled.vectors import LANES, at_least, at_most
from realtime.methods.filters import ramp
from realtime.methods.gains import UNSEEN
from realtime.methods.shadows.tuning import TUNING
from realtime.render.corrections import NoChange, Relight
from realtime.support.arrays import Floats, Plane

_TEXTURE, _MOST_LOST, _ONE = TUNING.texture, TUNING.most_lost, unsigned(1)
_COARSE = 4  # pixels of a map to one of its limit


@kernel
def _means(colors: Floats, out: Plane) -> None:
    for x in range(0, out.size, LANES):
        a, b, c = load_colors(colors, x)
        store_run(out, x, (a + b + c) * (1 / 3))


def mean_level(encoded: Floats) -> Floats:
    """Of colours in 0..1."""
    out = np.empty(encoded.shape[:2], np.float32)
    _means(np.require(encoded, np.float32, ["C", "W"]).ravel(), out.ravel())
    return out


def soft_mask(odds: Plane) -> Floats:
    """The mask as it is shown."""
    return ramp(odds + TUNING.mask_bias, -1, 1)


def along_edges(cover: Plane, level: Plane) -> Floats:
    """The cover as an offset and a slope against `level`, so that it can be enlarged along edges.

    The slope is a guided filter's, over three pixels by three. The offset keeps the cover exact at this size.
    """
    out = np.empty((2, *level.shape), np.float32)
    _fit_lines(
        *(cv2.copyMakeBorder(each, 1, 1, 1, 1, cv2.BORDER_REFLECT_101) for each in (cover, level)), *out
    )
    return out


@kernel
def _fit_lines(cover: Plane, level: Plane, offsets: Plane, slopes: Plane) -> None:
    """The first two have a margin of one."""
    for y in range(unsigned(len(slopes))):
        for x in range(unsigned(slopes.shape[1])):
            own_level, own_cover = level[y + _ONE, x + _ONE], cover[y + _ONE, x + _ONE]
            levels = covers = squares = products = f32(0)
            for down in range(3):
                for across in range(3):
                    gap = level[y + unsigned(down), x + unsigned(across)] - own_level
                    more = cover[y + unsigned(down), x + unsigned(across)] - own_cover
                    levels, covers, squares, products = (
                        levels + gap,
                        covers + more,
                        squares + gap * gap,
                        products + gap * more,
                    )
            texture = f32(9 * _TEXTURE) * (own_level + f32(SRGB_OFFSET))
            slope = (f32(9) * products - levels * covers) / (
                f32(9) * squares - levels * levels + texture * texture
            )
            # A slope of rounding error would keep a lit pixel from being exactly uncovered.
            slope = slope if slope < f32(-UNSEEN) else f32(0)
            offsets[y, x], slopes[y, x] = own_cover - slope * own_level, slope


@kernel
def _split_loss(lost: Floats, nearby: Floats, full: Plane, share: Plane, out: Floats) -> None:
    """Past a shadow's outline there is no colour to read, so it is borrowed from `nearby`.

    The `share` becomes that of the `full` loss.
    """
    for x in range(0, full.size, LANES):
        (a, b, c), near, most = (
            load_colors(lost, x),
            load_colors(nearby, x),
            at_least(load_run(full, x), UNSEEN),
        )
        a, b, c = a + near[0] * (1 / 3) + 1e-4, b + near[1] * (1 / 3) + 1e-4, c + near[2] * (1 / 3) + 1e-4
        scale = 3 * most / (a + b + c)
        a, b, c = (
            at_most(a * scale, _MOST_LOST),
            at_most(b * scale, _MOST_LOST),
            at_most(c * scale, _MOST_LOST),
        )
        store_colors(out, x, (a, b, c))
        store_run(share, x, load_run(share, x) / most)


def _within_surround(share: Plane, full: Plane, level: Plane) -> Floats:
    """The most cover, as a matte. A lit gap may be narrower than the map's pixels, and would glare.

    So nothing is lifted far past the brightest that is lit nearby, or that is relit and broad.
    """
    size = max(level.shape[1] // _COARSE, 1), max(level.shape[0] // _COARSE, 1)

    def most_in_cells(values: Plane) -> Plane:
        spread = cv2.dilate(values, np.ones((_COARSE + 1,) * 2, np.uint8))
        return cv2.resize(spread, size, interpolation=cv2.INTER_NEAREST_EXACT)

    level = level + np.float32(SRGB_OFFSET)
    reach = np.ones((3 * TUNING.lit_reach // _COARSE,) * 2, np.uint8)
    lit = cv2.dilate(most_in_cells(level * (share < TUNING.noise)), reach)
    broad = cv2.dilate(most_in_cells(cv2.erode(level / (1 - share), None)), None)
    brightest = np.where(lit > 0, np.maximum(lit, broad), np.float32(1 + SRGB_OFFSET))
    ceiling = cv2.blur(brightest, (3, 3)) * np.float32(TUNING.glint)
    slope = -1 / (ceiling * np.maximum(most_in_cells(full), np.float32(TUNING.noise)))
    return np.stack([slope * (np.float32(SRGB_OFFSET) - ceiling), slope])


def relight(lost: Floats, level: Plane) -> Relight | NoChange:
    """Split the share of each channel that is lost into the full loss nearby, and how much of it applies."""
    share = cv2.threshold(mean_level(lost), UNSEEN, 0, cv2.THRESH_TOZERO)[1]
    if not cv2.countNonZero(share):
        return NoChange()
    reach, loss = (TUNING.penumbra,) * 2, np.empty(lost.shape, np.float32)
    full = cv2.blur(cv2.dilate(share, np.ones(reach, np.uint8)), (3, 3))
    limit = _within_surround(share, full, level)
    _split_loss(lost.ravel(), cv2.blur(lost, reach).ravel(), full.ravel(), share.ravel(), loss.ravel())
    return Relight(along_edges(share, level), loss, limit)
