"""The suites of benchmarks/score.py for the light on people."""

import csv
import zlib
from pathlib import Path

import cv2
import numpy as np

from benchmarks.exposure_suites import lit_faces
from benchmarks.scoring import Factory, Figures, decode, encode, lab, read

# The portraits are posed alike. The head alone is relit, since the white shirt would give the light away.
CHEEKS, SHIRT, HEAD = np.s_[320:380, 250:390], np.s_[590:, 150:200], np.s_[40:470, 90:550]
DARK_SKIN = 48  # L* of the cheeks
SKIN_HUES = 28, 65  # degrees in CIELAB
SCREENS = np.array([(0.7, 0.9, 1.4), (0.8, 1.1, 0.85), (1.05, 0.88, 1.25), (1.2, 0.97, 0.62)])


def _outline(portrait: np.ndarray) -> np.ndarray:
    """The largest thing that is darker than the plain backdrop, or of another colour."""
    gaps = lab(cv2.GaussianBlur(portrait, (0, 0), 1))
    gaps -= np.median(gaps[:300, :60], (0, 1))
    differs = np.uint8((gaps[..., 0] < -12) | (np.hypot(gaps[..., 1], gaps[..., 2]) > 6))
    shapes, _ = cv2.findContours(
        cv2.morphologyEx(differs, cv2.MORPH_CLOSE, np.ones((7, 7))),
        cv2.RETR_EXTERNAL,
        cv2.CHAIN_APPROX_SIMPLE,
    )
    inside = cv2.fillPoly(np.zeros(differs.shape, np.float32), [max(shapes, key=cv2.contourArea)], 1)
    return cv2.GaussianBlur(inside, (0, 0), 1.5)[..., None]


def skin(make: Factory, data: Path) -> Figures:
    """In CIELAB, for dark skin and the rest: the worst change in good light, and the mean error after poor
    light.
    """
    groups: dict[str, list] = {"dark": [], "other": []}
    for number, path in enumerate(sorted(data.glob("portraits/*.jpg"))):
        truth = read(path)
        gain, cover = (
            2 ** np.random.default_rng(zlib.crc32(path.stem.encode())).uniform(-2.8, -1.5),
            _outline(truth),
        )
        errors = []
        for light in (1, gain, 1 + cover * (gain - 1), 1 + cover * (SCREENS[number % 4] - 1)):
            shown = encode(decode(truth) * light)
            shown[HEAD] = make("webcam", "srgb")(shown[HEAD].copy(), 0.0)
            errors.append((lab(shown) - lab(truth))[CHEEKS].mean((0, 1)))
        whole = lab(make("webcam", "srgb")(truth, 0.0)) - lab(truth)
        changes = np.abs([errors[0], whole[CHEEKS].mean((0, 1)), whole[SHIRT].mean((0, 1))])
        row = (
            changes[:, 0].max(),
            np.hypot(*changes.T[1:]).max(),
            abs(errors[1][0]),
            abs(errors[2][0]),
            np.hypot(*errors[3][1:]),
        )
        groups["dark" if np.median(lab(truth)[CHEEKS][..., 0]) < DARK_SKIN else "other"].append(row)
    for column, name in enumerate(("lightened", "tinted", "dim", "backlit", "screen_lit")):
        for group, rows in groups.items():
            yield f"{name}_{group}", (np.max if column < 2 else np.mean)(np.array(rows)[:, column])


def calls(make: Factory, data: Path) -> Figures:
    """In real calls: the percent of faces left outside skin's usual hues, which any tint could lower, and
    the chroma added to pale greys in the worst tenth. Then ΔE to well-lit portraits.
    """
    added, hues = [], []
    for row in csv.DictReader((data / "calls/faces.csv").read_text().splitlines()):
        image = read(data / "calls" / f"{row['name']}.jpg")
        before, after = lab(image), lab(make("webcam", "srgb")(image, 0.0))
        had, has = (np.hypot(each[..., 1], each[..., 2]) for each in (before, after))
        is_grey = (had < 7) & (before[..., 0] > 45)
        face = slice(int(row["top"]), int(row["bottom"])), slice(int(row["left"]), int(row["right"]))
        is_grey[face] = False
        hues.append(np.angle(complex(*np.median(after[face], (0, 1))[1:]), deg=True))
        added.append(np.quantile((has - had)[is_grey], 0.9) if is_grey.mean() > 0.03 else 0)
    yield "odd_skin", 100 * np.mean(np.clip(hues, *SKIN_HUES) != hues)
    yield "tint_on_greys", np.sort(added)[-len(added) // 10 :].mean()
    changes = (lab(make("webcam", "srgb")(each, 0.0)) - lab(each) for each in lit_faces(data))
    yield "change_to_lit_faces", np.mean([np.linalg.norm(each, axis=-1).mean() for each in changes])


SUITES = skin, calls
