"""Well-lit faces, put under other lights and through simulated cameras."""

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from benchmarks.splits import Part, files_of
from fitting.light.cameras import PLAIN, Sensor, draw_camera
from fitting.photos import read
from realtime.color.transfer import LUMINANCE, decode
from realtime.methods.balance.axes import AXES
from realtime.methods.people.faces import CROP, SIDE, Box, find_faces
from realtime.methods.scene.network import find_maps, picture_shape

_DOWN, _ACROSS = np.meshgrid(*[np.linspace(-1, 1, SIDE, dtype=np.float32)] * 2, indexing="ij")


@dataclass(frozen=True, eq=False)
class Portrait:
    image: np.ndarray
    box: Box
    is_evenly_lit: bool


def _faces_in(image: np.ndarray) -> list[Box]:
    small = cv2.resize(image, picture_shape(image.shape)[::-1], interpolation=cv2.INTER_AREA)
    return find_faces(find_maps(small / np.float32(255)).faces)


def load_portraits(data: Path, part: Part, most: int) -> list[Portrait]:
    """Each is framed by the product's own finder, as it will be in use."""
    portraits = []
    for path in files_of(data, "faces/*/*.jpg", part)[-most:]:
        image = read(path)
        if path.parent.name == "fairface":  # cropped too tightly for the finder
            image = cv2.resize(image, (144, 144), interpolation=cv2.INTER_AREA)
            image = cv2.copyMakeBorder(image, *[48] * 4, cv2.BORDER_REPLICATE)
        boxes = _faces_in(image)
        if boxes and boxes[0].area > (0.1 if path.parent.name == "fairface" else 0.02):
            portraits.append(Portrait(image, boxes[0], path.parent.name == "synthetic"))
    return portraits


def load_faceless(data: Path) -> list[np.ndarray]:
    photos = map(read, files_of(data, "more_photos/*.jpg", "fit") + files_of(data, "cutouts/img/*", "fit"))
    return [image for image in photos if not _faces_in(image)]


def _crop(random: np.random.Generator, image: np.ndarray, box: Box) -> np.ndarray:
    """A little misplaced, tilted and turned."""
    height, width = image.shape[:2]
    side = CROP * np.sqrt(box.area * height * width) * np.exp(random.normal(0, 0.09))
    centre = np.array([box.x * width, box.y * height]) + random.normal(0, 0.04 * side, 2)
    tilt, turn = random.normal(0, 0.16), random.normal(0, 0.1)
    axes = np.array([[np.cos(tilt), np.sin(tilt)], [-np.sin(tilt), np.cos(tilt)]])
    square = np.float32([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    corners = square * np.c_[np.full(4, random.choice([-1, 1])), 1 + turn * square[:, 0]]
    view = cv2.getPerspectiveTransform(
        np.float32(centre + corners @ axes * side / 2), (square + 1) * (SIDE / 2)
    )
    return cv2.warpPerspective(image, view, (SIDE, SIDE), borderMode=cv2.BORDER_REPLICATE)


def _dress(random: np.random.Generator, crop: np.ndarray) -> np.ndarray:
    """With glasses, a mask, or something else in the way."""
    kind = random.choice(["none", "glasses", "mask", "thing"], p=[0.76, 0.1, 0.06, 0.08])
    color = (random.uniform(20, 235) * random.uniform(0.75, 1.08, 3)).tolist()
    drawn, x, y = crop.copy(), *(random.normal((0.5, 0.3), 0.03) * SIDE)
    if kind == "glasses":
        lens, is_dark = np.int32(random.uniform((0.13, 0.07), (0.18, 0.13)) * SIDE), random.random() < 0.3
        for centre in (x - 0.2 * SIDE, x + 0.2 * SIDE):
            place = (int(centre), int(y)), tuple(lens.tolist()), 0, 0, 360
            cv2.ellipse(drawn, *place, (20, 20, 22), -1 if is_dark else 2, cv2.LINE_AA)
            if random.random() < 0.4:  # a screen's reflection
                glint = np.int32(random.normal((centre, y), 3))
                cv2.rectangle(drawn, (glint - 3).tolist(), (glint + 2).tolist(), (170, 200, 240), -1)
    elif kind == "mask":
        cv2.ellipse(drawn, (int(x), int(y + 0.48 * SIDE)), (SIDE // 2, SIDE // 3), 0, 0, 360, color, -1)
    elif kind == "thing":
        centre = np.int32(random.uniform(0, SIDE, 2)).tolist()
        cv2.ellipse(drawn, centre, (SIDE // 3, SIDE // 7), random.uniform(0, 180), 0, 360, color, -1)
    return drawn


def _shading(random: np.random.Generator) -> np.ndarray:
    """Light from one side. That is how the face is lit, and no lack of light."""
    turn = random.uniform(0, 2 * np.pi)
    along = np.tanh((_ACROSS * np.cos(turn) + _DOWN * np.sin(turn)) * random.uniform(1, 5))
    shade = np.exp(along * random.uniform(0, 0.8) * (random.random() < 0.3))
    return (shade / shade.mean())[..., None].astype(np.float32)


def _against_any_room(random: np.random.Generator, light: np.ndarray) -> np.ndarray:
    """A face that is darker than its wall may be backlit, so the wall must not tell the skin's tone."""
    width, height = random.uniform((0.8, 1.1), (1.05, 1.5))
    outside = np.float32(((_ACROSS / width) ** 2 + (_DOWN / height) ** 2 - 1) * 8).clip(0, 1)[..., None]
    wall = light if random.random() < 0.4 else light.mean()
    wall = wall * np.float32(np.exp(random.uniform(-2, 3) + random.normal(0, 0.2, 3)))
    return light + outside * (wall - light)


def draw_chances(portraits: list[Portrait]) -> np.ndarray:
    """The darkest and palest skin are drawn more often, or the network would take them for poor light."""
    random = np.random.default_rng(0)
    middles = (decode(_crop(random, each.image, each.box))[24:72, 24:72] for each in portraits)
    levels = np.log([each.mean() for each in middles])
    chances = np.exp(-(((levels[:, None] - levels) / 0.2) ** 2)).sum(1) ** -0.6
    chances *= [3 if each.is_evenly_lit else 1 for each in portraits]
    return chances / chances.sum()


def _recorded(random: np.random.Generator, picture: np.ndarray) -> np.ndarray:
    """Small, noisy and compressed, as a webcam leaves it."""
    side = SIDE if random.random() < 0.55 else int(np.exp(random.uniform(np.log(18), np.log(SIDE))))
    small = cv2.resize(picture, (side, side), interpolation=cv2.INTER_AREA) * 255
    if random.random() < 0.4:
        small += random.standard_normal(small.shape, np.float32) * random.uniform(0, 4)
    small = np.uint8(small.clip(0, 255) + 0.5)
    if random.random() < 0.35:
        quality = cv2.IMWRITE_JPEG_QUALITY, int(random.integers(45, 95))
        small = cv2.imdecode(cv2.imencode(".jpg", small[..., ::-1], quality)[1], cv2.IMREAD_COLOR)[..., ::-1]
    return cv2.resize(small / np.float32(255), (SIDE, SIDE))


def example(
    random: np.random.Generator, image: np.ndarray, box: Box, sensors: list[Sensor]
) -> tuple[np.ndarray, np.ndarray, bool]:
    """A crop in poor light, the same in good light, and whether the first has colour."""
    sensor = sensors[random.integers(len(sensors))]
    camera = PLAIN if random.random() < 0.4 else draw_camera(random, sensor, from_raw=False)
    good = camera.sense(_dress(random, _crop(random, image, box)), 1.5) * _shading(random)
    stops = random.uniform(-4, 0.7) if random.random() < 0.6 else 0.0
    cast = np.exp(AXES @ random.normal(0, (0.25, 0.09))) if random.random() < 0.5 else np.ones(3)
    poor = good * np.float32(2**stops * cast)
    if random.random() < 0.7:
        poor = _against_any_room(random, poor)
    if random.random() < 0.15:  # a bright window veils the lens
        poor += np.float32(poor.mean() * random.uniform(0.05, 0.8) * random.uniform(0.85, 1.15, 3))
    picture, has_color = _recorded(random, camera.render(poor)), random.random() > 0.06
    if not has_color:
        picture = np.repeat((picture @ LUMINANCE)[..., None], 3, -1)
    return picture, camera.render(good), has_color


def anywhere(random: np.random.Generator) -> Box:
    return Box(*random.uniform(0.15, 0.85, 2), np.exp(random.uniform(np.log(0.005), np.log(0.12))))
