"""The whole of a light network, from a small picture to what `balance` needs."""

import torch
from torch import Tensor, nn

from fitting.backbone import Backbone
from fitting.light import correction
from fitting.light.network import TO_AXES, Vote, mixed
from realtime.methods.balance.network import RAW_SIDE, RENDERED_SIDE

OUTPUTS = ["field", "light", "errors", "cast", "shoulder"]
_BLOCKS = 9  # of the backbone; the last two add a third to its time


class Measurements(nn.Module):
    """All that the vote takes. For sRGB input, that includes what a pretrained backbone sees."""

    def __init__(self, *, raw: bool) -> None:
        super().__init__()
        self.backbone = None if raw else Backbone(_BLOCKS)
        self.names = ["cues", "drift", "extremes"] + ["fine", "coarse"] * (not raw)

    def forward(self, picture: Tensor) -> tuple[Tensor, ...]:
        if self.backbone is None:
            return correction.raw_cues(picture)
        return *correction.rendered_cues(picture), *self.backbone(picture)[2:]


class Estimator(nn.Module):
    def __init__(self, *, raw: bool) -> None:
        super().__init__()
        self.raw, self.measurements = raw, Measurements(raw=raw)
        self.vote = Vote(None if raw else self.measurements.backbone.widths[2:])

    def blank(self) -> Tensor:
        side = RAW_SIDE if self.raw else RENDERED_SIDE
        return torch.zeros(1, 3, side, side)

    def voted(self, batch: dict[str, Tensor], *, afresh: bool = False) -> dict:
        """From a batch's stored measurements. With `afresh`, the backbone looks at its pictures again."""
        features = [] if self.raw else [batch["fine"].float(), batch["coarse"].float()]
        if afresh:
            features = [each.contiguous() for each in self.measurements.backbone(batch["picture"] / 255)[2:]]
        return self.vote(*(batch[name].float() for name in ("cues", "drift", "extremes")), features)

    def forward(self, picture: Tensor) -> tuple[Tensor, ...]:
        """The lights are warmth and tint, of a mid-grey surface as the picture would show it."""
        cues, drift, extremes, *features = self.measurements(picture)
        found = self.vote(cues, drift, extremes, features)
        lights = found["field"], found["light"][..., None, None]
        field, light = (
            each if self.raw else mixed(TO_AXES, correction.as_seen(each).log()) for each in lights
        )
        errors = (3 * torch.exp(found["doubts"].clamp(max=5)) - 0.5).clamp(min=0)
        return field[0], light[0], errors[0], found["cast"], found["shoulder"]
