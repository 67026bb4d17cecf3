"""Rendered rooms and yards, under one light that casts shadows and others that fill them."""

import cv2
import numpy as np

from fitting.rendering.passes import CEILING, LAMP, LIGHTS, SCREENS, SKY, SUN, Kind, Render
from fitting.scene.canvas import SKYLIGHT, Canvas
from realtime.methods.filters import ramp

_FAINT = 0.12, 0.3  # in log light: from what is no shadow to what plainly is one
_BLACK = 0.06  # the albedo under which an object is spared, as people and vehicles are


def _view(random: np.random.Generator, pixels: np.ndarray, shape: tuple[int, int]) -> dict[str, np.ndarray]:
    """Part of it, in its own pixels where they are enough, since resampling would soften its shadows."""
    scale = max(np.max(np.divide(shape, pixels.shape)), 1)
    span = np.minimum(np.rint(np.divide(shape, scale)).astype(int), pixels.shape)
    top, left = random.integers(pixels.shape - span + 1)
    part = pixels[top : top + span[0], left : left + span[1]][:, :: random.choice([-1, 1])]
    if scale > 1:
        part = part[np.ix_(*(np.arange(size) * had // size for size, had in zip(shape, span, strict=True)))]
    return {name: np.float32(part[name]) for name in part.dtype.names}


def _lights(random: np.random.Generator, passes: np.ndarray, *, is_outdoors: bool) -> tuple[int, np.ndarray]:
    """The pass that casts shadows, and each pass's colour and strength."""
    units, levels = np.quantile(passes[::4, ::4, :, 1], 0.8, (0, 1)) + 1e-4, np.zeros(LIGHTS + 1)
    colors = np.exp(random.normal(0, 0.03, (LIGHTS + 1, 3)))
    if is_outdoors:
        key, levels[[SUN, SKY]] = SUN, (np.exp(random.uniform(0.2, 2.8)), 1)
        colors[SKY] *= np.exp(SKYLIGHT * random.uniform(0, 0.45))
    else:
        key = random.choice([CEILING, LAMP, SUN], p=[0.4, 0.35, 0.25])
        levels[SKY] = np.exp(random.uniform(-3, -0.5)) / units[SKY]
        levels[key] = levels[SKY] * random.uniform(4, 20) if key == SUN else 1 / units[key]
        levels[SCREENS] = (levels * units).sum()
        colors[SKY] *= np.exp(SKYLIGHT * random.uniform(-0.1, 0.4))
    return key, np.float32(levels[:, None] * colors)


def rendered(random: np.random.Generator, render: Render, shape: tuple[int, int]) -> Canvas:
    """Its `lit` lacks the cast shadows. Surfaces that face away from the light are left in doubt."""
    view = _view(random, render.pixels(), shape)
    key, lights = _lights(random, view["passes"], is_outdoors=render.setting == "yard")
    image = view["passes"].reshape(*shape, -1) @ np.vstack([np.diag(each) for each in lights])
    withheld, kind = view["withheld"][..., key], view["kind"]
    offered = view["direct"][..., key] + withheld
    albedo, level = view["albedo"][..., 1], image[..., 1] + 1e-6
    cover = withheld / (offered + 1e-6)
    unshaded = level + albedo * withheld * lights[key, 1]
    depth = -np.log((1 - albedo * offered * lights[key, 1] / unshaded).clip(1e-3, 1))  # in full shadow
    plainly = ramp(depth, *_FAINT)
    lit = image + view["albedo"] * (withheld * plainly)[..., None] * lights[key]
    is_thing = (kind >= Kind.THING) | ((kind == Kind.OBJECT) & (view["albedo"].max(-1) < _BLACK))
    faces_away = (offered < 0.1 * np.quantile(offered[::4, ::4], 0.8)) & (kind != Kind.NOTHING) & ~is_thing
    shadow = np.clip(2.5 * cover - 0.6, 0, 1) * plainly
    is_doubted = (
        (faces_away & (kind != Kind.PRINT)) | (kind == Kind.FOLIAGE) | ((cover > 0.3) & (plainly < 1))
    )
    known = np.where(is_doubted, 0, np.where(is_thing, 0.5, 1))
    ones = np.ones(shape)
    labels = [shadow, is_thing, kind == Kind.SITTER, 0 * ones]
    weights = [known, (kind != Kind.OBJECT) | is_thing, kind != Kind.THING, kind < Kind.THING]
    exposure = np.float32(
        random.uniform(0.35, 0.9) / (np.quantile((image + lit)[::4, ::4].max(-1) / 2, 0.9) + 1e-6)
    )
    labels, weights = (cv2.merge([np.float32(each) for each in planes]) for planes in (labels, weights))
    return Canvas(image * exposure, labels, weights, lit=np.float32(lit * exposure))
