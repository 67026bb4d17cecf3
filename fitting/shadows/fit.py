"""Fit the shadow network. Needs PyTorch and scikit-image; run from the checkout.

    python -m fitting.shadows.fit --data DIR --made-up --steps 7000 --out start
    python -m fitting.shadows.fit --data DIR --start start.pt --steps 12000 --out weights
    python -m fitting.shadows.fit --data DIR --start start.pt --steps 7000 --fold 0 --out fold0

The first command sees no labelled photo and no portrait, so every fold can start from it. `--fold`
leaves that fold's scenes out, for benchmarks/shadows.py. Copy weights.npz into realtime/shadows/.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import torch
from torch.nn import functional

from fitting.shadows import photos
from fitting.shadows.model import Network
from fitting.shadows.scenes import Scenes
from realtime.methods.shadows.evidence import measure

RATE, DECAY = 8e-3, 0.06
BATCH, FRESH, REMEMBERED = 12, 4, 3000  # drawing a scene costs as much as learning from it, so each is reused


def batches(scenes: Scenes) -> Iterator[list[torch.Tensor]]:
    kept: list[tuple[np.ndarray, ...]] = []
    while True:
        for _ in range(FRESH if kept else 20 * BATCH):
            image, mask = scenes.draw()
            kept.append((*measure(image), mask))
        del kept[:-REMEMBERED]
        chosen = [kept[place] for place in scenes.random.integers(len(kept), size=BATCH)]
        batch = [torch.from_numpy(np.stack(part)) for part in zip(*chosen, strict=True)]
        yield [part.flip(-1) for part in batch] if scenes.random.random() < 0.5 else batch


def loss(odds: torch.Tensor, mask: torch.Tensor) -> torch.Tensor:
    """Cross-entropy in which a small shadow counts for more than its area."""
    share = mask.mean((1, 2), keepdim=True).clamp(0.02, 0.5)
    return functional.binary_cross_entropy_with_logits(odds, mask, pos_weight=((1 - share) / share) ** 0.6)


@torch.no_grad()
def orthogonal_step(weight: torch.Tensor, momentum: torch.Tensor, rate: float) -> None:
    """Muon's update, which moves a layer equally far in every direction."""
    momentum.lerp_(weight.grad, 0.07)
    step = weight.grad.lerp(momentum, 0.93).flatten(1)
    step = step / (step.norm() + 1e-12)
    for _ in range(5):  # Newton-Schulz
        gram = step @ step.T
        step = 3.4445 * step + (2.0315 * gram @ gram - 4.775 * gram) @ step
    weight.mul_(1 - rate * DECAY).sub_(step.view(weight.shape), alpha=rate * 0.2 * step.shape[1] ** 0.5)


def train(network: Network, scenes: Scenes, steps: int) -> None:
    momenta = {layer[0].weight: torch.zeros_like(layer[0].weight) for layer in network.layers.values()}
    adam = torch.optim.Adam([each for each in network.parameters() if each not in momenta], fused=True)
    total = 0.0
    for step, (planes, detail, mask) in zip(range(1, steps + 1), batches(scenes), strict=False):
        rate = adam.param_groups[0]["lr"] = RATE * min(step / 50, 1.01 - step / steps)
        with torch.autocast("cpu", torch.bfloat16):
            odds = network(planes.contiguous(memory_format=torch.channels_last), detail)
        error = loss(odds, mask)
        network.zero_grad()
        error.backward()
        adam.step()
        for weight, momentum in momenta.items():
            orthogonal_step(weight, momentum, rate)
        total += error.item()
        if step % 250 == 0:
            print(f"step {step}: loss {total / 250:.4f}", flush=True)
            total = 0.0


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--out", type=Path, required=True, help="written with the suffixes .pt and .npz")
    parser.add_argument("--steps", type=int, required=True)
    parser.add_argument("--start", type=Path, help="a .pt file to go on from")
    parser.add_argument("--made-up", action="store_true", help="learn from added shadows only")
    parser.add_argument("--fold", type=int, choices=range(photos.FOLDS), help="leave this fold out")
    args = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(0)
    cv2.setNumThreads(1)

    chosen = [*photos.interiors(args.data), *photos.thumbnails(args.data), *photos.grains()]
    if not args.made_up:
        real = [*photos.labelled(args.data), *photos.portraits(args.data)]
        fold_of = photos.folds(real)
        chosen += [photo for photo in real if fold_of[photo.source, photo.scene] != args.fold]
    network = Network().to(memory_format=torch.channels_last)
    if args.start:
        network.load_state_dict(torch.load(args.start))
    train(network, Scenes(chosen, side=128 if args.made_up else 160, seed=args.steps), args.steps)
    torch.save(network.state_dict(), args.out.with_suffix(".pt"))
    np.savez_compressed(args.out.with_suffix(".npz"), **network.arrays())


if __name__ == "__main__":
    main()
