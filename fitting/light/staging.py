"""Ways to make many scenes of few photos, so that a network learns light and not the photos."""

import cv2
import numpy as np

from realtime.color.transfer import LUMINANCE

# Linear sRGB of what most often fills a frame without being grey: skin, wood, foliage, sky, paint.
COMMON_SURFACES = np.float32(
    [
        [1.0, 0.58, 0.42], [1.0, 0.66, 0.54], [1.0, 0.5, 0.3], [1.0, 0.48, 0.36], [1.0, 0.42, 0.16],
        [0.5, 1.0, 0.2], [0.7, 1.0, 0.25], [0.3, 0.55, 1.0], [0.15, 0.35, 1.0], [1.0, 0.08, 0.05],
    ]
)  # fmt: skip


def grid(side: int) -> tuple[np.ndarray, np.ndarray]:
    """A column of y and a row of x, from -0.5 to 0.5."""
    places = np.linspace(-0.5, 0.5, side, dtype=np.float32)
    return places[:, None], places[None]


def cropped(rng: np.random.Generator, side: int, *images: np.ndarray, mixes: bool) -> list[np.ndarray]:
    """The same part of each image. With `mixes`, pixels are cell averages; without, single samples."""
    height, width = images[0].shape[:2]
    least = 0.6 if height < 200 else 0.35
    zoom = (
        np.ones(2) if rng.random() < 0.3 else (rng.uniform(least, 1.1) * rng.uniform(0.8, 1.2, 2)).clip(0, 1)
    )
    zoom *= (0.5, 0.25) if images[0].dtype.kind == "f" and width == 2 * height else 1  # a panorama
    rows, columns = (zoom * (height, width)).astype(int)
    top, left = rng.integers(height - rows + 1), rng.integers(width - columns + 1)
    shrinks = rows > side and images[0].shape[-1] <= 4  # OpenCV averages no more channels than that
    method = cv2.INTER_NEAREST if not mixes else cv2.INTER_AREA if shrinks else cv2.INTER_LINEAR
    parts = [image[top : top + rows, left : left + columns] for image in images]
    mirrors, turns = rng.random() < 0.5, rng.random() < 0.08
    parts = [cv2.resize(part, (side, side), interpolation=method) for part in parts]
    parts = [part.swapaxes(0, 1).copy() for part in parts] if turns else parts
    return [part[:, ::-1].copy() for part in parts] if mirrors else parts


def smooth_noise(rng: np.random.Generator, side: int, cells: int) -> np.ndarray:
    return cv2.resize(
        np.float32(rng.normal(0, 1, (cells, cells))), (side, side), interpolation=cv2.INTER_CUBIC
    )


def shape(rng: np.random.Generator, side: int, size: float = 1.0) -> np.ndarray:
    """A box or a blob, as side x side x 1 cover."""
    (y, x), (across, down) = grid(side), rng.uniform(-0.45, 0.45, 2).tolist()
    width, height = (size * rng.uniform(0.1, 0.4, 2)).tolist()
    x, y = abs(x - across) / width, abs(y - down) / height
    inside = np.maximum(x, y) if rng.random() < 0.5 else np.hypot(x, y) + 0.15 * smooth_noise(rng, side, 5)
    return np.float32(inside < 1)[..., None]


def surface_color(rng: np.random.Generator) -> np.ndarray:
    color = np.exp(rng.normal(0, 0.8, 3)) if rng.random() < 0.3 else rng.choice(COMMON_SURFACES)
    color = (color * np.exp(rng.normal(0, 0.07, 3))) ** rng.uniform(0.4, 1.1)
    return np.float32(color / color.max())


def with_object(
    rng: np.random.Generator, light: np.ndarray, cover: np.ndarray, vivid: float = 1.0
) -> np.ndarray:
    """Cover part of a linear picture with one coloured surface, shaded like the picture upside down."""
    grey = (light @ LUMINANCE)[::-1, :, None]
    shading = (grey / (grey.mean() + 1e-6) + 0.05) ** rng.uniform(0.05, 0.8)
    level = float(np.percentile(grey[::4, ::4], 85)) * rng.uniform(0.4, 1.4)
    return light + cover * (surface_color(rng) ** vivid * level * shading - light)


def repainted(rng: np.random.Generator, light: np.ndarray) -> np.ndarray:
    """Change the hue and saturation of coloured things. Grey stays grey, so the light stays what it was."""
    turn = rng.normal(0, 0.2) if rng.random() < 0.8 else rng.uniform(-np.pi, np.pi)
    rotation = cv2.Rodrigues(np.full(3, turn / 3**0.5))[0]
    matrix = 1 / 3 + np.exp(rng.normal(0, 0.3)) * (rotation - 1 / 3)
    return np.maximum(cv2.transform(np.sqrt(light), matrix), 0) ** 2


def patchwork(rng: np.random.Generator, side: int, backdrop: np.ndarray) -> np.ndarray:
    """Flat things in many colours and some greys, as on shelves, posters and desks, in linear light."""
    fine, greys = 2 * side, rng.uniform(0.05, 0.4)
    plain = np.full_like(backdrop, rng.uniform(0.02, 0.8)) * surface_color(rng) ** (rng.random() ** 3)
    picture = cv2.resize(backdrop if rng.random() < 0.4 else plain, (fine, fine))
    count, spread = int(rng.integers(8, 60)), rng.uniform(0.3, 0.55)
    size = fine * spread / count**0.5
    for x, y in fine * (0.5 + rng.uniform(-spread, spread, (count, 2))):
        color = np.ones(3) if rng.random() < greys else np.exp(rng.normal(0, rng.uniform(0.4, 1.3), 3))
        color = color / color.max() * rng.uniform(0.15, 0.95) ** 2
        half = size * rng.uniform(0.4, 1.2, 2)
        corners = np.int32(np.add((x, y), [-half, half])).tolist()
        cv2.rectangle(picture, *corners, color.tolist(), -1)
    turn = cv2.getRotationMatrix2D((side, side), rng.normal(0, 8), 1)
    picture = cv2.warpAffine(picture, turn, (fine, fine), borderMode=cv2.BORDER_REFLECT)
    shading = np.exp(rng.uniform(0, 0.25) * smooth_noise(rng, side, 3))[..., None]
    return cv2.resize(picture, (side, side), interpolation=cv2.INTER_AREA) * shading


def second_light(rng: np.random.Generator, light: np.ndarray) -> np.ndarray:
    """Its share at each pixel. Besides falling off across the picture, it favours the lit or the shaded."""
    side = len(light)
    (y, x), angle = grid(side), rng.choice([0, np.pi]) + rng.normal(0, 0.4 if rng.random() < 0.65 else 3)
    along = x * float(np.cos(angle)) + y * float(np.sin(angle))
    if rng.random() < 0.35:
        return (0.5 + rng.normal(0, 0.06) + along * rng.uniform(0.85, 1.4)).clip(0, 1)[..., None]
    level = cv2.GaussianBlur(np.log(light @ LUMINANCE + 0.01), (0, 0), side * rng.uniform(0.01, 0.05))
    odds = along * rng.uniform(0, 5) + rng.normal(0, 0.7) + (level - level.mean()) * rng.normal(0, 0.6)
    odds += smooth_noise(rng, side, int(rng.integers(3, 6))) * rng.uniform(0.2, 0.9)
    return (1 / (1 + np.exp(-odds)))[..., None]


def with_graphics(rng: np.random.Generator, picture: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Burn text, a logo or bars into an 8-bit picture, after its camera. Also gives what was covered."""
    side, kind = len(picture), rng.random()
    cover = np.zeros((4 * side, 4 * side), np.uint8)
    inks = [np.full(3, 255), np.full(3, rng.uniform(170, 255)), 255 * surface_color(rng) ** 1.5, np.zeros(3)]
    ink = inks[rng.choice(4, p=[0.35, 0.25, 0.3, 0.1] if kind < 0.75 else [0.1, 0.1, 0.05, 0.75])]
    if kind < 0.6:
        for _ in range(rng.integers(1, 3)):
            text = "".join(rng.choice(list("0123456789:- ACDEMNORT"), rng.integers(5, 28)))
            down = rng.uniform(0.04, 0.12) if rng.random() < 0.5 else rng.uniform(0.8, 0.98)
            place = int(side * rng.uniform(0, 1.6)), int(4 * side * down)
            cv2.putText(cover, text, place, 0, side * rng.uniform(0.004, 0.011), 255, int(rng.integers(1, 5)))
    elif kind < 0.75:
        cover = np.uint8(255 * shape(rng, 4 * side, 0.3)[..., 0])
    else:
        bar = int(4 * side * rng.uniform(0.04, 0.3))
        cover[-bar:] = 255
        cover[:bar] = 255 * (rng.random() < 0.7)
        cover = cover.T.copy() if rng.random() < 0.4 else cover
    share = cv2.resize(cover, (side, side), interpolation=cv2.INTER_AREA)[..., None] / np.float32(255)
    return np.uint8(picture + share * (ink - picture) + 0.5), share[..., 0] > 0
