"""Fit the dimness network on well-lit photos, darkened in simulation. It needs the `fit` extra.

make scene-networks DATA=DIR WORK=WORK
"""

import cv2
import numpy as np
import torch

from fitting.export import to_onnx
from fitting.exposure.network import DimnessNetwork, cell_levels
from fitting.scene.photos import THING, Photo, load_photos
from fitting.scene.shapes import Shapes
from fitting.training import start, train
from realtime.color.transfer import decode, encode
from realtime.methods.exposure.dimness import FIELD, SIDE, WEIGHTS
from realtime.support.arrays import resized

EXAMPLES, STEPS, BATCH = 50_000, 6000, 96
_DOWN, _ACROSS = np.meshgrid(*[np.linspace(-1, 1, FIELD, dtype=np.float32)] * 2, indexing="ij")


def missing_light(random: np.random.Generator) -> np.ndarray:
    """In each cell, as a logarithm: none, the same everywhere, or more away from a window or a lamp."""
    kind, field = random.choice(["none", "dim", "side", "lamp"], p=[0.45, 0.22, 0.27, 0.06]), 0 * _DOWN
    if kind == "side":
        turn = random.normal(0, 0.2) + np.pi * random.integers(2)
        field = _ACROSS * np.cos(turn) + _DOWN * np.sin(turn) + random.normal(0, 0.12) * _ACROSS**2
    if kind == "lamp":
        field = (_ACROSS - random.uniform(-0.8, 0.8)) ** 2 + 0.5 * (_DOWN - random.uniform(-0.6, 0.3)) ** 2
    field = (field - field.min()) / (np.ptp(field) + 1e-6) * random.uniform(1.2, 2.9)
    return field + (
        random.uniform(0.6, 2.6) if kind == "dim" else (kind != "none") * max(random.uniform(-2.5, 1), 0)
    )


def example(random: np.random.Generator, photo: Photo) -> tuple[np.ndarray, ...]:
    """The darkened picture's levels, the light that it lacks, and how bright each cell should be."""
    whole = np.array(photo.image.shape[:2])
    span = np.int32(whole * random.uniform(0.6, 1.15, 2).clip(max=1))
    top, left = random.integers(whole - span + 1)
    box = np.s_[top : top + span[0], left : left + span[1]]
    flip = np.s_[:, :: random.choice([-1, 1])]
    light = decode(cv2.resize(photo.image[box], (SIDE, SIDE), interpolation=cv2.INTER_AREA)[flip])
    light **= np.float32(random.uniform(0.85, 1.15))
    missing = missing_light(random)
    dark = light * np.exp(-resized(missing, light.shape))[..., None]
    if random.uniform() < 0.25:  # a person against the light is another stage's matter
        dark *= (
            1
            - random.uniform(0, 0.9)
            * resized(photo.labels[box][..., THING] / 255, light.shape)[flip][..., None]
        )
    if missing.min() > 0.5 and random.uniform() < 0.25:  # a lamp, a screen or a caption in a dim room
        dark += Shapes(random, (SIDE, SIDE)).polygon(0.02, 0.12)[..., None] * np.float32(
            random.uniform(0.4, 1.5)
        )
    levels = cell_levels(torch.from_numpy(encode(dark.clip(0, 1)).transpose(2, 0, 1))[None])[0].numpy()
    return (
        levels,
        np.float32(missing).ravel(),
        cv2.resize(light[..., 1] ** (1 / 3), (FIELD, FIELD), interpolation=cv2.INTER_AREA).ravel(),
    )


def export(model: DimnessNetwork) -> None:
    WEIGHTS.write_bytes(to_onnx(model, torch.zeros(1, 3, SIDE, SIDE), ["missing"]))


def main() -> None:
    options, random = start(__doc__), np.random.default_rng(0)
    photos = [
        photo
        for photo in load_photos(options.data, options.work)
        if photo.source == "ordinary"
        or (photo.source in ("more", "cutouts", "sbu_web") and np.percentile(photo.image.max(-1), 99.5) > 170)
    ]
    photos += [photo for photo in photos if photo.source == "ordinary"]
    drawn = [example(random, photos[index % len(photos)]) for index in range(EXAMPLES)]
    levels, missing, lightness = (torch.from_numpy(np.stack(part)) for part in zip(*drawn, strict=True))
    model = DimnessNetwork().to(memory_format=torch.channels_last)

    def losses(step: int) -> dict[str, torch.Tensor]:
        chosen = torch.randint(EXAMPLES, (BATCH,), generator=torch.Generator().manual_seed(step))
        error = model.from_levels(levels[chosen]) - missing[chosen]
        return {"lightness": 10 * (torch.expm1(error / 3).abs() * (lightness[chosen] + 0.1)).mean()}

    groups = [{"params": model.parameters(), "lr": 3e-3, "weight_decay": 0.1}]
    train(model, groups, losses, STEPS, options.work / "dimness.pt")
    export(model)


if __name__ == "__main__":
    main()
