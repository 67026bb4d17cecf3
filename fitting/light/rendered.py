"""Examples for sRGB input: real scenes through a simulated camera, balanced rightly and wrongly."""

import cv2
import numpy as np

from fitting.light import moods, staging
from fitting.light.cameras import PLAIN, Camera, Sensor, draw_camera
from fitting.light.photos import Scene
from realtime.color.blackbody import NARROW_BANDS_NM, blackbody_color, planck
from realtime.color.transfer import LUMINANCE
from realtime.methods.balance.network import FIELD
from realtime.methods.balance.network import RENDERED_SIDE as SIDE

SCORED = slice(2, None, 4)  # the rows and columns that the loss sees
RIGHT, CAST, MIXED, STRANGE, MOOD = range(5)
KINDS = [0.21, 0.37, 0.28, 0.04, 0.1]
CLOSE_UPS = 0.3  # of moods: one surface fills the view, so its colour says nothing about the light
AUTOMATIC = 0.64  # of mixed lights: the camera balanced between them
SHORTFALLS = 0.35  # of casts: automatic balance fell short
GROUPS = {"ordinary": 0.235, "snapshots": 0.185, "outdoors": 0.14, "thumbnails": 0.3, "panoramas": 0.055}
GROUPS["patchwork"] = 1 - sum(GROUPS.values())


def _sensed(rng: np.random.Generator, scene: Scene, camera: Camera) -> np.ndarray:
    (pixels,) = staging.cropped(rng, SIDE, scene.pixels, mixes=True)
    if pixels.dtype == np.uint8:
        return camera.sense(pixels, rng.uniform(1, 2.5))
    if scene.group == "panoramas":
        pixels = cv2.transform(pixels, np.linalg.inv(camera.matrix)).clip(0)
    else:  # a raw thumbnail, whose burnt-out parts turn pink when it is balanced
        burnt = (pixels[..., 1:2] * np.float32(scene.light[1] / 65535) - 0.85).clip(0, 0.1) * 10
        pixels = pixels + burnt * (pixels[..., 1:2] - pixels)
        pixels = cv2.transform(pixels, 1.6 * np.eye(3) - 0.2).clip(0) if camera is PLAIN else pixels
    exposure = camera.light_at(rng.uniform(0.65, 1.05)) * (1 if camera is PLAIN else 0.9)
    return pixels * np.float32(exposure / (np.percentile(pixels[::4, ::4].max(-1), 97) + 1e-9))


def _staged(
    rng: np.random.Generator, groups: dict[str, list[Scene]], group: str, camera: Camera
) -> np.ndarray:
    def one(name: str) -> np.ndarray:
        return _sensed(rng, groups[name][rng.integers(len(groups[name]))], camera)

    if group == "patchwork":
        painted = staging.patchwork(rng, SIDE, one("snapshots")) * rng.uniform(0.3, 0.9)
        return cv2.transform(painted, np.linalg.inv(camera.matrix)).clip(0)
    if group == "mood" and rng.random() < CLOSE_UPS:
        photo = one(str(rng.choice(["ordinary", "snapshots", "outdoors"])))
        cover = np.maximum(1 - staging.shape(rng, SIDE, 0.6), np.float32(rng.random() < 0.7))
        return staging.with_object(rng, photo, cover, 1 if camera is PLAIN else 0.6)
    if group == "mood" and rng.random() < 0.55:
        return cv2.transform(
            moods.mood(rng, one(str(rng.choice(["ordinary", "snapshots"])))), np.linalg.inv(camera.matrix)
        ).clip(0)
    sensed = one(group)
    if group != "mood" and rng.random() < 0.15:
        sensed += staging.shape(rng, SIDE, 1.3) * (one(group) - sensed)
    if rng.random() < (0.6 if group == "mood" else 0.3):
        sensed = staging.repainted(rng, sensed)
    if rng.random() < 0.12:
        sensed = staging.with_object(rng, sensed, staging.shape(rng, SIDE), 1 if camera is PLAIN else 0.6)
    return sensed


def _plain_lamp(rng: np.random.Generator, mired: float) -> np.ndarray:
    """In sRGB, a black body's colour lies between that of narrow bands and that which the eye sees."""
    kelvin, share = 1e6 / max(mired, 40), rng.random() ** 2
    narrow = planck(NARROW_BANDS_NM, kelvin) / planck(NARROW_BANDS_NM, 6500.0)
    return narrow ** (1 - share) * blackbody_color(kelvin) ** share * np.exp(rng.normal(0, 0.02, 3))


def _lamp(
    rng: np.random.Generator, sensor: Sensor, camera: Camera, mired: float, setting: float
) -> np.ndarray:
    """A light as the camera balances it. Tubes and LEDs lie off the black-body line."""
    cast = sensor.response(mired) / sensor.response(setting)
    cast *= np.exp(np.array([-0.5, 1, -0.5]) * rng.normal(0, 0.07 if rng.random() < 0.3 else 0.02))
    cast = _plain_lamp(rng, 154 + 0.85 * (mired - setting)) if camera is PLAIN else cast
    return np.float32(cast / (cast @ LUMINANCE))


def _cast(
    rng: np.random.Generator, sensor: Sensor, camera: Camera, kind: int, sensed: np.ndarray
) -> np.ndarray:
    if kind == STRANGE:  # water, a missing infrared filter, or a coloured lamp
        water = (rng.uniform(0.12, 0.6), 1, rng.uniform(0.4, 1.2))
        infrared = (rng.uniform(1.2, 1.9), 1, rng.uniform(1.1, 1.9))
        cast = np.float32([water, infrared, np.exp(rng.normal(0, 0.35, 3))][rng.integers(3)])
        return (cast / (cast @ LUMINANCE)) ** (1.6 if camera is PLAIN else 1)
    if kind == MIXED:
        warm, cool = rng.uniform(240, 400), rng.uniform(90, 190)
        setting = (
            cool + rng.uniform(0.15, 0.5) * (warm - cool)
            if rng.random() < AUTOMATIC
            else rng.uniform(130, 350)
        )
        first, second = (_lamp(rng, sensor, camera, mired, setting) for mired in (warm, cool))
        if camera is PLAIN:
            first, second = first / first.max(), second / second.max()
        return first + staging.second_light(rng, sensed) * (second - first)
    if (draw := rng.random()) < SHORTFALLS:
        cast = _lamp(rng, sensor, camera, 200 + rng.normal(8, 28), 200) * np.exp(rng.normal(0, 0.03, 3))
        return np.float32(cast)
    warm = draw < 0.6 + 0.4 * SHORTFALLS
    mired, setting = (rng.triangular(220, 290, 400), rng.uniform(135, 200))[:: 1 if warm else -1]
    return _lamp(
        rng, sensor, camera, mired, setting if warm else mired + (setting - mired) * rng.uniform(0.45, 1.1)
    )


def _delivered(rng: np.random.Generator, picture: np.ndarray) -> np.ndarray:
    """As 8 bits, with what is left of noise and compression once a frame has been reduced."""
    noise = rng.standard_normal(picture.shape, np.float32) * (2.5 * rng.random() ** 3)
    picture = np.uint8((255 * picture + noise + 0.5).clip(0, 255))
    if rng.random() < 0.3:
        sampling = rng.choice([cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444, cv2.IMWRITE_JPEG_SAMPLING_FACTOR_420])
        options = [cv2.IMWRITE_JPEG_QUALITY, rng.integers(65, 98), cv2.IMWRITE_JPEG_SAMPLING_FACTOR, sampling]
        jpeg = cv2.imencode(".jpg", cv2.cvtColor(picture, cv2.COLOR_RGB2BGR), np.int32(options))[1]
        picture = cv2.cvtColor(cv2.imdecode(jpeg, cv2.IMREAD_COLOR), cv2.COLOR_BGR2RGB)
    return picture


def _exposure(rng: np.random.Generator, *, is_finished: bool) -> float:
    return (
        1.0
        if is_finished and rng.random() < 0.6
        else float(np.exp(rng.normal(0, 0.2) - 1.8 * rng.random() ** 5))
    )


def example(rng: np.random.Generator, groups: dict[str, list[Scene]], sensors: list[Sensor]) -> dict:
    kind = int(rng.choice(5, p=KINDS))
    group = "mood" if kind == MOOD else str(rng.choice(list(GROUPS), p=list(GROUPS.values())))
    sensor, from_raw = sensors[rng.integers(len(sensors))], group in ("thumbnails", "panoramas", "patchwork")
    camera = (
        PLAIN
        if rng.random() < (0.6 if kind == MOOD else 0.1 if from_raw else 0.45)
        else draw_camera(rng, sensor, from_raw=from_raw)
    )
    sensed = _staged(rng, groups, group, camera) * _exposure(
        rng, is_finished=not from_raw and (camera is PLAIN or kind == RIGHT)
    )
    cast = np.ones(3, np.float32) if kind in (RIGHT, MOOD) else _cast(rng, sensor, camera, kind, sensed)
    if kind == RIGHT and from_raw and group != "patchwork":  # a camera's own balance is a little off
        sensed = sensed * np.float32(np.exp(rng.normal(0, 0.015, 3)))
    if kind == STRANGE and rng.random() < 0.6:  # haze, or infrared, washes colours out
        sensed += rng.uniform(0.2, 0.8) * (cv2.blur(sensed @ LUMINANCE, (9, 9))[..., None] - sensed)
    if camera is PLAIN:
        sensed = np.minimum(sensed, 1)
        cast = cast / cast.max() ** (rng.random() < 0.85)
    level = np.broadcast_to(cast, sensed.shape) @ LUMINANCE
    picture, covered = _delivered(rng, camera.render(sensed * cast)), np.zeros((SIDE, SIDE), bool)
    if rng.random() < 0.22:
        picture, covered = staging.with_graphics(rng, picture)
    scored = SCORED, SCORED
    truth = np.uint8(255 * camera.render(sensed[scored] * level[scored][..., None]) + 0.5)
    truth = picture[scored] if kind in (RIGHT, MOOD) else truth
    field = cv2.resize(
        np.float32(np.broadcast_to(cast, sensed.shape)), (FIELD, FIELD), interpolation=cv2.INTER_AREA
    )
    return {
        "picture": picture,
        "truth": truth * ~covered[scored][..., None],  # black is not scored
        "grey": camera.render(field * camera.light_at(0.48) / field.mean(-1, keepdims=True)).astype(
            np.float16
        ),
        "kind": np.int8(kind),
    }
