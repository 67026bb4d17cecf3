"""The face network in PyTorch. It says what colour this skin has in good light.

It is shown the crop with the skin's own level and colour divided out. So how dark a face looks is no
evidence, and dark skin cannot pass for dim light.
"""

import numpy as np
import torch
from torch import nn

from fitting.backbone import Backbone
from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.balance.axes import AXES
from realtime.methods.people.faces import SIDE

BLOCKS, FROZEN_BLOCKS, WIDTH = 9, 3, 128
SHOWN_SKIN = (0.3, 0.19, 0.14)  # linear; what every face is scaled to, for the backbone's sake
SCALES = (0.4, 0.15, 0.05)  # of level, warmth and tint among faces, in natural-log units
# From the log of linear RGB to level, warmth and tint.
TO_AXES = torch.tensor(np.c_[[0.3, 0.6, 0.1], AXES], dtype=torch.float32)
_DOWN, _ACROSS = torch.meshgrid(*[torch.linspace(-1, 1, SIDE)] * 2, indexing="ij")
_WINDOW = torch.exp(-(((_ACROSS / 0.5) ** 2 + (_DOWN / 0.6) ** 2) ** 2))


def linear(picture: torch.Tensor) -> torch.Tensor:
    curved = ((picture + SRGB_OFFSET) / (1 + SRGB_OFFSET)) ** SRGB_GAMMA
    return torch.where(picture > 0.04045, curved, picture / 12.92) + 1e-4


def skin_of(light: torch.Tensor) -> torch.Tensor:
    """The mean linear colour in the middle of each crop, N x 3."""
    return (light * (_WINDOW / _WINDOW.sum())).sum((2, 3))


class FaceNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.backbone = Backbone(BLOCKS)
        for frozen in (self.backbone.stem, *self.backbone.blocks[:FROZEN_BLOCKS]):
            frozen.requires_grad_(False)
        for block in self.backbone.blocks:
            block.filter.requires_grad_(False)
        self.cells = nn.Sequential(
            nn.Conv2d(self.backbone.widths[-1], WIDTH, 1), nn.BatchNorm2d(WIDTH), nn.ReLU()
        )
        self.head = nn.Sequential(nn.Dropout(0.2), nn.Linear(WIDTH, 64), nn.ReLU(), nn.Linear(64, 7))
        self.register_buffer("usual", torch.log(torch.tensor(SHOWN_SKIN)) @ TO_AXES)
        self.register_buffer("caution", torch.ones(3))  # how much larger errors are on faces it never saw

    def forward(self, picture: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor, torch.Tensor]:
        """Level, warmth and tint against good light; their standard errors; and the log odds of a face."""
        light = linear(picture)
        skin = skin_of(light)
        shown = light * (torch.tensor(SHOWN_SKIN) / skin)[..., None, None]
        shown = 1.15 * (shown / (1 + 0.4 * shown)) ** (1 / SRGB_GAMMA) - SRGB_OFFSET
        found = self.head(self.cells(self.backbone(shown)[-1]).mean((2, 3)))
        scales = torch.tensor(SCALES)
        offset = torch.log(skin) @ TO_AXES - self.usual - found[:, :3] * scales
        return offset, scales * self.caution * torch.exp(found[:, 3:6].clamp(-2, 2)), found[:, 6]
