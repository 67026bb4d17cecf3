"""Fit the scene network, after the teacher and the renderer. It writes WORK/scene.onnx.

    python -m fitting.scene.fit --data DIR --work WORK

With --closing, the shipped network stands in for the long fit, which takes three quarters of the time.
"""

import torch
from torch.nn import functional

from fitting import options
from fitting.export import to_onnx
from fitting.rendering.passes import load_renders
from fitting.restore import restore
from fitting.scene import examples
from fitting.scene.network import SceneNetwork
from fitting.scene.photos import load_photos
from fitting.scene.scenes import Scenes
from fitting.training import start, train
from realtime.methods.scene.network import WEIGHTS

STEPS = 9000
SHAPES = ((160, 192), (128, 224), (160, 192), (192, 160))
LAST_STEPS, LAST_SHAPES = 800, ((160, 256), (192, 224), (160, 256), (224, 192))  # the sizes that frames take
# A long fit forgets small, dark vehicles, of which the photos hold few. A short and gentle one restores them,
# and adds the renders.
CLOSING_STEPS, CLOSING_RATE = 2400, 0.3
FINAL_STEPS, FINAL_RATE = 700, 0.2  # with sharp shadows, and vehicles again
TWINS, SHIFT = 2, 14  # examples that are also seen mirrored and moved, by up to so many pixels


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


def scene_losses(model: SceneNetwork, scenes: Scenes, step: int) -> dict[str, torch.Tensor]:
    is_last = STEPS - LAST_STEPS < step <= STEPS or step > STEPS + CLOSING_STEPS - LAST_STEPS
    shapes = LAST_SHAPES if is_last else SHAPES
    scenes.restart(step, shapes[step % len(shapes)])
    counts, boost = (examples.CLOSING_COUNTS, 3.0) if step > STEPS else (examples.COUNTS, 1.6)
    counts = examples.FINAL_COUNTS if step > STEPS + CLOSING_STEPS else counts
    picture, labels, weights, change = map(torch.from_numpy, examples.batch(scenes, counts))
    twinned = scenes.random.choice(len(picture), TWINS, replace=False).tolist()
    half = scenes.random.integers(-SHIFT // 2, SHIFT // 2 + 1, 2).tolist()
    whole = [2 * each for each in half]
    both = model(
        torch.cat([picture, picture[twinned].flip(3).roll(whole, (2, 3))]),
        torch.cat([change, change[twinned].flip(3).roll(half, (2, 3))]),
    )
    (shadow, shadow_twins), (others, other_twins) = (each.split([len(picture), TWINS]) for each in both)
    share = labels[:, :1].mean((2, 3), keepdim=True).clamp(0.03, 0.5)
    truth, known = (functional.avg_pool2d(each[:, 1:], 2) for each in (labels, weights))
    return {
        "shadow": mask_loss(shadow, labels[:, :1], weights[:, :1], ((1 - share) / share) ** 0.35),
        "things": 1.5 * mask_loss(others, truth, known, torch.tensor([boost, 1.3, 1.5])[:, None, None]),
        "twins": twin_loss(shadow[twinned], shadow_twins, whole)
        + twin_loss(others[twinned], other_twins, half),
    }


def main() -> None:
    parser = options.parser_for(__doc__)
    parser.add_argument("--closing", action="store_true", help="start from the shipped network")
    chosen = options.of(arguments := parser.parse_args())
    start()
    scenes = Scenes(load_photos(chosen.data, chosen.work), load_renders(chosen.work, "fit"))
    model = SceneNetwork().to(memory_format=torch.channels_last)
    tuned = [each for each in model.backbone.parameters() if each.requires_grad]
    new = [each for name, each in model.named_parameters() if not name.startswith("backbone.")]

    def fit(name: str, first: int, steps: int, rate: float) -> None:
        groups = [
            {"params": new, "lr": 4e-3 * rate, "weight_decay": 0.03},
            {"params": tuned, "lr": 4e-4 * rate, "weight_decay": 0},
        ]
        train(
            model,
            groups,
            lambda step: scene_losses(model, scenes, first + step),
            chosen.few(steps),
            chosen.work / name,
        )

    if arguments.closing:
        picture, _, _, change = map(torch.from_numpy, examples.batch(scenes, examples.CLOSING_COUNTS))
        restore(model, WEIGHTS / "scene.onnx", picture, change)
    else:
        fit("scene.pt", 0, STEPS, 1.0)
    fit("closing.pt", STEPS, CLOSING_STEPS, CLOSING_RATE)
    fit("final.pt", STEPS + CLOSING_STEPS, FINAL_STEPS, FINAL_RATE)
    graph = to_onnx(
        model, torch.zeros(1, 3, 160, 256), ["shadow", "others"], change=torch.zeros(1, 4, 80, 128)
    )
    (chosen.work / "scene.onnx").write_bytes(graph)


if __name__ == "__main__":
    main()
