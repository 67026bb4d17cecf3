"""A training loop that can be interrupted and run again."""

import argparse
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
import torch

SAVE_EVERY = 200


def start(description: str) -> argparse.Namespace:
    """Read the command line, and keep to one core."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument(
        "--work", type=Path, required=True, help="the teacher's folder; checkpoints go there too"
    )
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    options = parser.parse_args()
    options.work.mkdir(parents=True, exist_ok=True)
    return options


def train(
    model: torch.nn.Module,
    groups: list[dict],
    losses: Callable[[int], dict[str, torch.Tensor]],
    steps: int,
    checkpoint: Path,
) -> None:
    """Lower the sum of `losses(step)`. Each of the optimiser's `groups` states its peak rate as `lr`."""
    optimiser = torch.optim.AdamW(groups, betas=(0.9, 0.98), fused=True)
    schedule = torch.optim.lr_scheduler.LambdaLR(
        optimiser, lambda step: min((step + 1) / 150, 1.005 - step / steps)
    )
    parts, history = {"model": model, "optimiser": optimiser, "schedule": schedule}, []
    for name, state in (torch.load(checkpoint, weights_only=False) if checkpoint.exists() else {}).items():
        parts[name].load_state_dict(state)
    model.train()
    for step in range(schedule.last_epoch + 1, steps + 1):
        found = losses(step)
        optimiser.zero_grad()
        sum(found.values()).backward()
        if torch.nn.utils.clip_grad_norm_(model.parameters(), 2.0).isfinite():
            optimiser.step()
        schedule.step()
        history.append([each.item() for each in found.values()])
        if step % SAVE_EVERY == 0 or step == steps:
            torch.save(
                {name: part.state_dict() for name, part in parts.items()}, checkpoint.with_suffix(".new")
            )
            checkpoint.with_suffix(".new").replace(checkpoint)
            means = zip(found, np.mean(history[-SAVE_EVERY:], 0), strict=True)
            print(
                f"{checkpoint.stem} {step}:",
                ", ".join(f"{name} {value:.4f}" for name, value in means),
                flush=True,
            )
