"""The tone network in PyTorch, and the tone map that it is fitted through.

It sees only coarse levels, so it cannot learn what anyone looks like.
"""

import torch
from torch import nn

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.exposure.tone import FAULTS, FIELD
from realtime.render.corrections import Lift

WIDTH, BINS = 48, 20
_DOWN, _ACROSS = torch.meshgrid(*[torch.linspace(-7 / 8, 7 / 8, FIELD)] * 2, indexing="ij")
# The gain map is a quadratic surface, so it cannot follow an edge or draw a halo.
_SURFACES = torch.stack([_ACROSS, _DOWN, _ACROSS * _DOWN, _ACROSS**2 - 1 / 3, _DOWN**2 - 1 / 3]).flatten(1)


def _layer(inputs: int, outputs: int, side: int = 3, stride: int = 1) -> nn.Sequential:
    convolution = nn.Conv2d(
        inputs, outputs, side, stride, (side - 1) // 2, bias=False, padding_mode="replicate"
    )
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU())


class ToneNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        # It halves by averaging, and never by a stride, so that a view a little to one side reads alike.
        self.cells = nn.Sequential(
            _layer(5, 12, 1),
            nn.AvgPool2d(2),
            _layer(12, 16),
            nn.AvgPool2d(2),
            _layer(16, 32),
            nn.AvgPool2d(2),
        )
        self.levels = nn.Sequential(nn.Linear(2 * BINS, 64), nn.ReLU(), nn.Linear(64, 32))
        self.places = nn.Sequential(_layer(32 + 2, WIDTH), _layer(WIDTH, WIDTH, 1))
        self.moments = nn.Conv2d(WIDTH, 12, 1)
        self.judge = nn.Sequential(
            nn.Linear(WIDTH + 12 * len(_SURFACES) + 32, 128),
            nn.ReLU(),
            nn.Linear(128, 64),
            nn.ReLU(),
            nn.Linear(64, len(_SURFACES) + 5 + len(FAULTS)),
        )
        self.register_buffer("surfaces", _SURFACES)
        self.register_buffer("bins", -(torch.linspace(2.1, 0.15, BINS) ** 2))

    def forward(self, picture: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        """For each of FAULTS: its log odds, the log gain map that would mend it, and the hold on bright
        regions.
        """
        peak, least = (torch.log(each + 0.012) for each in (picture.amax(1, True), picture.amin(1, True)))
        top = torch.logsumexp(6 * peak, (2, 3), True) / 6 - 1.2
        warmth = torch.log((picture[:, :1] + 0.05) / (picture[:, 2:] + 0.05))
        planes = [peak + 1.2, least + 1.5, peak - top + 0.5, 2 * warmth, torch.sigmoid(40 * peak + 1)]
        coarse = nn.functional.avg_pool2d(peak, 2).flatten(1)[..., None]
        above = torch.sigmoid(10 * (coarse - self.bins)).mean(1)
        levels = self.levels(torch.cat([2 * above - 1, torch.log(above + 1e-3) / 3 + 1], 1))
        cells = self.cells(torch.cat(planes, 1)) + levels[..., None, None]
        where = self.surfaces[:2].reshape(1, 2, FIELD, FIELD).expand(len(picture), -1, -1, -1)
        cells = self.places(torch.cat([cells, where], 1))
        moments = self.moments(cells).flatten(2) @ self.surfaces.T / 16
        found = self.judge(torch.cat([cells.mean((2, 3)), moments.flatten(1), levels], 1))
        odds, level, hold, shape = found.split([len(FAULTS), 3, 2, len(_SURFACES)], 1)
        under, over, uneven = (each.expand(-1, FIELD**2) for each in level.split(1, 1))
        to_white, hold = -SRGB_GAMMA * top.flatten(1), nn.functional.softplus(hold - 1)
        gains = torch.stack(
            [0 * under, under + to_white, over - 1, uneven + 1 + to_white + shape @ self.surfaces], 1
        )
        holds = torch.stack([0 * hold[:, 0], hold[:, 0], 0 * hold[:, 0], hold[:, 1]], 1)
        return odds, gains.reshape(-1, len(FAULTS), FIELD, FIELD), holds


def tone_mapped(
    picture: torch.Tensor, base: torch.Tensor, gain: torch.Tensor, hold: torch.Tensor
) -> torch.Tensor:
    """As render/cpu/lift.py does it, less the subject. `base` is the edge-aware mean of each pixel's peak."""
    gain = torch.exp(nn.functional.interpolate(gain, size=picture.shape[2:], mode="bilinear") / SRGB_GAMMA)
    peak = picture.amax(1, True)
    up, down = gain.clamp(min=1), gain.clamp(max=1)
    up = (up / torch.sqrt(1 + hold.reshape(-1, 1, 1, 1) * (up * base) ** 2 * (1 - 1 / up**2))).clamp(min=1)
    down = down / torch.sqrt(1 + (down**2 - 1) * picture.mean(1, True) ** 2)
    gain = torch.minimum(up * down, (Lift.KNEE + (1 - Lift.KNEE) * peak + SRGB_OFFSET) / (peak + SRGB_OFFSET))
    plain = gain * picture
    return plain + (gain - 1) * plain.clamp(max=SRGB_OFFSET)
