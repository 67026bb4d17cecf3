"""Fit the tone network, after the renderer. It writes WORK/tone.onnx.

python -m fitting.tone.fit --data DIR --work WORK
"""

import numpy as np
import torch
from torch.nn import functional

from fitting import options
from fitting.export import to_onnx
from fitting.light.cameras import load_sensors
from fitting.tone.examples import example, load_sources
from fitting.tone.network import ToneNetwork, tone_mapped
from fitting.training import start, train
from realtime.color.transfer import LUMINANCE, SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.exposure.base import base_lines
from realtime.methods.exposure.tone import SIDE

EXAMPLES, STEPS, BATCH = 160_000, 30_000, 48


def _lightness(picture: torch.Tensor) -> torch.Tensor:
    curved = ((picture + SRGB_OFFSET) / (1 + SRGB_OFFSET)) ** SRGB_GAMMA
    light = torch.where(picture > 0.04045, curved, picture / 12.92)
    return 116 * ((light * torch.tensor(LUMINANCE)[:, None, None]).sum(1) + 0.003) ** (1 / 3) - 16


def main() -> None:
    chosen, random = options.read(__doc__), np.random.default_rng(0)
    start()
    count = chosen.few(EXAMPLES, 60)
    sources, sensors = load_sources(chosen.data, chosen.work), load_sensors(chosen.data)
    chances = np.array([each.chance for each in sources])
    # The picture, its base, and the lightness wanted.
    examples = np.empty((count, SIDE, SIDE, 5), np.float16)
    faults = np.empty(count, np.int64)
    for number, source in enumerate(random.choice(len(sources), count, p=chances / chances.sum())):
        picture, wanted, faults[number] = example(random, sources[source], sensors)
        peak = np.float32(picture.max(-1))
        offset, slope = base_lines(picture)
        examples[number] = np.dstack([picture, offset + slope * peak, wanted])
    model = ToneNetwork().to(memory_format=torch.channels_last)

    def losses(step: int) -> dict[str, torch.Tensor]:
        numbers = np.random.default_rng(step).integers(count, size=BATCH)
        batch = torch.from_numpy(examples[numbers]).float().permute(0, 3, 1, 2)
        # Some are seen twice, the second time a little to one side, and must get the same answer.
        twice = BATCH // 6
        moved = functional.interpolate(batch[:twice, :3, 1:, 2:], (SIDE, SIDE), mode="bilinear")
        odds, gains, holds = model(torch.cat([batch[:, :3], moved]))
        picture, base, wanted = batch[..., ::2, ::2].split([3, 1, 1], 1)
        own = torch.arange(BATCH), torch.from_numpy(faults[numbers])  # each remedy learns from its own fault
        error = _lightness(tone_mapped(picture, base, gains[own][:, None], holds[own])) - wanted[:, 0]
        mixed = (odds.softmax(1)[..., None, None] * gains).sum(1)
        return {
            "lightness": error.abs().mean() / 4,
            "fault": functional.cross_entropy(odds[:BATCH], own[1]),
            "shift": 3 * functional.smooth_l1_loss(mixed[:twice], mixed[BATCH:], beta=0.2),
        }

    train(
        model,
        [{"params": model.parameters(), "lr": 3e-3, "weight_decay": 0.1}],
        losses,
        chosen.few(STEPS),
        chosen.work / "tone.pt",
    )
    (chosen.work / "tone.onnx").write_bytes(
        to_onnx(model, torch.zeros(1, 3, SIDE, SIDE), ["odds", "gains", "holds"], compact=True)
    )


if __name__ == "__main__":
    main()
