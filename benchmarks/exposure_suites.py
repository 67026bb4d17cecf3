"""The suites of benchmarks/score.py for exposure."""

from pathlib import Path

import cv2
import numpy as np

from benchmarks.scoring import Factory, Figures, decode, encode, lab, labelled, partner, photo
from benchmarks.splits import scored_files


def lit_faces(data: Path) -> list[np.ndarray]:
    return [photo(path, 384) for path in sorted(data.glob("everyday/faces/*"))]


def exposure(make: Factory, data: Path) -> Figures:
    """Mean error in CIELAB lightness, in unseen photos as they were taken and darkened by simulation."""

    def error(truth: np.ndarray, light: np.ndarray | float, where: np.ndarray | slice = slice(None)) -> float:
        result = make("exposure", "srgb")(encode(decode(truth) * light), 0.0)
        return np.abs(lab(result) - lab(truth))[..., 0][where].mean()

    def side_light(image: np.ndarray, index: int) -> np.ndarray:
        """It falls tenfold, from a side, from above or from a corner: evenly, or in an S."""
        down, across = np.ix_(*(np.linspace(-1, 1, size) for size in image.shape[:2]))
        along = [across, -across, down, down + across, down - across][index % 5]
        along = np.tanh(2 * along) if index % 2 else along
        return 10 ** ((along.min() - along) / np.ptp(along))[..., None]

    photos = [photo(path, 384) for path in scored_files(data, "everyday/ordinary/*")]
    yield "none", np.mean([error(image, 1.0) for image in photos])
    yield "worst_lit_face", max(error(image, 1.0) for image in lit_faces(data))
    yield "dim", np.mean([error(image, (1 / 4, 1 / 8)[index % 2]) for index, image in enumerate(photos)])
    yield (
        "side_lit",
        np.mean([error(image, side_light(image, index)) for index, image in enumerate(photos)]),
    )
    backlit = []
    for image, label in labelled(data / "things/snapshots"):
        if (subject := label == 255).mean() > 0.08:
            shade = 1 - 0.85 * cv2.GaussianBlur(np.float32(subject), (0, 0), 2)
            backlit.append(error(image, shade[..., None], subject))
    yield "backlit", np.mean(backlit)


def real_exposure(make: Factory, data: Path) -> Figures:
    """Mean error in L* against a better exposure of the scene, where that is unclipped; and the change to
    those.
    """

    def gap(image: np.ndarray, truth: np.ndarray) -> np.ndarray:
        return np.abs(lab(make("exposure", "srgb")(image, 0.0)) - lab(truth))[..., 0]

    harms = {}
    for kind in ("dark", "under", "backlit", "over"):
        errors = []
        for path in sorted((data / "exposure_pairs" / kind).glob("wrong/*")):
            image, scene = photo(path), path.stem.split("__")[0]
            truth = partner(path.parents[1] / "right", scene, image)
            is_known = truth.max(-1) < 250
            if kind == "backlit":  # the better exposure is for the shade alone
                is_known &= cv2.blur(lab(image)[..., 0], (9, 9)) < 25
            else:
                harms[truth.tobytes()] = gap(truth, truth).mean()
            errors.append(gap(image, truth)[is_known].mean())
        yield kind, np.mean(errors)
    yield "harm", np.mean(list(harms.values()))


SUITES = exposure, real_exposure
