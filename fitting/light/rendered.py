"""Examples for sRGB input: photos and renders through a simulated camera, balanced rightly and wrongly."""

import cv2
import numpy as np

from fitting.light import moods, staging
from fitting.light.cameras import PLAIN, Camera, Sensor, draw_camera
from fitting.light.lighting import SETTINGS, Lighting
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
PRESETS = 133, 154, 182, 190, 260, 320, 350  # of cameras' white balance, in mireds
SHORTFALLS = 0.2  # of casts: automatic balance fell short
WEBCAMS = 0.2  # of casts: it left green or cyan, or was misled by a large coloured thing
GROUPS = {"ordinary": 0.17, "snapshots": 0.125, "outdoors": 0.07, "portraits": 0.02, "thumbnails": 0.17}
GROUPS |= {"panoramas": 0.035, "patchwork": 0.05, "room": 0.24, "call": 0.08, "yard": 0.04}
MIXED_GROUPS = {name: share * (2 if name in ("room", "call") else 1) for name, share in GROUPS.items()}
MOOD_GROUPS = {"mood": 0.91, "yard": 0.06, "room": 0.03}


def _one_of(rng: np.random.Generator, groups: dict[str, list], shares: dict[str, float]) -> str:
    names = [name for name in shares if name in groups or name == "patchwork"]
    chances = np.array([shares[name] for name in names])
    return str(rng.choice(names, p=chances / chances.sum()))


def _metered(
    rng: np.random.Generator, camera: Camera, pixels: np.ndarray, percentile: float = 97
) -> np.ndarray:
    exposure = camera.light_at(rng.uniform(0.65, 1.05)) * (1 if camera is PLAIN else 0.9)
    return pixels * np.float32(exposure / (np.percentile(pixels[::4, ::4].max(-1), percentile) + 1e-9))


def _sensed(rng: np.random.Generator, scene: Scene, camera: Camera) -> np.ndarray:
    (pixels,) = staging.cropped(rng, SIDE, scene.pixels, mixes=True)
    if pixels.dtype == np.uint8:
        return camera.sense(pixels, rng.uniform(1, 2.5))
    if scene.light is None:  # a panorama
        pixels = cv2.transform(pixels, np.linalg.inv(camera.matrix)).clip(0)
    else:  # a raw thumbnail, whose burnt-out parts turn pink when it is balanced
        burnt = (pixels[..., 1:2] * np.float32(scene.light[1] / 65535) - 0.85).clip(0, 0.1) * 10
        pixels = pixels + burnt * (pixels[..., 1:2] - pixels)
        pixels = cv2.transform(pixels, 1.6 * np.eye(3) - 0.2).clip(0) if camera is PLAIN else pixels
    return _metered(rng, camera, pixels)


def _staged(rng: np.random.Generator, groups: dict[str, list], group: str, camera: Camera) -> np.ndarray:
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
            moods.mood(rng, one(str(rng.choice(["ordinary", "outdoors"])))), np.linalg.inv(camera.matrix)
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


def _left_by_a_webcam(rng: np.random.Generator, sensed: np.ndarray) -> np.ndarray:
    if rng.random() < 0.5:  # toward a grey world
        mean = np.log(np.minimum(sensed, 1).mean((0, 1)) + 1e-4)
        cast = np.exp(-rng.uniform(0.4, 1) * (mean - mean.mean()).clip(-0.3, 0.3))
    else:  # tubes and LEDs are greener than its presets allow for
        warmth, green = rng.normal(-0.03, 0.07), rng.normal(0.09, 0.06)
        cast = np.exp([warmth, green, -warmth])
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
    if rng.random() < WEBCAMS:
        return _left_by_a_webcam(rng, sensed) ** (1.5 if camera is PLAIN else 1)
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


def _lit(
    rng: np.random.Generator, lighting: Lighting, sensor: Sensor, camera: Camera, kind: int
) -> tuple[np.ndarray, np.ndarray | None]:
    """A render as it should look; and if its own lights give it a cast, that."""
    to_sensor, cast = np.linalg.inv(camera.matrix), None
    if kind == MOOD:
        sensed = lighting.seen(to_sensor, (lighting.in_a_mood() @ to_sensor.T).clip(0.01))
        return _metered(rng, camera, sensed, 99) * np.float32(rng.uniform(0.3, 1)), None
    (lighting.by_both if kind == MIXED and not lighting.is_outdoors else lighting.usually)()
    mireds = lighting.mireds()
    middle = lighting.shares() @ mireds
    if kind == MIXED:
        setting = (
            middle + rng.normal(-15, 25) if rng.random() < 0.35 else rng.choice(PRESETS) + rng.normal(0, 10)
        )
        sensed, cast = lighting.split(
            to_sensor, np.array([_lamp(rng, sensor, camera, each, setting) for each in mireds])
        )
    else:  # lights that differ only a little are part of a right picture
        mireds = middle + (mireds - middle) * rng.uniform(0, 1 if lighting.is_outdoors else 0.2)
        colors = np.array([sensor.response(each) / sensor.response(middle) for each in mireds])
        colors[-1] = _lamp(rng, sensor, camera, rng.normal(190, 50), 200)
        sensed = lighting.seen(to_sensor, colors)
    return _metered(rng, camera, sensed, rng.uniform(86, 99)), cast


def _moved(rng: np.random.Generator, *images: np.ndarray) -> list[np.ndarray]:
    """As a hand-held camera might see it a moment later, in a mirror."""
    view = cv2.getRotationMatrix2D((SIDE / 2, SIDE / 2), rng.normal(0, 1.5), rng.uniform(1, 1.08))
    view[:, 2] += rng.normal(0, 2, 2)
    return [
        cv2.flip(cv2.warpAffine(each, view, (SIDE, SIDE), borderMode=cv2.BORDER_REFLECT), 1)
        for each in images
    ]


def example(
    rng: np.random.Generator, groups: dict[str, list], sensors: list[Sensor], *, is_twin: bool = False
) -> dict:
    """From the same `rng`, a twin has the same scene, light and camera, and a slightly different view."""
    kind = int(rng.choice(5, p=KINDS))
    group = _one_of(rng, groups, {MOOD: MOOD_GROUPS, MIXED: MIXED_GROUPS}.get(kind, GROUPS))
    sensor = sensors[rng.integers(len(sensors))]
    from_raw = group in ("thumbnails", "panoramas", "patchwork", *SETTINGS)
    is_plain = rng.random() < (0.1 if from_raw else 0.6 if kind == MOOD else 0.45)
    camera = PLAIN if is_plain else draw_camera(rng, sensor, from_raw=from_raw)
    if group in SETTINGS:
        render = groups[group][rng.integers(len(groups[group]))]
        sensed, cast = _lit(rng, Lighting(rng, render, SIDE), sensor, camera, kind)
    else:
        sensed, cast = _staged(rng, groups, group, camera), None
    sensed = sensed * _exposure(rng, is_finished=not from_raw and (camera is PLAIN or kind == RIGHT))
    if cast is None:
        cast = np.ones(3, np.float32) if kind in (RIGHT, MOOD) else _cast(rng, sensor, camera, kind, sensed)
    if kind == RIGHT and from_raw and group != "patchwork":  # a camera's own balance is a little off
        sensed = sensed * np.float32(np.exp(rng.normal(0, 0.015, 3)))
    if kind == STRANGE and rng.random() < 0.6:  # haze, or infrared, washes colours out
        sensed += rng.uniform(0.2, 0.8) * (cv2.blur(sensed @ LUMINANCE, (9, 9))[..., None] - sensed)
    if camera is PLAIN:
        sensed = np.minimum(sensed, 1)
        cast = cast / np.quantile(cast.max(-1), 0.9) ** (rng.random() < 0.85)
    cast = np.float32(np.broadcast_to(cast, sensed.shape))
    sensed, cast = _moved(rng.spawn(1)[0], np.float32(sensed), cast) if is_twin else (sensed, cast)
    level = cast @ LUMINANCE
    picture, covered = _delivered(rng, camera.render(sensed * cast)), np.zeros((SIDE, SIDE), bool)
    if rng.random() < 0.22:
        picture, covered = staging.with_graphics(rng, picture)
    scored = SCORED, SCORED
    truth = np.uint8(255 * camera.render(sensed[scored] * level[scored][..., None]) + 0.5)
    truth = picture[scored] if kind in (RIGHT, MOOD) else truth
    field = cv2.resize(cast, (FIELD, FIELD), interpolation=cv2.INTER_AREA)
    return {
        "picture": picture,
        "truth": truth * ~covered[scored][..., None],  # black is not scored
        "grey": camera.render(field * camera.light_at(0.48) / field.mean(-1, keepdims=True)).astype(
            np.float16
        ),
        "kind": np.int8(kind),
        "is_render": np.int8(group in SETTINGS),
    }
