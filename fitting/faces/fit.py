"""Fit the face network. It writes WORK/faces.onnx.

    python -m fitting.faces.fit --data DIR --work WORK

Faces are framed by WORK/scene.onnx if that is there, and otherwise by the shipped network.
"""

import sys
from contextlib import nullcontext

import numpy as np
import torch
from torch.nn import functional

from benchmarks.candidates import weights_from
from fitting import options
from fitting.export import to_onnx
from fitting.faces.examples import Portrait, anywhere, draw_chances, example, load_faceless, load_portraits
from fitting.faces.network import SCALES, TO_AXES, FaceNetwork, linear, skin_of
from fitting.light.cameras import Sensor, load_sensors
from fitting.training import start, train
from realtime.methods.people.faces import SIDE

STEPS, FACES, OTHERS = 2600, 44, 4  # the last two are in each batch


def batch(drawn: list[tuple[np.ndarray, np.ndarray, bool]]) -> tuple[torch.Tensor, ...]:
    """The crops; their true level, warmth and tint against good light; and which of those can be read."""
    poor, good, has_color = (torch.from_numpy(np.stack(part)) for part in zip(*drawn, strict=True))
    poor, good = (each.float().permute(0, 3, 1, 2) for each in (poor, good))
    offset = torch.log(skin_of(linear(poor)) / skin_of(linear(good))) @ TO_AXES
    return poor, offset, torch.stack([torch.ones_like(has_color), has_color, has_color], 1)


@torch.no_grad()
def errors_on(model: FaceNetwork, portraits: list[Portrait], sensors: list[Sensor]) -> list[np.ndarray]:
    """In colour crops: the errors, those that it expected, and the skin's level in good light."""
    random, found = np.random.default_rng(0), []
    for portrait in portraits:
        pictures, truth, known = batch(
            [example(random, portrait.image, portrait.box, sensors) for _ in "1234"]
        )
        offset, expected, _ = model.eval()(pictures)
        level = torch.log(skin_of(linear(pictures))) @ TO_AXES - truth
        found.append(torch.stack([offset - truth, expected, level], 1)[known[:, 1]])
    return list(torch.cat(found).numpy().transpose(1, 0, 2))


@torch.no_grad()
def restore_range(model: FaceNetwork, predicted: np.ndarray, true: np.ndarray) -> None:
    """A regression draws every skin toward the mean, so that dark skin would seem to lack light.

    The predicted levels are stretched until they spread as widely as the true ones.
    """
    stretch, last = true.std() / predicted.std(), model.head[-1]
    middle = (predicted.mean() - model.usual[0]) / SCALES[0]
    last.weight[0] *= stretch
    last.bias[0] = middle + stretch * (last.bias[0] - middle)
    print(f"levels are stretched by {stretch:.2f}")


def main() -> None:
    chosen = options.read(__doc__)
    start()
    with nullcontext() if chosen.is_trial else weights_from(chosen.work):  # a trial's network finds no face
        fitted, calibrating, unseen = (
            load_portraits(chosen.data, part, chosen.few(sys.maxsize, 20)) for part in ("fit", "tune", "test")
        )
        faceless = load_faceless(chosen.data)
    sensors, model = load_sensors(chosen.data), FaceNetwork().to(memory_format=torch.channels_last)
    chances = draw_chances(fitted)

    def losses(step: int) -> dict[str, torch.Tensor]:
        random = np.random.default_rng(step)
        views = [(fitted[n].image, fitted[n].box) for n in random.choice(len(fitted), FACES, p=chances)]
        views += [(faceless[n], anywhere(random)) for n in random.integers(len(faceless), size=OTHERS)]
        pictures, truth, known = batch([example(random, *view, sensors) for view in views])
        offset, error, odds = model(pictures)
        # Student's t, since a few of the photos were not well lit after all.
        surprise = 3.5 * torch.log1p(((offset - truth) / error) ** 2 / 6) + torch.log(error)
        is_face = (torch.arange(len(views)) < FACES).float()
        return {
            "light": (surprise * known * torch.tensor([0.6, 0.2, 0.2]))[:FACES].sum(1).mean(),
            "face": functional.binary_cross_entropy_with_logits(odds, is_face),
        }

    groups = [
        {"params": [p for p in model.backbone.parameters() if p.requires_grad], "lr": 5e-4},
        {"params": [*model.cells.parameters(), *model.head.parameters()], "lr": 2e-3, "weight_decay": 0.1},
    ]
    train(model, groups, losses, chosen.few(STEPS), chosen.work / "faces.pt")
    errors, _, level = errors_on(model, calibrating, sensors)
    restore_range(model, level[:, 0] - errors[:, 0], level[:, 0])
    errors, expected, _ = errors_on(model, calibrating, sensors)
    model.caution *= torch.from_numpy(np.sqrt(np.mean((errors / expected) ** 2, 0)))
    errors, expected, level = errors_on(model, unseen, sensors)
    print(f"fitted on {len(fitted)} faces; on others, in stops of level, warmth and tint:")
    for name, values in {
        "error": errors.std(0),
        "expected": expected.mean(0),
        "bias": errors.mean(0),
    }.items():
        print(f"  {name}", (values / np.log(2)).round(3))
    is_dark = level[:, 0] < np.quantile(level[:, 0], 0.25)
    print("  bias in the darkest quarter", (errors[is_dark].mean(0) / np.log(2)).round(3))
    graph = to_onnx(model, torch.zeros(1, 3, SIDE, SIDE), ["offset", "error", "odds"], compact=True)
    (chosen.work / "faces.onnx").write_bytes(graph)


if __name__ == "__main__":
    main()
