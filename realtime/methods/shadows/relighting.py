"""How much light each pixel lacks: as a fitted network measures it, or against the remembered ground.

Both give the share of the sRGB value plus 0.055 that is lost, for each channel. That is light ** (1 / 2.4).
"""

from pathlib import Path

import cv2
import numpy as np

from realtime.color.transfer import SRGB_OFFSET
from realtime.compiled.jit import inline, kernel
from realtime.compiled.runs import load_colors, load_run, store_colors
from realtime.compiled.threads import thread_count
from realtime.compiled.vectors import LANES, Vector, at_least, at_most, in_unit, magnitude
from realtime.methods.scene.ground import Ground
from realtime.methods.scene.network import STEP
from realtime.methods.shadows.matte import mean_level
from realtime.methods.shadows.tuning import TUNING
from realtime.support.arrays import Floats, Plane, resized
from realtime.support.networks import accelerator, run_network

WEIGHTS = Path(__file__).with_name("weights")
MARGIN = STEP // 2  # pixels of lit ground that the network is shown around the shadows, at least
_MOST_LOST, _NOISE, _SKYLIGHT, _ODD_COLOR = TUNING.most_lost, TUNING.noise, TUNING.skylight, TUNING.odd_color


def _around(start: int, size: int) -> slice:
    """With a margin, and in the whole steps that the network takes."""
    return slice(max(start - MARGIN, 0) // STEP * STEP, -(-(start + size + MARGIN) // STEP) * STEP)


def lost_across_outlines(picture: Floats, chance: Plane, things: Plane) -> Floats:
    """fitting/relight/network.py defines the network. It compares the two sides of each outline."""
    if not 0 < np.count_nonzero(chance > TUNING.faintest) < chance.size:
        return np.zeros_like(picture)
    left, top, width, height = cv2.boundingRect((chance > TUNING.noise).view(np.uint8))
    if accelerator.get() != "cpu":  # which would plan its work again for every new size
        left, top, (height, width) = 0, 0, chance.shape
    part, lost = (_around(top, height), _around(left, width)), np.zeros_like(picture)
    picture, chance = picture[part], chance[part]
    threads = max(thread_count() // 2, 1)  # earlier stages' passes may have the rest
    (found,) = run_network(WEIGHTS / "relight.onnx", picture, threads, masks=np.stack([chance, things[part]]))
    lost[part] = within_lit(cv2.merge(list(found[0])), mean_level(picture), chance)
    return lost


def within_lit(lost: Floats, level: Plane, chance: Plane) -> Floats:
    """A mask closes narrow lit gaps, so what is almost as bright as anything lit nearby stops there."""
    level = level + np.float32(SRGB_OFFSET)
    brightest = cv2.dilate(
        level[::3, ::3] * (chance[::3, ::3] < TUNING.noise), np.ones((TUNING.lit_reach,) * 2, np.uint8)
    )
    brightest = resized(cv2.blur(np.where(brightest > 0, brightest, np.float32(2)), (3, 3)), level.shape)
    room = np.maximum(cv2.log(brightest / level), 0)
    most = 1 - cv2.exp(-room - 3 * np.maximum(room - np.float32(TUNING.almost_lit), 0))
    scale = np.minimum(most / (mean_level(lost) + np.float32(1e-6)), 1)
    return cv2.multiply(lost, cv2.merge([scale] * 3))


def as_on_skin(lost: Floats, picture: Floats, faces: Plane, heads: Plane) -> Floats:
    """On a head, the light that is given back takes its colour from lit skin, and not from what is behind."""
    share = mean_level(lost)
    shaded, lit = faces * share, faces * (share < TUNING.noise)
    if min(shaded.sum(), lit.sum()) < 1:
        return lost
    light = cv2.log(picture + np.float32(SRGB_OFFSET)).reshape(-1, 3)
    step = lit.ravel() @ light / lit.sum() - shaded.ravel() @ light / shaded.sum()
    color = (1 + (step - step.mean()) / max(step.mean(), TUNING.almost_lit)).clip(2 / 3, 3 / 2)
    depth = -cv2.log(1 - share)
    own = 1 - cv2.exp(cv2.merge([depth * float(-each) for each in color]))
    return cv2.blendLinear(lost, own, 1 - heads, heads)


@inline
def _lost(now: Vector, then: Vector) -> Vector:
    return at_most(at_least((then - now) / (then + SRGB_OFFSET), 0), _MOST_LOST)


@kernel
def _blend_with_ground(lost: Floats, picture: Floats, ground: tuple, near: Plane, out: Floats) -> None:
    colors, known, lit = ground
    for x in range(0, near.size, LANES):
        now, then, (a, b, c) = load_colors(picture, x), load_colors(colors, x), load_colors(lost, x)
        red, green, blue = _lost(now[0], then[0]), _lost(now[1], then[1]), _lost(now[2], then[2])
        # A shadow takes red first and blue last. Any other change of colour is a thing that has come or gone.
        oddness = at_least(
            magnitude(red - blue - _SKYLIGHT) - _SKYLIGHT, magnitude(green - (red + blue) * 0.5)
        )
        share = in_unit((red + green + blue) * (1 / (3 * _NOISE)) - 1) * in_unit(
            2 - oddness * (1 / _ODD_COLOR)
        )
        share, trust = share * load_run(near, x), load_run(known, x) * in_unit(3 * load_run(lit, x) - 1)
        store_colors(
            out,
            x,
            (a + trust * (share * red - a), b + trust * (share * green - b), c + trust * (share * blue - c)),
        )


def with_ground(lost: Floats, picture: Floats, ground: Ground, chance: Plane) -> Floats:
    """Where the ground has been seen lit, what it looked like then replaces the estimate."""
    near = cv2.blur(
        (2 * cv2.dilate(chance, np.ones((TUNING.penumbra + 2,) * 2, np.uint8))).clip(0, 1), (3, 3)
    )
    out, seen = (
        np.empty(lost.shape, np.float32),
        (ground.color.ravel(), ground.known.ravel(), ground.lit.ravel()),
    )
    _blend_with_ground(lost.ravel(), picture.ravel(), seen, near.ravel(), out.ravel())
    return out
