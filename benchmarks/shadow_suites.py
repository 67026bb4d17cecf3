"""The suites of benchmarks/score.py for shadows."""

from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np

from benchmarks.scoring import Factory, Figures, lab, read


def masked_shadows(folder: Path) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for path in sorted(folder.glob("shadow/*")):
        image = read(path)
        mask = read(next(folder.glob(f"mask/{path.stem}.*")))[..., 0]
        yield image, cv2.resize(mask, image.shape[1::-1]) > 127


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


def removal(make: Factory, data: Path) -> Figures:
    """In CIELAB: the step left across shadow edges, harm to lit areas, error against shadow-free photos."""
    steps, harms, errors = [], [], []
    for folder in sorted(data.glob("shadows/*")):
        for image, truth in masked_shadows(folder):
            result = lab(make("shadow-free", "srgb")(image, 0.0))
            dark, lit, away = bands(truth)
            steps.append(np.linalg.norm(result[dark].mean(0) - result[lit].mean(0)))
            harms.append(np.linalg.norm(result - lab(image), axis=-1)[away].mean())
    for path in sorted(data.glob("shadow_pairs/*/shadow/*")):
        image = read(path)
        free = cv2.resize(read(next(path.parents[1].glob(f"free/{path.stem}.*"))), image.shape[1::-1])
        ratio = cv2.GaussianBlur(image.mean(-1), (0, 0), 3) / cv2.GaussianBlur(free.mean(-1) + 1, (0, 0), 3)
        lit = ratio > 0.85 * np.percentile(ratio, 80)
        free = np.uint8((free * (image[lit].mean(0) / free[lit].mean(0))).clip(0, 255))  # match the exposures
        difference = cv2.blur(
            lab(make("shadow-free", "srgb")(image, 0.0)) - lab(free), (5, 5)
        )  # pairs are ~2 px apart
        errors.append(np.abs(difference).sum(-1)[~lit].mean())
    yield "edge_step", np.mean(steps)
    yield "harm_to_lit", np.mean(harms)
    yield "error_in_shadow", np.mean(errors)
