"""Real clips for the suites of benchmarks/score.py, and measures of what happens in them over time."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import av
import cv2
import numpy as np

from benchmarks.scoring import Factory, decode, encode, lab, read, within

Frames = list[np.ndarray]


class Clip(NamedTuple):
    name: str
    frames: Frames
    rate: float


def clips(data: Path, kinds: str, length: int = 150, side: int = 432) -> Iterator[Clip]:
    """`kinds` names folders of `footage`, with spaces between."""
    for kind in kinds.split():
        for path in sorted((data / "footage" / kind).glob("*.mp4")):
            with av.open(str(path)) as file:
                decoded = islice(file.decode(video=0), length)
                frames = [within(side, each.to_ndarray(format="rgb24")) for each in decoded]
                yield Clip(path.stem, frames, float(file.streams.video[0].average_rate))


def played(make: Factory, preset: str, frames: Frames, rate: float) -> Frames:
    step = make(preset, "srgb")
    return [step(frame, number / rate) for number, frame in enumerate(frames)]


def converted_by(preset: str, frames: Frames, rate: float) -> Frames:
    from realtime import convert  # a peer's environment has no product

    with TemporaryDirectory() as folder:
        for number, frame in enumerate(frames):
            cv2.imwrite(f"{folder}/{number:04}.png", frame[..., ::-1])
        convert(f"{folder}/%04d.png", f"{folder}/shown/%04d.png", preset, fps=rate)
        return [read(path) for path in sorted(Path(folder, "shown").iterdir())]


def relit(frames: Frames, lights: Iterable) -> Frames:
    """For as long as both last."""
    return [encode(decode(frame) * np.float32(light)) for frame, light in zip(frames, lights, strict=False)]


def distances(some: Frames, others: Frames) -> np.ndarray:
    """The mean ΔE between each pair of frames, made so small that noise does not count."""
    first, second = (np.array([lab(within(96, each)) for each in frames]) for frames in (some, others))
    return np.linalg.norm(first - second, axis=-1).mean((1, 2))


def share_that_pops(given: Frames, shown: Frames) -> float:
    """Of frames in which 0.5% of the picture jumps by 8 in L*, where the input moved by under 3."""
    finder, popped = cv2.DISOpticalFlow.create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM), []
    pairs = [
        [lab(within(160, each))[..., 0].copy() for each in pair] for pair in zip(given, shown, strict=True)
    ]
    here = np.float32(np.indices(pairs[0][0].shape)[::-1].transpose(1, 2, 0))
    for before, now in pairwise(pairs):
        levelled = [
            np.uint8(np.minimum(120 * each[0] / max(each[0].mean(), 3), 255)) for each in (now, before)
        ]
        places = here + finder.calc(*levelled, None)
        moved, jumped = (
            new - cv2.remap(old, places, None, cv2.INTER_LINEAR, borderValue=1e3)
            for old, new in zip(before, now, strict=True)
        )
        is_pop = (cv2.blur(np.abs(moved), (3, 3)) < 3) & (np.abs(cv2.blur(jumped, (3, 3))) > 8)
        popped.append(is_pop.mean() > 1 / 200)
    return float(np.mean(popped))


def jitter(frames: Frames) -> float:
    """The mean ΔE of 6 x 6 cells from their average over the five frames around."""
    cells = np.array([lab(cv2.resize(each, (6, 6), interpolation=cv2.INTER_AREA)) for each in frames])
    around = sum(cells[start : len(cells) - 4 + start] for start in range(5)) / 5
    return float(np.linalg.norm(cells[2:-2] - around, axis=-1).mean())
