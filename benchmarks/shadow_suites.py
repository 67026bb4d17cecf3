"""The suites of benchmarks/score.py for shadows."""

from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from benchmarks.scoring import Factory, Figures, lab, labelled, partner, photo
from benchmarks.splits import scored_files


def masked_shadows(folder: Path) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Only the photos that no network was fitted on."""
    for path in scored_files(folder.parents[1], f"shadows/{folder.name}/shadow/*"):
        image = photo(path)
        mask = partner(folder / "mask", path.stem, image)[..., 0] > 127
        if all(band.any() for band in bands(mask)):
            yield image, mask


def bands(mask: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Strips just inside and just outside the shadow's edge, and the clearly lit area."""
    unit = max(mask.shape) / 100
    inside, outside = (cv2.distanceTransform(np.uint8(m), cv2.DIST_L2, 3) / unit for m in (mask, ~mask))
    return (inside > 0.5) & (inside < 3), (outside > 1) & (outside < 3), outside > 2


def shadows(make: Factory, data: Path) -> Figures:
    """Balanced error rate of the mask, in percent, averaged over the images."""
    for folder in sorted(data.glob("shadows/*")):
        rates = []
        for image, truth in masked_shadows(folder):
            found = np.atleast_3d(make("shadow-mask", "srgb")(image, 0.0))[..., 0] > 127
            rates.append(50 * ((~found)[truth].mean() + found[~truth].mean()))
        if rates:
            yield folder.name, np.mean(rates)


def invariant(make: Factory, data: Path) -> Figures:
    """The step left across shadow edges, in standard deviations of the picture; flat output counts 3."""
    steps = []
    for folder in sorted(data.glob("shadows/*")):
        for image, truth in masked_shadows(folder):
            gray = np.atleast_3d(make("invariant", "srgb")(image, 0.0)).mean(-1)
            gray = cv2.GaussianBlur(gray, (0, 0), max(gray.shape) / 300)  # noise must not hide a step
            dark, lit, _ = bands(truth)
            steps.append(abs(gray[dark].mean() - gray[lit].mean()) / gray.std() if gray.std() > 1 else 3)
    yield "edge_step", np.mean(steps)


def _near(marks: np.ndarray) -> np.ndarray:
    return cv2.distanceTransform(np.uint8(~marks), cv2.DIST_L2, 3) < 0.015 * max(marks.shape)


def edges(make: Factory, data: Path) -> Figures:
    """100 less the F-score, in percent, of marked edges against shadows' outlines, to 1.5% of the picture."""
    scores = []
    for folder in sorted(data.glob("shadows/*")):
        for image, truth in masked_shadows(folder):
            found = np.atleast_3d(make("shadow-edges", "srgb")(image, 0.0))[..., 0] > 127
            outline = cv2.morphologyEx(np.uint8(truth), cv2.MORPH_GRADIENT, np.ones((3, 3))) > 0
            precision, recall = (
                _near(outline)[found].mean() if found.any() else 0,
                _near(found)[outline].mean(),
            )
            scores.append(2 * precision * recall / max(precision + recall, 1e-9))
    yield "missed", 100 - 100 * np.mean(scores)


def _step_and_harm(make: Factory, data: Path, preset: str) -> Figures:
    steps, harms = [], []
    for folder in sorted(data.glob("shadows/*")):
        for image, truth in masked_shadows(folder):
            result = lab(make(preset, "srgb")(image, 0.0))
            dark, lit, away = bands(truth)
            steps.append(np.linalg.norm(result[dark].mean(0) - result[lit].mean(0)))
            harms.append(np.linalg.norm(result - lab(image), axis=-1)[away].mean())
    yield "edge_step", np.mean(steps)
    yield "harm_to_lit", np.mean(harms)


def poisson(make: Factory, data: Path) -> Figures:
    """The first two figures of `removal`, for Lu's reintegration."""
    return _step_and_harm(make, data, "shadow-free-poisson")


def removal(make: Factory, data: Path) -> Figures:
    """In CIELAB: the step left across shadow edges, harm to lit areas, error against shadow-free photos."""
    yield from _step_and_harm(make, data, "shadow-free")
    errors: dict[str, list[float]] = {"error_in_shadow": [], "error_on_faces": []}
    for path in scored_files(data, "shadow_pairs/*/shadow/*"):
        image = photo(path)
        free = partner(path.parents[1] / "free", path.stem, image)
        ratio = cv2.GaussianBlur(image.mean(-1), (0, 0), 3) / cv2.GaussianBlur(free.mean(-1) + 1, (0, 0), 3)
        lit = ratio > 0.85 * np.percentile(ratio, 80)
        free = np.uint8((free * (image[lit].mean(0) / free[lit].mean(0))).clip(0, 255))  # match the exposures
        # The pairs are about 2 pixels apart.
        difference = cv2.blur(lab(make("shadow-free", "srgb")(image, 0.0)) - lab(free), (5, 5))
        kind = "error_on_faces" if path.parents[1].name == "faces" else "error_in_shadow"
        errors[kind].append(np.abs(difference).sum(-1)[~lit].mean())
    yield from ((name, np.mean(values)) for name, values in errors.items() if values)


def things(make: Factory, data: Path) -> Figures:
    """The percentage of people and vehicles with a fifth lifted 8 in lightness past their surroundings."""
    for folder in sorted(data.glob("things/*/")):
        faded = []
        for image, label in labelled(folder):
            lift = (lab(make("shadow-free", "srgb")(image, 0.0)) - lab(image))[..., 0]
            count, parts = cv2.connectedComponents(np.uint8(label == 255))
            for thing in (parts == part for part in range(1, count)):
                around = (cv2.dilate(np.uint8(thing), np.ones((25, 25))) > 0) & (label != 255)
                if thing.mean() > 0.002 and around.any():
                    faded.append(np.percentile(lift[thing], 80) - np.median(lift[around]) > 8)
        yield folder.name, 100 * np.mean(faded)


def traffic(make: Factory, data: Path) -> Figures:
    """A fixed camera on a motorway: percent of shadow left, CIELAB change to cars, flicker on the road."""
    frames, labels = map(np.array, zip(*labelled(data / "traffic"), strict=True))
    step = make("shadow-free", "srgb")
    before = np.array([lab(frame) for frame in frames])
    after = np.array([lab(step(frame, index / 14)) for index, frame in enumerate(frames)])
    road = np.nanpercentile(np.where(labels[..., None] == 0, before, np.nan), 65, axis=0)
    shadow = (labels == 0) & (before[..., 0] < 0.7 * road[..., 0])
    left, whole = (np.linalg.norm(each - road, axis=-1)[shadow].sum() for each in (after, before))
    yield "shadow_left", 100 * left / whole
    yield "change_to_cars", np.linalg.norm(after - before, axis=-1)[labels == 255].mean()
    clear = (labels == 0) & (np.abs(before - road)[..., 0] < 5)
    yield "flicker", np.abs(np.diff((after - before)[..., 0], axis=0))[clear[1:] & clear[:-1]].mean()


SUITES = invariant, shadows, edges, poisson, removal, things, traffic
