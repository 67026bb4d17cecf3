"""The light by weighted vote.

Each patch votes for its own colour, less a guess at its surface. A small network weights each patch from its
cues: whether it looks grey under the light found so far, and how bright, textured or glossy it is. A second
network judges the result against what real lights look like, and decides how much of the votes' variation
across the picture is a second light. Three rounds refine it.

Colours are log chromaticities on two axes: warmth runs along the black-body line, and tint across it.
"""

from collections.abc import Callable

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from realtime.methods.balance.axes import AXES
from realtime.methods.balance.network import FIELD

PATCHES = 2 * FIELD  # along each side
ROUNDS, HIDDEN, JUDGE, CONTENT, GIST = 3, 24, 96, 16, 32
COLORS, TRAITS, SHAPES, EXTREMES = 6, 9, 6, 22


def constant(values) -> Tensor:
    return torch.tensor(np.asarray(values), dtype=torch.float32)


def mixed(matrix: Tensor, image: Tensor) -> Tensor:
    """A 1x1 convolution. With so few channels, a matrix product fits several times faster."""
    if torch.onnx.is_in_onnx_export():
        return functional.conv2d(image, matrix[..., None, None])
    return torch.bmm(matrix.expand(len(image), -1, -1), image.flatten(2)).reshape(
        len(image), -1, *image.shape[2:]
    )


def chromaticity(color: Tensor) -> Tensor:
    """A small lift keeps an empty channel from reading as infinitely saturated."""
    return mixed(TO_AXES, torch.log(color + 0.002 * color.sum(1, keepdim=True) + 1e-9))


def _total(values: Tensor) -> Tensor:
    return values.sum((2, 3), keepdim=True)


def _doubled(values: Tensor) -> Tensor:
    return functional.interpolate(values, scale_factor=2.0)


def _blur(side: int, width: float) -> np.ndarray:
    places = (np.arange(side) + 0.5) / side
    weights = np.exp(-0.5 * ((places[:, None] - places) / width) ** 2)
    return weights / weights.sum(1).max()


_BLURS = {width: constant(_blur(FIELD, width)) for width in (0.22, 0.1, 0.08, 0.045)}
_PAIRS = constant(np.kron(np.eye(3), [1, 1]))
TO_AXES, FROM_AXES = constant(AXES.T), constant(AXES)


def _blurred(values: Tensor, width: float) -> Tensor:
    return ((values @ _BLURS[width]).transpose(2, 3) @ _BLURS[width]).transpose(2, 3)


def _integrator() -> np.ndarray:
    """From steps between cells, across and then down, to the field that has them (least squares)."""
    step = np.eye(FIELD, k=1) - np.eye(FIELD, k=-1)
    step[0, :2], step[-1, -2:] = (-2, 2), (-2, 2)
    slopes = np.vstack([np.kron(np.eye(FIELD), step / 2), np.kron(step / 2, np.eye(FIELD))])
    bend = np.diff(np.eye(FIELD), 2, axis=0)
    bends = np.vstack([np.kron(np.eye(FIELD), bend), np.kron(bend, np.eye(FIELD))])
    return np.linalg.pinv(np.vstack([slopes, bends]))[:, : len(slopes)].T


_PLACES = (np.arange(FIELD) + 0.5) / FIELD - 0.5
_PLANE = constant(np.stack(np.meshgrid(_PLACES, _PLACES)))[None]
_INTEGRATOR = constant(_integrator())


def measure_cues(
    light: Tensor, sound: Tensor, clipped: Tensor, level: Tensor | None
) -> tuple[Tensor, Tensor]:
    """Each patch's usable share, colours and traits; and the light's variation as surfaces show it.

    `light` is n x 3 x side x side. `sound` is 1 for the pixels to use. `level` is their stored brightness,
    if that means anything.
    """
    size = int(light.shape[-1]) // PATCHES

    def pooled(values: Tensor) -> Tensor:
        return functional.avg_pool2d(values, size)

    share = pooled(sound)
    usable = (share > 0).float()
    mean = pooled(sound * light) / (share + 1e-6)
    spread = functional.interpolate(mean, scale_factor=float(size))
    edge = pooled(sound * (light - spread).abs()) / (share + 1e-6) + 0.05 * mean
    shine = sound * (light.sum(1, keepdim=True) / (spread.sum(1, keepdim=True) + 1e-9)) ** 4
    color, total = chromaticity(mean), mean.sum(1, keepdim=True) + 1e-9
    brightness = 0.5 * torch.log2(total)
    brightness = usable * (brightness - _total(usable * brightness) / (_total(usable) + 1e-6))
    both = torch.cat([color, brightness], 1)
    near = functional.avg_pool2d(torch.cat([usable * both, usable], 1), 3, 1, 1)
    apart = both - near[:, :3] / (near[:, 3:] + 1e-6)
    height = constant(np.linspace(-1, 1, PATCHES))[:, None]
    traits = [
        brightness,
        2 * total / (total.amax((2, 3), keepdim=True)),
        0.6 * torch.log2(edge.sum(1, keepdim=True) / total + 1e-3) + 1.2,
        0.3 * torch.log2((apart[:, :2] ** 2).sum(1, keepdim=True) + 3e-4) + 2,
        2 * apart[:, 2:],
        pooled(clipped),
        share,
        0 * share if level is None else 3 * pooled(level) - 1.5,
        0 * share if level is None else usable * height,
    ]
    colors = [color, chromaticity(edge), chromaticity(pooled(shine * light))]
    return torch.cat([usable, *colors, *traits], 1) * usable, _drift(both, usable)


def measure_extremes(value: Tensor, whites: Callable[[Tensor], Tensor]) -> Tensor:
    """How near each channel of a picture (gamma-encoded, 0..1) comes to each end of its range.

    A finished photo reaches white in all three. A cast added afterwards tints its brightest parts, while
    a camera's own leaves them white. `whites` gives the light that some brightest colours would imply.
    """
    value = functional.avg_pool2d(value, 2)
    peaks = value.amax((2, 3), keepdim=True) + 1e-3
    fourth = ((value / peaks) ** 2) ** 2
    powers = {32: ((fourth**2) ** 2) ** 2, 8: fourth**2}
    tops = [
        peaks,
        *(peaks * (each.mean((2, 3), keepdim=True) + 1e-9) ** (1 / n) for n, each in powers.items()),
    ]
    is_lit = (value.amax(1, keepdim=True) > 0.15).float()
    shares = [(value > 0.985).float(), is_lit * (value < 0.03).float(), is_lit]
    facts = [
        *(3 * whites(top) for top in tops),
        *(6 * top - 5 for top in tops),
        *(2 * (each.mean((2, 3), keepdim=True) + 1e-6) ** 0.3 for each in shares),
    ]
    return torch.cat(facts, 1)


def _drift(both: Tensor, usable: Tensor) -> Tensor:
    """Within one surface, a change of colour is the light's: as one slope, and as a field."""
    tallies = []
    for axis, padding in ((3, (0, 1, 0, 0)), (2, (0, 0, 0, 1))):
        step = both.narrow(axis, 1, PATCHES - 1) - both.narrow(axis, 0, PATCHES - 1)
        pair = usable.narrow(axis, 1, PATCHES - 1) * usable.narrow(axis, 0, PATCHES - 1)
        same = pair / (1 + 200 * (step[:, :2] ** 2).sum(1, keepdim=True) + 4 * step[:, 2:] ** 2) ** 2
        tallies.append(
            functional.avg_pool2d(functional.pad(torch.cat([same * step[:, :2], same], 1), padding), 2)
        )
    slopes = [PATCHES * _total(each[:, :2]) / (_total(each[:, 2:]) + 3) for each in tallies]
    local = [2 * each[:, :2] / (each[:, 2:] + 0.03) for each in (_blurred(each, 0.08) for each in tallies)]
    field = (torch.cat([each.flatten(2) for each in local], 2) @ _INTEGRATOR).reshape(-1, 2, FIELD, FIELD)
    return torch.cat([slopes[0] * _PLANE[:, :1] + slopes[1] * _PLANE[:, 1:], field], 1)


def _variations(weight: Tensor, dissent: Tensor, drift: Tensor) -> Tensor:
    """Ways the light might vary: the drift within surfaces, and a plane and three blurs through the votes."""
    tally = 4 * functional.avg_pool2d(torch.cat([weight * dissent, weight], 1), 2)
    pull, mass = tally[:, :2], tally[:, 2:]
    centred = _PLANE - _total(mass * _PLANE)
    flat = (centred / (_total(mass * centred**2) + 0.01)).flatten(2)
    plane = (pull.flatten(2) @ flat.transpose(1, 2) @ centred.flatten(2)).reshape(-1, 2, FIELD, FIELD)
    blurs = [_blurred(tally, width) for width in (0.22, 0.1, 0.045)]
    return torch.cat([drift, plane, *(each[:, :2] / (each[:, 2:] + 0.1 / FIELD**2) for each in blurs)], 1)


class _Pointwise(nn.Module):
    def __init__(self, inputs: int, outputs: int, scale: float = 1.0) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(outputs, inputs) * scale * (1.3 / inputs) ** 0.5)
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, image: Tensor) -> Tensor:
        if torch.onnx.is_in_onnx_export():
            return functional.conv2d(image, self.weight[..., None, None], self.bias)
        return mixed(self.weight, image) + self.bias[:, None, None]


class _Round(nn.Module):
    def __init__(self, *, is_local: bool, content: int) -> None:
        super().__init__()
        self.first = _Pointwise(COLORS + 3 + TRAITS, HIDDEN)
        self.second, self.ballot = _Pointwise(HIDDEN, HIDDEN), _Pointwise(HIDDEN, 4, 0.1)
        self.content = _Pointwise(content, HIDDEN, 0.3) if content else None
        self.judge = nn.Linear(3 * HIDDEN + 7 + EXTREMES + is_local * 4 * SHAPES, JUDGE)
        self.verdict = nn.Linear(JUDGE, 4 + HIDDEN + SHAPES)
        nn.init.normal_(self.verdict.weight, 0, 0.01)
        self.local = None
        if is_local:
            self.local = nn.Sequential(
                _Pointwise(HIDDEN + 2 * SHAPES, 12), nn.ReLU(), nn.Conv2d(12, 12, 3, padding=2, dilation=2),
                nn.ReLU(), _Pointwise(12, SHAPES, 0.1),
            )  # fmt: skip

    def forward(
        self, cues: Tensor, drift: Tensor, extremes: Tensor, content: Tensor | None, before: dict
    ) -> dict[str, Tensor]:
        usable, colors, traits = cues[:, :1], cues[:, 1 : 1 + COLORS], cues[:, 1 + COLORS :]
        here = _doubled(before["field"])
        apart = 3 * (colors - here.repeat(1, 3, 1, 1))
        nearness = 2 / (1 + 3.3 * mixed(_PAIRS, apart**2))
        hidden = self.first(torch.cat([apart, nearness, traits], 1)) + before["context"]
        if self.content:
            hidden = hidden + _doubled(self.content(content))
        hidden = functional.relu(self.second(functional.relu(hidden)))
        ballot = self.ballot(hidden)
        weights = usable * torch.exp(ballot[:, :2].clamp(-20, 20))
        weights = torch.cat([usable, weights], 1)
        weights = weights / (_total(weights) + 1e-12)
        votes = colors[:, :2] + 0.3 * ballot[:, 2:]
        result = _total(weights[:, 1:2] * votes)
        dissent = votes - result
        spread = 5 * (_total(weights[:, 1:2] * dissent**2) + 1e-5).sqrt()
        means = weights[:, :2].flatten(2) @ hidden.flatten(2).transpose(1, 2)
        facts = [
            means,
            extremes,
            before["context"],
            3 * result,
            3 * before["light"],
            spread,
            _total(usable) / PATCHES**2,
        ]
        if self.local:
            shapes = _variations(weights[:, 2:], dissent, drift)
            products = (shapes * drift[:, :2].repeat(1, SHAPES, 1, 1)).mean((2, 3))
            facts += [8 * ((shapes**2).mean((2, 3)) + 1e-5).sqrt(), torch.tanh(40 * products)]
        opinion = functional.relu(self.judge(torch.cat([each.flatten(1) for each in facts], 1)))
        verdict = self.verdict(opinion)[..., None, None]
        result = result + torch.sigmoid(3 * verdict[:, 3:4] - 3) * (extremes[:, 2:4] / 3 - result)
        light = (result + 0.1 * verdict[:, :2]) * torch.sigmoid(2 * verdict[:, 2:3] + 3)
        field = light.expand(-1, -1, FIELD, FIELD)
        if self.local:
            local = self.local(torch.cat([functional.avg_pool2d(hidden, 2), 5 * shapes], 1))
            gates = 1.5 * torch.sigmoid(2 * verdict[:, 4 + HIDDEN :] + local - 3)
            field = field + (gates[:, :, None] * shapes.reshape(-1, SHAPES, 2, FIELD, FIELD)).sum(1)
        context = verdict[:, 4 : 4 + HIDDEN]
        return {"light": light, "field": field, "context": context, "opinion": opinion, "result": result}


class Vote(nn.Module):
    """`widths` are those of a backbone's features at strides 8 and 16, if there is a backbone."""

    def __init__(self, widths: tuple[int, int] | None = None) -> None:
        super().__init__()
        content = CONTENT if widths else 0
        self.rounds = nn.ModuleList(_Round(is_local=n > 0, content=content) for n in range(ROUNDS))
        if widths:
            self.fine, self.coarse = (
                nn.Sequential(nn.BatchNorm2d(n), nn.Dropout2d(0.2), _Pointwise(n, CONTENT + GIST))
                for n in widths
            )
        self.final = nn.Sequential(
            nn.Linear(2 * JUDGE + bool(widths) * GIST + 2 + EXTREMES, JUDGE), nn.ReLU(), nn.Linear(JUDGE, 7)
        )
        nn.init.normal_(self.final[-1].weight, 0, 0.01)

    def forward(
        self, cues: Tensor, drift: Tensor, extremes: Tensor, features: list[Tensor] | None = None
    ) -> dict:
        content, gist = None, []
        if features:
            seen = functional.relu(self.fine(features[0]) + _doubled(self.coarse(features[1])))
            content, gist = seen[:, :CONTENT], [seen[:, CONTENT:].mean((2, 3))]
        mean = _total(cues[:, 1:3]) / (_total(cues[:, :1]) + 1e-6)
        state = {
            "light": mean,
            "field": mean.expand(-1, -1, FIELD, FIELD),
            "context": 0 * mean[:, :1].expand(-1, HIDDEN, 1, 1),
        }
        rounds = []
        for each in self.rounds:
            state = each(cues, drift, extremes, content, state)
            rounds.append(state)
        facts = [
            rounds[-2]["opinion"],
            state["opinion"],
            3 * state["light"].flatten(1),
            extremes.flatten(1),
            *gist,
        ]
        final = self.final(torch.cat(facts, 1))
        return {
            "rounds": [each["field"] for each in rounds[:-1]],
            "field": state["field"],
            "light": (state["result"].flatten(1) + 0.1 * final[:, :2]) * torch.sigmoid(2 * final[:, 2:3] + 3),
            "doubts": final[:, 3:5],  # the logs of the errors to expect in the field and in the one light
            "cast": 3 * final[:, 5],  # the log odds that correcting does more good than harm
            "shoulder": 5 * torch.sigmoid(3 * final[:, 6] - 0.5) ** 2,
        }
