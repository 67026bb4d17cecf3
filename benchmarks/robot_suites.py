"""The suites of benchmarks/score.py for what a robot does next, as the light changes."""

import json
import zlib
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import cv2
import numpy as np

from benchmarks.scoring import Factory, Figures, decode, encode, lab, partner, photo, read

POINTS, CORNERS, BORDER = 500, 200, 16


def _shown(make: Factory, image: np.ndarray) -> np.ndarray:
    result = make("features", "srgb")(np.ascontiguousarray(image), 0.0)
    return result if result.ndim == 3 else cv2.cvtColor(result, cv2.COLOR_GRAY2RGB)


def _grey(make: Factory, image: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(_shown(make, image), cv2.COLOR_RGB2GRAY)


def _pairs(folder: Path, poor: str, good: str) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    for path in sorted((folder / poor).iterdir()):
        image = photo(path, 480)
        yield partner(folder / good, path.stem.split("__")[0], image), image


def _corners(grey: np.ndarray) -> np.ndarray:
    found = cv2.goodFeaturesToTrack(grey[BORDER:-BORDER, BORDER:-BORDER], CORNERS, 0.001, 8)
    return np.full((1, 1, 2), BORDER, np.float32) if found is None else found + BORDER


def _lost(make: Factory, first: np.ndarray, second: np.ndarray, seed: int) -> tuple[float, float]:
    """Of ORB's points and of tracked corners. The second view is turned and moved before it is corrected."""
    random, size = np.random.default_rng(seed), first.shape[1::-1]
    move = cv2.getRotationMatrix2D(np.divide(size, 2), random.uniform(-1.5, 1.5), random.uniform(0.98, 1.02))
    move[:, 2] += random.uniform(-8, 8, 2)
    half = np.array([[1, 0, 0.5], [0, 1, 0.5], [0, 0, 1]])  # so that both views are resampled
    before, after = (
        _grey(make, cv2.warpAffine(image, warp @ half, size, None, cv2.INTER_CUBIC, cv2.BORDER_REFLECT))
        for image, warp in ((first, np.eye(2, 3)), (second, move))
    )

    def hits(points: np.ndarray, found: np.ndarray, within: float) -> np.ndarray:
        return np.linalg.norm(cv2.transform(points.reshape(-1, 1, 2), move) - found, axis=-1)[:, 0] < within

    finder, matched = cv2.ORB_create(POINTS, fastThreshold=7, edgeThreshold=19), 0
    (points, codes), (others, other_codes) = (finder.detectAndCompute(each, None) for each in (before, after))
    if points and others:
        matches = cv2.BFMatcher(cv2.NORM_HAMMING, crossCheck=True).match(codes, other_codes)
        ends = np.float32([(points[each.queryIdx].pt, others[each.trainIdx].pt) for each in matches])
        matched = hits(ends[:, 0], ends[:, 1:], 3).sum()
    corners = _corners(before)
    found, is_found, _ = cv2.calcOpticalFlowPyrLK(before, after, corners, None)
    tracked = (hits(corners, found, 1) & (is_found[:, 0] == 1)).sum()
    return 100 * (1 - matched / POINTS), 100 * (1 - tracked / CORNERS)


def _through_a_sensor(image: np.ndarray, stops: float, seed: int) -> np.ndarray:
    electrons = 2000 * decode(image) / 2**stops
    noise = np.random.default_rng(seed).standard_normal(image.shape, np.float32)
    return encode((electrons + np.sqrt(electrons + 4) * noise) / 2000)


def tracking(make: Factory, data: Path) -> Figures:
    """Percent lost across a real change of light, with each kind of change counting alike; and with none."""
    scenes = (sorted(folder.iterdir()) for folder in sorted(data.glob("relit/*/")))
    kinds = [
        [(photo(first, 480), photo(other, 480)) for first, *others in scenes for other in others],
        list(_pairs(data / "exposure_pairs/dark", "wrong", "right"))[::2],
        list(_pairs(data / "exposure_pairs/under", "wrong", "right"))[::2],
        list(_pairs(data / "shadow_pairs/objects", "shadow", "free")),
    ]
    changed = [np.mean([_lost(make, *pair, seed) for seed, pair in enumerate(kind)], 0) for kind in kinds]
    yield from zip(("matches_lost", "tracks_lost"), np.mean(changed, 0), strict=True)
    steady = [
        _lost(make, *(_through_a_sensor(good, 5 * (seed % 2), 2 * seed + view) for view in (0, 1)), seed)
        for seed, (good, _) in enumerate([pair for kind in kinds for pair in kind][::4])
    ]
    yield from zip(("matches_lost_in_one_light", "tracks_lost_in_one_light"), np.mean(steady, 0), strict=True)


def walk(make: Factory, data: Path) -> Figures:
    """Percent of corners that do not track there and back, as a walking camera's exposure steps and jumps."""
    frames = [_grey(make, photo(path)) for path in sorted(data.glob("unlabelled/robot_walk/*.jpg"))]
    lost = []
    for before, after in pairwise(frames):
        corners = _corners(before)
        there, is_found, _ = cv2.calcOpticalFlowPyrLK(before, after, corners, None)
        back, is_back, _ = cv2.calcOpticalFlowPyrLK(after, before, there, None)
        kept = (np.linalg.norm(back - corners, axis=-1) < 1) & (is_found == 1) & (is_back == 1)
        lost.append(100 * (1 - kept.sum() / CORNERS))
    yield from (("mean_step", np.mean(lost)), ("worst_step", max(lost)))


def tags(make: Factory, data: Path) -> Figures:
    """Percent not read: ArUco tags under shadows, AprilTags as taken, and those six stops darker."""
    missed = defaultdict(list)
    for name, numbers in json.loads((data / "tags/truth.json").read_text()).items():
        image, family, views = read(data / "tags" / name), cv2.aruco.DICT_ARUCO_MIP_36h12, {}
        if name.startswith("april"):
            family = cv2.aruco.DICT_APRILTAG_36h11
            views = {"plain": image, "dim": _through_a_sensor(image, 6, zlib.crc32(name.encode()))}
        reader = cv2.aruco.ArucoDetector(cv2.aruco.getPredefinedDictionary(family))
        for kind, view in (views or {"shadowed": image}).items():
            found = reader.detectMarkers(_grey(make, view))[1]
            missed[kind] += [found is None or number not in found for number in numbers]
    for kind in ("shadowed", "plain", "dim"):
        yield kind, 100 * np.mean(missed[kind])


def thresholds(make: Factory, data: Path) -> Figures:
    """Percent of plainly coloured pixels that a wrong balance moves 15 degrees in hue, or makes grey."""
    shares = []
    for kind in ("camera", "mixed"):
        for good, poor in _pairs(data / "wrong_balance" / kind, "wrong", "right"):
            truth, taught, seen = (
                cv2.cvtColor(cv2.blur(each, (5, 5)) / np.float32(255), cv2.COLOR_RGB2HSV)
                for each in (good, _shown(make, good), _shown(make, poor))
            )
            is_colored = (truth[..., 1] > 0.3) & (truth[..., 2] > 0.2)
            turn = ((seen - taught)[..., 0] + 180) % 360 - 180
            if is_colored.any():
                shares.append(((np.abs(turn) > 15) | (seen[..., 1] < 0.15))[is_colored].mean())
    yield "missed", 100 * np.mean(shares)


def ground(make: Factory, data: Path) -> Figures:
    """Percent of shadowed ground that passes for another surface: it moves by the picture's deviation."""
    shares = []
    for kind in ("uiuc", "objects"):
        for good, poor in _pairs(data / "shadow_pairs" / kind, "shadow", "free"):
            in_shadow = cv2.blur((lab(good) - lab(poor))[..., 0], (9, 9)) > 15
            without, shaded = (cv2.blur(lab(_shown(make, each)), (9, 9)) for each in (good, poor))
            if in_shadow.any():
                limit = np.linalg.norm(without.std((0, 1)))
                shares.append((np.linalg.norm(shaded - without, axis=-1) > limit)[in_shadow].mean())
    yield "missed", 100 * np.mean(shares)


SUITES = tracking, walk, tags, thresholds, ground
