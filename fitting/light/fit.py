"""Fit a network of `balance`, and write WORK/KIND.onnx.

    python -m fitting.light.fit rendered --data DIR --work WORK
    python -m fitting.light.fit raw --data DIR --work WORK

With --share it only makes its share of the examples. With --hold-out FOLD, the raw network leaves out a
third of the scored scenes and goes to WORK/folds, for fitting/light/validate.py.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch

from benchmarks.splits import FOLDS, Part
from fitting import options, training
from fitting.export import to_onnx
from fitting.light import losses, raw, rendered
from fitting.light.cameras import load_sensors
from fitting.light.estimator import OUTPUTS, Estimator
from fitting.light.photos import load_groups
from fitting.light.store import Store


@dataclass(frozen=True)
class Phase:
    steps: int
    batch: int
    vote_rate: float
    backbone_rate: float = 0.0


EXAMPLES = {"raw": 56_000, "rendered": 130_000}
TUNING_EXAMPLES = 4000
TWINS = 5  # one sRGB example in so many is the twin of the one before it
PHASES = {"raw": [Phase(5000, 32, 6e-3)], "rendered": [Phase(16000, 32, 4e-3), Phase(900, 24, 3e-4, 5e-5)]}


def make_store(chosen: options.Options, model: Estimator, part: Part) -> Store:
    kind = "raw" if model.raw else "rendered"
    groups, sensors = load_groups(chosen.data, chosen.work, part, raw=model.raw), load_sensors(chosen.data)

    def draw(number: int) -> dict:
        if model.raw:
            return raw.example(np.random.default_rng(number), groups, sensors)
        is_twin = number % TWINS == 1
        random = np.random.default_rng([number - is_twin, part == "fit"])
        return rendered.example(random, groups, sensors, is_twin=is_twin)

    count = chosen.few(EXAMPLES[kind] if part == "fit" else TUNING_EXAMPLES, 60)
    store = Store(chosen.work / f"{kind}-{part}", count, draw, model)
    store.make(chosen.share)
    return store


def _losses(model: Estimator, store: Store, phase: Phase, hold_out: int | None) -> Callable[[int], dict]:
    usable = np.flatnonzero(store.column("fold") != hold_out) if model.raw else np.arange(store.count)

    def of_step(step: int) -> dict[str, torch.Tensor]:
        torch.manual_seed(step)
        numbers = np.random.default_rng([step, phase.steps]).choice(usable, phase.batch)
        if model.raw:
            batch = store.batch(numbers)
            return losses.raw_losses(model.voted(batch), batch)
        pairs = phase.batch // 8
        numbers[:pairs] -= numbers[:pairs] % TWINS
        numbers[pairs : 2 * pairs] = numbers[:pairs] + 1
        batch = store.batch(numbers)
        found = model.voted(batch, afresh=bool(phase.backbone_rate))
        return losses.rendered_losses(found, batch) | {"twins": losses.twin_loss(found, pairs)}

    return of_step


def main() -> None:
    parser = options.parser_for(__doc__, shares=True)
    parser.add_argument("kind", choices=list(PHASES))
    parser.add_argument("--hold-out", type=int, choices=range(FOLDS))
    arguments = parser.parse_args()
    chosen, kind, fold = options.of(arguments), arguments.kind, arguments.hold_out
    training.start()
    if fold is not None and kind != "raw":
        parser.error("only the raw network is cross-validated")
    model = Estimator(raw=kind == "raw")
    store = make_store(chosen, model, "fit")
    if chosen.share != slice(None):
        return
    folder = chosen.work if fold is None else chosen.work / "folds" / str(fold)
    folder.mkdir(parents=True, exist_ok=True)
    for number, phase in enumerate(PHASES[kind], 1):
        groups = [{"params": model.vote.parameters(), "lr": phase.vote_rate, "weight_decay": 0.05}]
        if phase.backbone_rate:
            groups.append(
                {"params": model.measurements.parameters(), "lr": phase.backbone_rate, "weight_decay": 0}
            )
        steps, checkpoint = chosen.few(phase.steps), folder / f"{kind}-{number}.pt"
        training.train(model, groups, _losses(model, store, phase, fold), steps, checkpoint, longest_step=5.0)
    (folder / f"{kind}.onnx").write_bytes(to_onnx(model, model.blank(), OUTPUTS, compact=True))


if __name__ == "__main__":
    main()
