"""Examples for linear input: scenes with a measured light, and others as many sensors would see them."""

import cv2
import numpy as np

from fitting.light import staging
from fitting.light.cameras import Sensor, draw_camera
from fitting.light.lighting import SETTINGS, Lighting
from fitting.light.photos import NO_FOLD, Scene
from realtime.color.transfer import LUMINANCE
from realtime.methods.balance.axes import from_axes, to_axes
from realtime.methods.balance.network import FIELD
from realtime.methods.balance.network import RAW_SIDE as SIDE

GROUPS = {"thumbnails": 0.41, "lab": 0.11, "realworld": 0.1, "still life": 0.11, "patchwork": 0.02}
GROUPS |= {
    "ordinary": 0.02,
    "snapshots": 0.02,
    "outdoors": 0.01,
    "panoramas": 0.02,
    "room": 0.15,
    "yard": 0.03,
}


def _still_life(rng: np.random.Generator, photo: np.ndarray) -> np.ndarray:
    """A few coloured things, some glossy, before a black cloth or a painted wall."""
    grey = (photo @ LUMINANCE)[..., None] + 1e-4
    light = np.full_like(photo, rng.uniform(0, 0.1) ** 2) * staging.surface_color(rng) ** rng.random()
    if rng.random() < 0.5:
        wall = staging.surface_color(rng)[rng.permutation(3)] ** rng.uniform(0.6, 1.6) * rng.uniform(
            0.15, 0.8
        )
        light = light + wall * np.exp(0.2 * staging.smooth_noise(rng, SIDE, 3))[..., None]
    for _ in range(rng.integers(2, 14)):
        cover = staging.shape(rng, SIDE, rng.uniform(0.25, 0.7))
        color = (
            staging.surface_color(rng) ** rng.uniform(0.8, 2)
            if rng.random() < 0.85
            else np.ones(3, np.float32)
        )
        color = color[rng.permutation(3)] if rng.random() < 0.5 else color
        bumps = staging.smooth_noise(rng, SIDE, 9)[..., None]
        surface = (
            color
            * rng.uniform(0.15, 1)
            * np.exp(0.35 * bumps)
            * (photo / grey.mean() + 0.1) ** (0.6 * rng.random() ** 2)
        )
        gloss = (rng.random() < 0.5) * rng.uniform(0.2, 2) * (bumps - 1.2).clip(0) ** 2
        light += cover * (surface + gloss - light)
    return light


def _scene(rng: np.random.Generator, scene: Scene, group: str, sensor: Sensor) -> np.ndarray:
    (pixels,) = staging.cropped(rng, SIDE, scene.pixels, mixes=False)
    if pixels.dtype == np.uint8:
        pixels = draw_camera(rng, sensor, from_raw=False).sense(pixels, 1.5)
    if group == "still life":
        return _still_life(rng, pixels)
    return staging.patchwork(rng, SIDE, pixels) ** 0.7 if group == "patchwork" else pixels


def _any_light(rng: np.random.Generator, sensor: Sensor) -> np.ndarray:
    """Straight from a sensor, or through a fixed balance, as in video and machine-vision cameras."""
    light = sensor.response(rng.uniform(80, 390))
    if rng.random() < 0.5:
        light = (light / sensor.response(rng.uniform(150, 340))) ** rng.uniform(0.9, 1.35)
    return light * from_axes(rng.normal(0, [0.1, 0.07]))


def _recorded(rng: np.random.Generator, image: np.ndarray, *, is_rough: bool) -> np.ndarray:
    """With `is_rough`: few bits, noise, and a black level that is a little off in each channel."""
    image = image * (rng.uniform(0.4, 1.15) / (np.percentile(image[::2, ::2].max(-1), 98.5) + 1e-9))
    if not is_rough:
        return image.clip(0, 1)
    levels = np.exp(rng.uniform(np.log(40), np.log(600)))
    noise = rng.normal(0, 0.5, 3) + rng.uniform(0, 0.8) * rng.standard_normal(image.shape)
    return (np.rint(image * levels + noise) / max(levels, 255)).clip(0, 1)


def _rendered(
    rng: np.random.Generator, lighting: Lighting, sensor: Sensor
) -> tuple[np.ndarray, np.ndarray, bool]:
    """The view under white lights, the light at each pixel, and whether its lights differ."""
    to_sensor = np.linalg.inv(np.eye(3) + rng.uniform(0.1, 1) * (sensor.matrix - np.eye(3)))
    is_mixed = not lighting.is_outdoors and rng.random() < 0.7
    (lighting.by_both if is_mixed else lighting.usually)()
    shifts = rng.normal(0, [0.3, 0.05] if rng.random() < 0.7 else [0.3, 0.25], (len(lighting.levels), 2))
    image, light = lighting.split(to_sensor, _any_light(rng, sensor) * from_axes(shifts * is_mixed))
    return image, light, is_mixed


def example(rng: np.random.Generator, groups: dict[str, list], sensors: list[Sensor]) -> dict:
    group = str(rng.choice(list(GROUPS), p=list(GROUPS.values())))
    scenes = groups.get(group, groups["snapshots"])
    scene, sensor = scenes[rng.integers(len(scenes))], sensors[rng.integers(len(sensors))]
    known, is_mixed, is_own = (
        np.True_,
        group in ("lab", "realworld"),
        group == "thumbnails" and rng.random() < 0.7,
    )
    if group in SETTINGS:
        image, light, is_mixed = _rendered(rng, Lighting(rng, scene, SIDE), sensor)
    elif is_mixed:
        image, light = staging.cropped(rng, SIDE, scene.pixels, scene.light, mixes=False)
        known, light = light[..., 0] > 0, np.abs(light) * from_axes(rng.normal(0, [0.15, 0.07]))
    else:
        image = _scene(rng, scene, group, sensor)
        light = scene.light * from_axes(rng.normal(0, [0.06, 0.035])) if is_own else _any_light(rng, sensor)
        vividness = rng.uniform(-0.1, 0.15) if is_own or group == "still life" else rng.uniform(-0.1, 0.9)
        image = cv2.transform(np.float32(image), np.eye(3) + vividness * (sensor.matrix - np.eye(3))).clip(0)
        if is_mixed := rng.random() < 0.2:
            shift = rng.normal(0, [0.28, 0.05] if rng.random() < 0.8 else [0.3, 0.3])
            first, second = light * from_axes(shift), light * from_axes(-shift)
            light = first + staging.second_light(rng, image / (image.max() + 1e-9)) * (second - first)
    if rng.random() < 0.15:
        image = staging.with_object(rng, image, staging.shape(rng, SIDE), 0.6)
    if not is_own and rng.random() < 0.3:
        image = staging.repainted(rng, np.float32(image))
    picture = _recorded(rng, image * light, is_rough=rng.random() < (0.7 if group == "still life" else 0.15))
    counted = np.float32(
        known & (picture.min(-1) > 0.005 * picture.max()) & (picture.max(-1) < 0.97)
    ) + np.float32(1e-4)
    truth = np.float32(np.broadcast_to(to_axes(light), (SIDE, SIDE, 2))) * counted[..., None]
    truth, counted = (
        cv2.resize(each, (FIELD, FIELD), interpolation=cv2.INTER_AREA) for each in (truth, counted)
    )
    return {
        "picture": picture.astype(np.float16),
        "truth": truth / counted[..., None],
        "counted": counted[..., None] / counted.sum(),
        "kind": np.int8(is_mixed),
        "fold": np.int8(NO_FOLD if group in SETTINGS else scene.fold),
    }
