"""The scene network in PyTorch. realtime/methods/scene/network.py says what it takes and gives."""

import torch
from torch import nn
from torch.nn import functional

from fitting.backbone import Backbone
from fitting.training import in_halves
from realtime.methods.scene.change import AXES, BLACK_LEVEL

BLOCKS, FROZEN_BLOCKS = 13, 3
WIDTHS = (8, 24, 40, 64, 64)  # of the decoder, at strides 2 to 32
CUE_WIDTHS = (16, 24, 32)  # at strides 4 to 16


def layer(inputs: int, outputs: int, side: int = 1, stride: int = 1, groups: int = 1) -> nn.Sequential:
    convolution = nn.Conv2d(inputs, outputs, side, stride, side // 2, groups=groups, bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(True))


def separable(inputs: int, outputs: int, side: int = 3) -> nn.Sequential:
    return nn.Sequential(layer(inputs, inputs, side, groups=inputs), layer(inputs, outputs))


def doubled(values: torch.Tensor, mode: str = "bilinear") -> torch.Tensor:
    return functional.interpolate(values, scale_factor=2, mode=mode)


class SceneNetwork(nn.Module):
    """ImageNet's features know things and ignore light, so a second, small encoder reads the light."""

    def __init__(self) -> None:
        super().__init__()
        self.backbone = Backbone(BLOCKS)
        for frozen in (self.backbone.stem, *self.backbone.blocks[:FROZEN_BLOCKS]):
            frozen.requires_grad_(False)
        for block in self.backbone.blocks:  # on a CPU, their gradients would take a third of a step
            block.filter.requires_grad_(False)
        self.register_buffer("axes", torch.tensor(AXES)[..., None, None])
        self.cues = nn.ModuleList(
            layer(*pair, 3, 2) for pair in zip((8, *CUE_WIDTHS), CUE_WIDTHS, strict=False)
        )
        taken = [sum(pair) for pair in zip(self.backbone.widths, (8, *CUE_WIDTHS, 0), strict=True)]
        self.across = nn.ModuleList(layer(*pair) for pair in zip(taken, WIDTHS, strict=True))
        self.whole = nn.Conv2d(WIDTHS[4], WIDTHS[4], 1)
        self.up = nn.ModuleList(
            [
                layer(WIDTHS[0], WIDTHS[0], 3),
                nn.Sequential(separable(WIDTHS[1], WIDTHS[1]), separable(WIDTHS[1], WIDTHS[1])),
                nn.Sequential(separable(WIDTHS[2], WIDTHS[2], 5), layer(WIDTHS[2], WIDTHS[1], 3)),
                nn.Sequential(separable(WIDTHS[3], WIDTHS[3], 5), layer(WIDTHS[3], WIDTHS[2], 3)),
                layer(WIDTHS[4], WIDTHS[3], 3),
            ]
        )
        self.narrow = nn.Conv2d(WIDTHS[1], WIDTHS[0], 1)
        self.coarse_head = nn.Conv2d(WIDTHS[1], 4, 1)
        self.fine_head = nn.Conv2d(WIDTHS[0], 5, 1)
        self.coarse_head.bias.data = torch.tensor([-1.5, -2, -2.5, -4])

    def _heads(self, picture: torch.Tensor, cue: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        """What the two heads take, at strides 4 and 2."""
        cues = [cue.contiguous(memory_format=torch.channels_last)]
        for encode in self.cues:
            cues.append(encode(cues[-1]))
        *features, deepest = self.backbone(picture)
        skips = [
            across(torch.cat([0.15 * feature, cue.to(feature.dtype)], 1))
            for across, feature, cue in zip(self.across, features, cues, strict=False)
        ]
        values = self.across[4](deepest)
        values = self.up[4](values + self.whole(values.mean((2, 3), keepdim=True)))
        for level in (3, 2, 1):
            values = self.up[level](doubled(values, "nearest" if level == 3 else "bilinear") + skips[level])
        return values, self.up[0](doubled(self.narrow(values)) + skips[0])

    def forward(self, picture: torch.Tensor, change: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
        light = torch.log(picture + float(BLACK_LEVEL))
        halved = functional.conv2d(functional.avg_pool2d(light, 2), self.axes)
        level = sum(float(share) * each for share, each in zip(AXES[0], light.split(1, 1), strict=True))
        relative = 1.5 * (halved - halved.mean((2, 3), keepdim=True))
        with in_halves(self):
            coarse, fine = self._heads(picture, torch.cat([relative, halved[:, :1] + 1, change], 1))
        fine = self.fine_head(fine.float()).contiguous()
        maps = doubled(self.coarse_head(coarse.float()).contiguous()) + fine[:, :4]
        # The last step to full size follows the picture's own detail, by a slope that the network chooses.
        odds, slope, brightness = doubled(torch.cat([maps[:, :1], fine[:, 4:], halved[:, :1]], 1)).split(1, 1)
        return odds + 8 * slope * (level - brightness), maps[:, 1:]
