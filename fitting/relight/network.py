"""The relighting network in PyTorch. It measures the step across each outline, and learns what to trust.

Colours are logarithms of the sRGB value plus 0.055, which is light to the power 1 / 2.4.
"""

import torch
from torch import nn
from torch.nn import functional

from fitting.scene.network import doubled, layer
from realtime.color.transfer import SRGB_OFFSET
from realtime.methods.scene.change import AXES

DEEPEST = 1.9  # a gain of about 100 in light; deeper shadows hold little but noise
DECAY = 0.3  # what a measurement counts for, at each doubling of its distance


def halved(values: torch.Tensor) -> torch.Tensor:
    return functional.avg_pool2d(values, 2)


def blurred(values: torch.Tensor) -> torch.Tensor:
    return functional.avg_pool2d(values, 3, 1, 1, count_include_pad=False)


def squared(values: torch.Tensor) -> torch.Tensor:
    return values * values  # ONNX Runtime is slow at powers, and at means across channels


def level_of(colors: torch.Tensor) -> torch.Tensor:
    red, green, blue = colors.split(1, 1)
    return (red + green + blue) * (1 / 3)


def spread(sums: torch.Tensor) -> torch.Tensor:
    """Sums that reach as far as they must, with the nearest prevailing."""
    levels = [sums]
    for _ in range(3):
        levels.append(halved(levels[-1]))
    total = blurred(levels.pop())
    total = total + 0.1 * blurred(total) + 0.01 * total.mean((2, 3), keepdim=True)
    for level in reversed(levels):
        total = blurred(level) + DECAY * doubled(total)
    return total


def weighted(values: torch.Tensor, weights: torch.Tensor) -> torch.Tensor:
    return torch.cat([values * weights, weights], 1)


def means(sums: torch.Tensor) -> torch.Tensor:
    return sums[:, :3] / (sums[:, 3:] + 1e-9)


class Hourglass(nn.Module):
    """Down through `widths` and up again, at the size of its input."""

    def __init__(self, *widths: int) -> None:
        super().__init__()
        here, below, *_ = widths
        self.down = nn.Sequential(
            layer(here, below, 3, 2), Hourglass(*widths[1:]) if len(widths) > 2 else layer(below, below, 3)
        )
        self.narrow, self.merge = layer(below, here), layer(here, here, 3)

    def forward(self, values: torch.Tensor) -> torch.Tensor:
        return self.merge(values + doubled(self.narrow(self.down(values))))


class RelightNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.register_buffer("axes", torch.tensor(AXES)[..., None, None])
        self.survey = nn.Sequential(layer(8, 16, 3, 2), Hourglass(16, 24))
        self.trust = nn.Conv2d(16, 3, 1)
        self.fine = layer(16, 8, 3)
        self.down = layer(8, 16, 3, 2)
        self.review = nn.Sequential(layer(40, 16), Hourglass(16, 24, 32))
        self.coarse_head = nn.Conv2d(16, 3, 1)
        self.narrow, self.merge = layer(16, 8), layer(8, 8, 3)
        self.head = nn.Conv2d(8, 5, 3, padding=1)
        for head in (self.trust, self.coarse_head, self.head):
            head.weight.data *= 0.1
            head.bias.data.zero_()

    def forward(self, picture: torch.Tensor, masks: torch.Tensor) -> torch.Tensor:
        """The share of each channel that is lost. `masks` holds the chances of shadow and of things."""
        light = torch.log(picture + SRGB_OFFSET)
        level, half, marks = level_of(light), halved(light), halved(masks)
        half_level, chance = level_of(half), marks[:, :1]
        detail = level - doubled(half_level)
        colors = functional.conv2d(half - half.mean((2, 3), keepdim=True), 1.5 * self.axes)
        planes = torch.cat(
            [colors, half_level + 1, 2 * marks - 1, 8 * halved(detail.abs()), 2 * blurred(chance) - 1], 1
        )
        survey = self.survey(planes.contiguous(memory_format=torch.channels_last))

        trust = torch.exp(4 * torch.tanh(self.trust(survey).contiguous()))
        sides = torch.cat(
            [weighted(half, squared(squared(1 - chance))), weighted(half, squared(squared(chance)))], 1
        )
        sides = halved(sides)
        near = blurred(halved(chance))
        sums = spread(torch.cat([sides[:, :4] * trust[:, :1], sides[:, 4:] * trust[:, 1:2]], 1))
        lit, shaded = means(sums[:, :4]), means(sums[:, 4:])
        depth = means(spread(weighted(lit - shaded, trust[:, 2:] * squared(near * (1 - near))))).clamp(
            0, DEEPEST
        )

        # The second part sees what these measurements would leave, and mends that.
        half_lit, half_depth = doubled(torch.cat([lit, depth], 1)).split(3, 1)
        below, deep = half_lit - half, level_of(half_depth)
        share = (level_of(below) / (deep + 0.05)).clamp(-1, 2)
        left = functional.conv2d(below - chance * half_depth, 3 * self.axes)
        mixed = functional.conv2d(below - share.clamp(0, 1) * half_depth, 3 * self.axes)
        fine = self.fine(
            torch.cat([planes, left, mixed, share, deep], 1).contiguous(memory_format=torch.channels_last)
        )
        steps = functional.conv2d(lit - shaded - depth, 3 * self.axes)
        measured = torch.cat([depth, steps, near, lit[:, 1:2] + 1], 1)
        review = self.review(
            torch.cat([self.down(fine), survey, measured], 1).contiguous(memory_format=torch.channels_last)
        )
        found = self.head(self.merge(fine + doubled(self.narrow(review)))).contiguous()
        coarse = doubled(self.coarse_head(review).contiguous())
        half_depth = (
            half_depth + 0.3 * coarse + 0.1 * functional.conv2d(found[:, 2:], self.axes.transpose(0, 1))
        )
        follows = torch.sigmoid(2 * found[:, 1:2] - 1)
        cover = chance + found[:, :1] + follows * (share - chance)
        # Full size: in a penumbra, a darker pixel lacks more light.
        cover, slope, depth = doubled(torch.cat([cover, follows / (deep + 0.1), half_depth], 1)).split(
            [1, 1, 3], 1
        )
        reach = functional.interpolate((12 * blurred(near)).clamp(0, 1), scale_factor=4, mode="bilinear")
        cover = (1.1 * (cover - slope * detail) - 0.05).clamp(0, 1) * reach
        return 1 - torch.exp(-cover * depth.clamp(0, DEEPEST))
