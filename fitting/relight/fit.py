"""Fit the relighting network, after the teacher and the renderer. It writes WORK/relight.onnx.

python -m fitting.relight.fit --data DIR --work WORK
"""

import torch
from torch.nn import functional

from fitting import options
from fitting.export import to_onnx
from fitting.relight import examples
from fitting.relight.network import RelightNetwork
from fitting.rendering.passes import load_renders
from fitting.scene.photos import load_photos
from fitting.scene.scenes import Scenes
from fitting.training import start, train
from realtime.color.transfer import SRGB_OFFSET

STEPS = 6600
SHAPES = ((128, 160), (96, 192), (128, 128))
OVERSHOOT = 1.2  # what too much light costs, against too little


def _steps(values: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
    return values.diff(dim=2)[..., 1:], values.diff(dim=3)[..., 1:, :]


def paired_loss(result: torch.Tensor, wanted: torch.Tensor) -> torch.Tensor:
    """The error, its tint, and its edges, which are what the eye finds: rims and ghost outlines."""
    error = functional.avg_pool2d(result, 2) - functional.avg_pool2d(wanted.clamp(0, 1), 2)
    tint = error - error.mean(1, keepdim=True)
    edges = sum(each.abs().mean() for each in _steps(error))
    return torch.maximum(OVERSHOOT * error, -error).mean() + tint.abs().mean() + edges


def masked_loss(
    result: torch.Tensor, picture: torch.Tensor, lost: torch.Tensor, distance: torch.Tensor
) -> torch.Tensor:
    """Strips along a real outline should match, while the gain stays even inside and absent outside."""
    strips = [
        ((distance > low) & (distance <= high)).float() for low, high in ((-7.5, -3), (-3, 0), (0, 2), (2, 7))
    ]

    def local(values: torch.Tensor) -> torch.Tensor:
        return functional.avg_pool2d(functional.avg_pool2d(values, 8), 2, 1)

    counts = [local(strip) + 1e-6 for strip in strips]
    outside, shaded = (local(picture * strips[n]) / counts[n] for n in (0, 2))
    is_edge = ((outside + SRGB_OFFSET) / (shaded + SRGB_OFFSET)).mean(1, keepdim=True) > 1.15
    total = 0.0
    for strip, count, share in zip(strips[1:], counts[1:], (0.4, 0.4, 1.0), strict=True):
        step = local(result * strip) / count - outside
        size = (step.abs() + (step - step.mean(1, keepdim=True)).abs()).mean(1, keepdim=True)
        # A large step is more likely one of material, so its pull levels off.
        total = (
            total
            + share * (0.12 * torch.log1p(size / 0.12) * torch.minimum(count, counts[0]) * is_edge).mean()
        )
    inner = (distance > 2)[..., 1:, 1:]
    uneven = sum((each.abs() * inner).mean() for each in _steps(torch.log1p(-lost)))
    return 3 * total + 0.6 * uneven + ((result - picture).abs() * ~(distance > -3.5)).mean()


def relight_losses(model: RelightNetwork, scenes: Scenes, step: int) -> dict[str, torch.Tensor]:
    scenes.restart(step, SHAPES[step % len(SHAPES)])
    picture, masks, wanted, distance = map(torch.from_numpy, examples.batch(scenes))
    lost, count = model(picture, masks), len(wanted)
    result = ((picture + SRGB_OFFSET * lost) / (1 - lost)).clamp(max=1.1)
    return {
        "paired": 10 * paired_loss(result[:count], wanted),
        "masked": 14 * masked_loss(result[count:], picture[count:], lost[count:], distance),
    }


def main() -> None:
    chosen = options.read(__doc__)
    start()
    scenes = Scenes(load_photos(chosen.data, chosen.work), load_renders(chosen.work, "fit"))
    model = RelightNetwork().to(memory_format=torch.channels_last)
    groups = [{"params": model.parameters(), "lr": 6e-3, "weight_decay": 0.02}]
    train(
        model,
        groups,
        lambda step: relight_losses(model, scenes, step),
        chosen.few(STEPS),
        chosen.work / "relight.pt",
    )
    graph = to_onnx(model, torch.zeros(1, 3, 160, 256), ["lost"], masks=torch.zeros(1, 2, 160, 256))
    (chosen.work / "relight.onnx").write_bytes(graph)


if __name__ == "__main__":
    main()
