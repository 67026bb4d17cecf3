"""A training loop that can be interrupted and run again."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

import numpy as np
import torch

SAVE_EVERY = 200
Made = TypeVar("Made")


def start() -> None:
    """Keep to one core, where results can be repeated."""
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)


def in_halves(model: torch.nn.Module) -> torch.autocast:
    """While it learns, use bfloat16 where the processor has it, which takes half the time."""
    return torch.autocast("cpu", enabled=model.training and torch.cpu._is_avx512_bf16_supported())


def made_ahead(make: Callable[[int], Made]) -> Callable[[int], Made]:
    """`make`, whose next few steps another thread takes meanwhile, in order."""
    pool, coming = ThreadPoolExecutor(1), dict[int, Future[Made]]()

    def take(step: int) -> Made:
        coming.update({each: pool.submit(make, each) for each in range(step, step + 4) if each not in coming})
        return coming.pop(step).result()

    return take


def train(
    model: torch.nn.Module,
    groups: list[dict],
    losses: Callable[[int], dict[str, torch.Tensor]],
    steps: int,
    checkpoint: Path,
    longest_step: float = 2.0,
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
        if torch.nn.utils.clip_grad_norm_(model.parameters(), longest_step).isfinite():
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
