"""The suites of benchmarks/score.py for exposure, and for people at a webcam."""

import csv
from pathlib import Path

import cv2
import numpy as np

from benchmarks.held_out import is_held_out
from benchmarks.scoring import Factory, Figures, decode, encode, lab, labelled, photo, read


def _lit_faces(data: Path) -> list[np.ndarray]:
    return [photo(path, 384) for path in sorted(data.glob("everyday/faces/*"))]


def exposure(make: Factory, data: Path) -> Figures:
    """Mean error in CIELAB lightness, in unseen photos as they were taken and darkened by simulation."""

    def error(truth: np.ndarray, light: np.ndarray | float, where: np.ndarray | slice = slice(None)) -> float:
        result = make("exposure", "srgb")(encode(decode(truth) * light), 0.0)
        return np.abs(lab(result) - lab(truth))[..., 0][where].mean()

    def side_light(width: int, index: int) -> np.ndarray:
        return np.geomspace(1, 1 / 10, width)[:: 1 if index % 2 else -1, None]

    paths = sorted(data.glob("everyday/ordinary/*"))
    photos = [photo(path, 384) for path in paths if is_held_out("ordinary", path.stem)]
    yield "none", np.mean([error(image, 1.0) for image in photos])
    yield "worst_lit_face", max(error(image, 1.0) for image in _lit_faces(data))
    yield "dim", np.mean([error(image, (1 / 4, 1 / 8)[index % 2]) for index, image in enumerate(photos)])
    yield (
        "side_lit",
        np.mean([error(image, side_light(image.shape[1], index)) for index, image in enumerate(photos)]),
    )
    backlit = []
    for image, label in labelled(data / "things/snapshots"):
        if (subject := label == 255).mean() > 0.08:
            shade = 1 - 0.85 * cv2.GaussianBlur(np.float32(subject), (0, 0), 2)
            backlit.append(error(image, shade[..., None], subject))
    yield "backlit", np.mean(backlit)


def calls(make: Factory, data: Path) -> Figures:
    """Percent of faces in real calls with a CIELAB hue outside 28-65, and the change to lit portraits."""
    odd = []
    for row in csv.DictReader((data / "calls/faces.csv").read_text().splitlines()):
        result = lab(make("webcam", "srgb")(read(data / "calls" / f"{row['name']}.jpg"), 0.0))
        top, bottom, left, right = (int(row[side]) for side in ("top", "bottom", "left", "right"))
        _, a, b = np.median(result[top:bottom, left:right], (0, 1))
        odd.append(not 28 <= np.degrees(np.arctan2(b, a)) <= 65)
    yield "odd_skin", 100 * np.mean(odd)
    changes = (lab(make("webcam", "srgb")(each, 0.0)) - lab(each) for each in _lit_faces(data))
    yield "change_to_lit_faces", np.mean([np.linalg.norm(each, axis=-1).mean() for each in changes])


SUITES = exposure, calls
