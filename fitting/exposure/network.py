"""The dimness network in PyTorch. It sees only coarse levels, so it cannot learn what anyone looks like."""

import torch
from torch import nn
from torch.nn import functional

from realtime.methods.exposure.dimness import FIELD, SIDE

WIDTH = 24
_DOWN, _ACROSS = torch.meshgrid(*[torch.linspace(-1, 1, FIELD)] * 2, indexing="ij")
# The light is a quadratic surface, so it cannot follow an edge or draw a halo.
_SURFACES = torch.stack([_ACROSS**0, _ACROSS, _DOWN, _ACROSS**2, _DOWN**2]).flatten(1)


def cell_levels(picture: torch.Tensor) -> torch.Tensor:
    """For each cell, in logarithms of sRGB: its brightest, mean and darkest level, and its brightest grey."""
    cell = SIDE // FIELD
    peak, least = picture.amax(1, keepdim=True), picture.amin(1, keepdim=True)
    levels = [
        functional.max_pool2d(peak, cell),
        functional.avg_pool2d(peak, cell),
        -functional.max_pool2d(-peak, cell),
        functional.max_pool2d(least, cell),
        functional.avg_pool2d(least, cell),
    ]
    return torch.log(torch.cat(levels, 1) + 0.055)


def _layer(inputs: int, outputs: int, side: int | tuple[int, int] = 1) -> nn.Sequential:
    return nn.Sequential(nn.Conv2d(inputs, outputs, side), nn.ReLU())


class DimnessNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.cells = nn.Sequential(_layer(10, WIDTH), _layer(WIDTH, WIDTH))
        self.columns, self.rows = _layer(2 * WIDTH, 16), _layer(2 * WIDTH, 4)
        self.judge = nn.Sequential(
            nn.Linear(20 * FIELD + 2 * WIDTH, 96),
            nn.ReLU(),
            nn.Linear(96, 48),
            nn.ReLU(),
            nn.Linear(48, len(_SURFACES) + 2),
        )
        self.register_buffer("surfaces", _SURFACES)

    def from_levels(self, levels: torch.Tensor) -> torch.Tensor:
        top = levels[:, :1].amax((2, 3), keepdim=True)
        cells = self.cells(torch.cat([2 * levels + 1.5, 2 * (levels - top) + 1], 1))

        def summary(*axes: int) -> torch.Tensor:
            return torch.cat([cells.amax(axes, keepdim=True), cells.mean(axes, keepdim=True)], 1)

        parts = self.columns(summary(2)), self.rows(summary(3)), summary(2, 3)
        found = self.judge(torch.cat([part.flatten(1) for part in parts], 1))
        # Two gates let it answer "evenly lit" and "well lit" outright.
        uneven, dim = torch.sigmoid(3 * found[:, -2:]).split(1, 1)
        shape = found[:, 1:-2] @ self.surfaces[1:]
        return dim * (found[:, :1] - 2.4 * top.flatten(1) + uneven * (shape - shape.amin(1, keepdim=True)))

    def forward(self, picture: torch.Tensor) -> torch.Tensor:
        """The log of the gain in light that each cell needs, row by row."""
        return self.from_levels(cell_levels(picture))
