"""Fit the scene network, after both teachers and the renderer. It writes WORK/scene.onnx.

    python -m fitting.scene.fit --data DIR --work WORK

It refines the network of commit START, which it reads from this clone's history.
With --anew it starts from ImageNet's features instead, which takes three times as long.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
import torch
from torch.nn import functional

from fitting import options
from fitting.export import to_onnx
from fitting.rendering.passes import load_renders
from fitting.restore import committed, restore
from fitting.scene import examples
from fitting.scene.hard_scenes import HardScenes
from fitting.scene.network import SceneNetwork
from fitting.scene.photos import load_photos
from fitting.training import made_ahead, start, train

START = "a893881", "realtime/methods/scene/weights/scene.onnx"
SHAPES = ((160, 192), (128, 224), (160, 192), (192, 160))
LAST_SHAPES = (160, 256), (192, 224), (160, 256), (224, 192)  # the sizes that frames take
BOOSTS = 2.5, 1.3, 1.5  # what missing a thing, a person and a face costs, against a false one
TWINS, SHIFT = 3, 14  # examples that are also seen a frame later, mirrored and moved by up to so many pixels


class Plan(NamedTuple):
    name: str
    steps: int
    last_steps: int  # that take LAST_SHAPES
    rate: float


ANEW, REFINING = Plan("scene.pt", 14_000, 1600, 1.0), Plan("scene-refined.pt", 4800, 1400, 0.35)


def mask_loss(
    odds: torch.Tensor, truth: torch.Tensor, weights: torch.Tensor, boost: torch.Tensor
) -> torch.Tensor:
    """Cross-entropy with `boost` on what is marked, and the overlap, for the sake of small things."""
    entropy = functional.binary_cross_entropy_with_logits(odds, truth, weights, pos_weight=boost)
    chance = odds.sigmoid()
    wrong = (weights * (chance - truth).abs()).mean((2, 3))
    union = (weights * torch.maximum(chance, truth)).mean((2, 3))
    return entropy + 0.4 * (wrong / (union + 0.02)).mean()


def twin_loss(odds: torch.Tensor, twins: torch.Tensor, shift: list[int]) -> torch.Tensor:
    """Away from the edges, where the picture wrapped round."""
    gaps = odds.sigmoid() - twins.roll([-each for each in shift], (2, 3)).flip(3).sigmoid()
    return gaps[..., SHIFT:-SHIFT, SHIFT:-SHIFT].square().mean()


def next_frame(random: np.random.Generator, pictures: np.ndarray) -> np.ndarray:
    """The same views, with the camera's exposure, balance and noise a little different."""
    gains = np.exp(random.normal(0, 0.06, (len(pictures), 1, 1, 1)) + random.normal(0, 0.015, (3, 1, 1)))
    noise = random.uniform(0, 0.012) * random.standard_normal(pictures[:, :1].shape, np.float32)
    return (pictures * np.float32(gains) + np.float32(noise)).clip(0, 1)


class Batch(NamedTuple):
    picture: torch.Tensor  # with the twins last, and so has `change`
    change: torch.Tensor
    labels: torch.Tensor
    weights: torch.Tensor
    twinned: list[int]
    half: list[int]  # of the twins' shift


def batch_for(scenes: HardScenes, plan: Plan, step: int) -> Batch:
    shapes = LAST_SHAPES if step > plan.steps - plan.last_steps else SHAPES
    scenes.restart(step, shapes[step % len(shapes)])
    picture, labels, weights, change = examples.batch(scenes)
    twinned = scenes.random.choice(len(picture), TWINS, replace=False).tolist()
    half = scenes.random.integers(-SHIFT // 2, SHIFT // 2 + 1, 2).tolist()
    twins = (next_frame(scenes.random, picture[twinned]), 2), (change[twinned], 1)
    picture, change = (
        np.concatenate([own, np.roll(twin[..., ::-1], np.multiply(scale, half), (2, 3))])
        for own, (twin, scale) in zip((picture, change), twins, strict=True)
    )
    return Batch(*map(torch.from_numpy, (picture, change, labels, weights)), twinned, half)


def scene_losses(model: SceneNetwork, batch: Batch) -> dict[str, torch.Tensor]:
    picture, change, labels, weights, twinned, half = batch
    both, whole = model(picture, change), [2 * each for each in half]
    (shadow, shadow_twins), (others, other_twins) = (each.split([len(labels), TWINS]) for each in both)
    share = labels[:, :1].mean((2, 3), keepdim=True).clamp(0.03, 0.5)
    truth, known = (functional.avg_pool2d(each[:, 1:], 2) for each in (labels, weights))
    return {
        "shadow": mask_loss(shadow, labels[:, :1], weights[:, :1], ((1 - share) / share) ** 0.35),
        "things": 1.5 * mask_loss(others, truth, known, torch.tensor(BOOSTS)[:, None, None]),
        "twins": twin_loss(shadow[twinned], shadow_twins, whole)
        + 2 * twin_loss(others[twinned], other_twins, half),
    }


def fit(model: SceneNetwork, scenes: HardScenes, plan: Plan, chosen: options.Options) -> None:
    tuned = [each for each in model.backbone.parameters() if each.requires_grad]
    new = [each for name, each in model.named_parameters() if not name.startswith("backbone.")]
    groups = [
        {"params": new, "lr": 4e-3 * plan.rate, "weight_decay": 0.03},
        {"params": tuned, "lr": 4e-4 * plan.rate, "weight_decay": 0},
    ]
    batches = made_ahead(partial(batch_for, scenes, plan))
    train(
        model,
        groups,
        lambda step: scene_losses(model, batches(step)),
        chosen.few(plan.steps),
        chosen.work / plan.name,
    )


def main() -> None:
    parser = options.parser_for(__doc__)
    parser.add_argument("--anew", action="store_true", help="start from ImageNet's features")
    chosen = options.of(arguments := parser.parse_args())
    start()
    scenes = HardScenes(load_photos(chosen.data, chosen.work), load_renders(chosen.work, "fit"), chosen.work)
    model = SceneNetwork().to(memory_format=torch.channels_last)
    plan = ANEW if arguments.anew else REFINING
    if plan is REFINING:
        typical = batch_for(scenes, plan, 0)
        restore(model, committed(*START), typical.picture, typical.change)
    fit(model, scenes, plan, chosen)
    picture, change = torch.zeros(1, 3, 160, 256), torch.zeros(1, 4, 80, 128)
    (chosen.work / "scene.onnx").write_bytes(to_onnx(model, picture, ["shadow", "others"], change=change))


if __name__ == "__main__":
    main()
