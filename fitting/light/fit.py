"""Fit the weights of the light estimator. Needs PyTorch; takes a few minutes on one core.

    python -m fitting.light.fit raw --data DIR
    python -m fitting.light.fit rendered --data DIR

With --hold-out FOLD it leaves a third of the scenes out, for fitting/light/validate.py.
"""

import argparse
from pathlib import Path

import numpy as np
import torch

from fitting.light.examples import FOLDS, load_scenes, make_examples
from fitting.light.network import SHAPES, estimate

BATCH = 32
STEPS = {"raw": 4000, "rendered": 6000}
DEGREE = 0.0302  # of log chromaticity, near grey
SHIPPED = Path(__file__).parents[2] / "realtime" / "methods" / "balance" / "weights"


def initial_weights():
    weights = {name: torch.randn(shape) * (1.3 / shape[-1]) ** 0.5 for name, shape in SHAPES.items()}
    weights["vote"] *= 0.1
    weights["verdict"] *= 0.05
    return {name: values.requires_grad_() for name, values in weights.items()}


def loss_and_error(weights, batch):
    loss = 0
    rounds = estimate(torch, weights, batch["cues"].float(), batch["slope"], batch["one_light"])
    # Harming a correct picture costs more than leaving part of a cast.
    cost = 1 + 0.3 * (batch["truth"].abs().amax((1, 2)) < 1e-3)
    for share, (_, field, doubt) in zip((0.15, 0.3, 1.0), rounds, strict=True):
        degrees = (((field - batch["truth"]) ** 2).sum(1) + 1e-5).sqrt() / DEGREE
        error = (degrees * batch["counted"]).sum(1)
        calibration = doubt + (error.detach() + 0.5) * torch.exp(-doubt) / 3
        loss = loss + share * (cost * error + 0.3 * calibration).mean()
    return loss, error.mean().item()


def fit(examples, steps):
    torch.manual_seed(0)
    weights = initial_weights()
    optimiser = torch.optim.AdamW(weights.values(), weight_decay=0.05, betas=(0.9, 0.98), fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 8e-3, total_steps=steps, pct_start=0.1)
    errors = []
    for step in range(1, steps + 1):
        chosen = torch.randint(len(examples["cues"]), (BATCH,))
        loss, error = loss_and_error(weights, {name: values[chosen] for name, values in examples.items()})
        optimiser.zero_grad()
        loss.backward()
        torch.nn.utils.clip_grad_norm_(weights.values(), 5.0)
        optimiser.step()
        schedule.step()
        errors.append(error)
        if step % 500 == 0:
            print(f"step {step}: {np.mean(errors[-500:]):.2f} degrees", flush=True)
    return {name: values.detach().numpy() for name, values in weights.items()}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=["raw", "rendered"])
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument("--hold-out", type=int, choices=range(FOLDS))
    parser.add_argument("--output", type=Path, default=SHIPPED, help="the folder to write KIND.npz in")
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    scenes = [scene for scene in load_scenes(options.data) if scene.fold != options.hold_out]
    examples = make_examples(scenes, STEPS[options.kind] * 6, raw=options.kind == "raw", seed=0)
    weights = fit({name: torch.from_numpy(values) for name, values in examples.items()}, STEPS[options.kind])
    options.output.mkdir(parents=True, exist_ok=True)
    np.savez(options.output / f"{options.kind}.npz", **weights)


if __name__ == "__main__":
    main()
