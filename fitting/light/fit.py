"""Fit a network of `balance`. It needs the `fit` extra, and carries on from WORK if it is interrupted.

    python -m fitting.light.fit rendered --data DIR --work WORK --hold-out 0
    python -m fitting.light.fit raw --data DIR --work WORK

With --hold-out FOLD it leaves out a third of the scored scenes, for fitting/light/validate.py.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
import onnxruntime
import torch

from benchmarks.held_out import LIGHT_FOLDS
from fitting.export import to_onnx
from fitting.light import losses, raw, rendered
from fitting.light.cameras import load_sensors
from fitting.light.estimator import OUTPUTS, Estimator
from fitting.light.photos import load_scenes
from realtime.methods.balance.network import WEIGHTS

EXAMPLES = {"raw": 50_000, "rendered": 105_000}
# Steps, examples in each, and the learning rates of the vote and of the backbone.
PHASES = {
    "raw": [(4000, 32, 6e-3, 0)],
    "rendered": [(6000, 32, 5e-3, 0), (12000, 32, 3e-3, 0), (600, 16, 1e-4, 3e-5)],
}
SAVE_EVERY = 500


def make_examples(
    draw: Callable[[np.random.Generator], dict], model: Estimator, count: int, folder: Path
) -> dict:
    """Arrays on disk. What is measured before the vote is kept too, since it costs more than a step."""
    if not (folder / "complete").exists():
        folder.mkdir(parents=True, exist_ok=True)
        rng, arrays, names = np.random.default_rng(0), {}, model.measurements.names
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = 1
        measure = onnxruntime.InferenceSession(
            to_onnx(model.measurements, blank_picture(model), names), options
        )
        for index in range(count):
            example = {
                name: np.moveaxis(value, -1, 0) if value.ndim else value for name, value in draw(rng).items()
            }
            picture = np.ascontiguousarray(example["picture"], np.float32) / (1 if model.raw else 255)
            measured = measure.run(None, {"picture": picture[None]})
            example |= {
                name: torch.from_numpy(each[0]).half().numpy()
                for name, each in zip(names, measured, strict=True)
            }
            for name, value in example.items():
                if name not in arrays:
                    arrays[name] = np.lib.format.open_memmap(
                        folder / f"{name}.npy", "w+", value.dtype, (count, *value.shape)
                    )
                arrays[name][index] = value
        (folder / "complete").touch()
    return {path.stem: np.load(path, mmap_mode="r") for path in folder.glob("*.npy")}


def blank_picture(model: Estimator) -> torch.Tensor:
    side = raw.SIDE if model.raw else rendered.SIDE
    return torch.zeros(1, 3, side, side)


def batch_loss(
    model: Estimator, examples: dict, chosen: np.ndarray, *, tunes: bool
) -> tuple[torch.Tensor, ...]:
    batch = {
        name: torch.from_numpy(values[chosen]).float()
        for name, values in examples.items()
        if name != "picture"
    }
    if model.raw:
        return losses.raw_loss(model.vote(batch["cues"], batch["drift"], batch["extremes"]), batch)
    features = [batch["fine"], batch["coarse"]]
    if tunes:
        features = model.measurements.backbone(torch.from_numpy(examples["picture"][chosen]) / 255)[2:]
    batch["picture"] = torch.from_numpy(
        examples["picture"][chosen, :, rendered.SCORED, rendered.SCORED]
    ).float()
    found = model.vote(
        batch["cues"], batch["drift"], batch["extremes"], [each.contiguous() for each in features]
    )
    return losses.rendered_loss(found, batch)


def run_phase(model: Estimator, examples: dict, usable: np.ndarray, phase: tuple, checkpoint: Path) -> None:
    steps, size, *rates = phase
    groups = [{"params": model.vote.parameters()}]
    groups += [{"params": model.measurements.parameters(), "weight_decay": 0}] if rates[1] else []
    optimiser = torch.optim.AdamW(groups, weight_decay=0.05, betas=(0.9, 0.98), fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rates[: len(groups)], steps, pct_start=0.08)
    parts, errors = {"model": model, "optimiser": optimiser, "schedule": schedule}, []
    for name, state in (torch.load(checkpoint, weights_only=False) if checkpoint.exists() else {}).items():
        parts[name].load_state_dict(state)
    model.train()
    for step in range(schedule.last_epoch + 1, steps + 1):
        torch.manual_seed(step + steps)
        chosen = usable[torch.randint(len(usable), (size,)).sort().values.numpy()]
        loss, error = batch_loss(model, examples, chosen, tunes=bool(rates[1]))
        optimiser.zero_grad()
        loss.backward()
        if torch.nn.utils.clip_grad_norm_(model.parameters(), 5.0).isfinite():
            optimiser.step()
        schedule.step()
        errors.append(error.mean().item())
        if step % SAVE_EVERY == 0 or step == steps:
            torch.save(
                {name: part.state_dict() for name, part in parts.items()}, checkpoint.with_suffix(".new")
            )
            checkpoint.with_suffix(".new").replace(checkpoint)
            print(f"{checkpoint.stem}, step {step}: {np.mean(errors[-SAVE_EVERY:]):.2f} degrees", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kind", choices=list(PHASES))
    parser.add_argument("--data", type=Path, required=True)
    parser.add_argument(
        "--work", type=Path, required=True, help="a folder for examples and checkpoints; 20 GB"
    )
    parser.add_argument("--hold-out", type=int, choices=range(LIGHT_FOLDS))
    parser.add_argument("--output", type=Path, default=WEIGHTS, help="the folder to write KIND.onnx in")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    torch.manual_seed(0)
    model = Estimator(raw=options.kind == "raw")
    groups, sensors = {}, load_sensors(options.data)
    for scene in load_scenes(options.data):
        if model.raw or scene.group not in ("ordinary", "mood") or scene.fold != options.hold_out:
            groups.setdefault(scene.group, []).append(scene)
    draw, work = (raw if model.raw else rendered).example, options.work / f"{options.kind}-{options.hold_out}"
    # A raw example is of one scene, so every fold can pick from the same examples.
    folder = options.work / "raw" if model.raw else work
    examples = make_examples(lambda rng: draw(rng, groups, sensors), model, EXAMPLES[options.kind], folder)
    usable = (
        np.flatnonzero(examples["fold"] != options.hold_out)
        if model.raw
        else np.arange(len(examples["kind"]))
    )
    work.mkdir(exist_ok=True)
    for number, phase in enumerate(PHASES[options.kind], 1):
        run_phase(model, examples, usable, phase, work / f"phase-{number}.pt")
    options.output.mkdir(parents=True, exist_ok=True)
    (options.output / f"{options.kind}.onnx").write_bytes(to_onnx(model, blank_picture(model), OUTPUTS))


if __name__ == "__main__":
    main()
