"""Print the degrees that `balance` would leave under each choice of `cast_odds`, on the tuning scenes.

    python -m fitting.light.tune --data DIR --work WORK

It takes the sRGB network's latest checkpoint, so it may run during the fit.
"""

import numpy as np
import torch

from fitting import options, training
from fitting.light import correction
from fitting.light.estimator import Estimator
from fitting.light.fit import make_store
from fitting.light.rendered import CAST, MIXED, MOOD, RIGHT, SCORED

CHOICES = (-99, -98), (-2, 0), (-1.2, 0.8), (-0.8, 0.8), (-0.4, 1.6), (0, 1), (0.4, 2.4), (98, 99)
KINDS = {"right": RIGHT, "mood": MOOD, "cast": CAST, "mixed": MIXED}


@torch.no_grad()
def errors_of(model: Estimator, batch: dict, *, afresh: bool) -> np.ndarray:
    """Examples x CHOICES."""
    found, picture = model.voted(batch, afresh=afresh), batch["picture"][..., SCORED, SCORED] / 255
    errors = []
    for doubtful, sure in CHOICES:
        share = ((found["cast"] - doubtful) / (sure - doubtful)).clamp(0, 1)[:, None, None, None]
        shown = correction.corrected(picture, correction.as_seen(share * found["field"]), found["shoulder"])
        errors.append(correction.degrees_apart(shown, batch["truth"] / 255))
    return torch.stack(errors, 1).numpy()


def main() -> None:
    chosen = options.read(__doc__)
    training.start()
    model, checkpoints = Estimator(raw=False).eval(), sorted(chosen.work.glob("rendered-*.pt"))
    if not checkpoints:
        raise SystemExit(f"{chosen.work} holds no checkpoint of the sRGB network")
    store = make_store(chosen, model, "tune")
    model.load_state_dict(torch.load(checkpoints[-1], weights_only=False)["model"])
    batches = map(store.batch, np.array_split(np.arange(store.count), 40))
    errors = np.concatenate([errors_of(model, each, afresh=len(checkpoints) > 1) for each in batches])
    kinds, is_render = store.column("kind"), store.column("is_render")
    print(" " * 16, *(f"{doubtful:>6}..{sure:<4}" for doubtful, sure in CHOICES))
    for name, kind in KINDS.items():
        for source, wanted in (("photos", 0), ("renders", 1)):
            if (rows := errors[(kinds == kind) & (is_render == wanted)]).size:
                print(f"{name:6}{source:10}", *(f"{each:12.2f}" for each in rows.mean(0)))


if __name__ == "__main__":
    main()
