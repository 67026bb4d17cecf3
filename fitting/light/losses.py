"""What the fits minimise."""

import torch
from torch import Tensor
from torch.nn import functional

from fitting.light import correction
from fitting.light.rendered import MOOD, RIGHT, SCORED, STRANGE
from realtime.methods.balance.axes import DEGREE


def degrees_off(field: Tensor, truth: Tensor) -> Tensor:
    return (((field - truth) ** 2).sum(1) + 1e-5).sqrt() / DEGREE


def doubt_loss(doubt: Tensor, error: Tensor) -> Tensor:
    """Least where 3 exp(doubt) is the mean of the error, plus a half."""
    return doubt + (error.detach() + 0.5) * torch.exp(-doubt) / 3


def rendered_losses(found: dict, batch: dict) -> dict[str, Tensor]:
    kind, light = batch["kind"], correction.voted(batch["grey"].float())
    picture = batch["picture"][..., SCORED, SCORED] / 255
    result = correction.corrected(picture, correction.as_seen(found["field"]), found["shoulder"])
    error, untouched = (correction.degrees_apart(each, batch["truth"] / 255) for each in (result, picture))
    # The field answers "if there is a cast, what is it?", and the odds say whether there is one.
    counts = 1 - 0.6 * (kind == RIGHT) - 0.9 * (kind == STRANGE) - 0.95 * (kind == MOOD)
    loss = counts * (error + 0.3 * doubt_loss(found["doubts"][:, 0], error))
    for share, field in zip((0.1, 0.15, 0.3), [*found["rounds"], found["field"]], strict=True):
        loss = loss + share * counts * degrees_off(field, light).mean((1, 2))
    single = degrees_off(found["light"], light.mean((2, 3)))
    loss = loss + 0.2 * (kind != MOOD) * (1 + (kind == STRANGE)) * (
        single + 0.5 * doubt_loss(found["doubts"][:, 1], single)
    )
    gain = torch.where(kind == STRANGE, -3, untouched - error).detach()  # those are for `balance-global`
    stakes = gain.abs().clamp(max=6) * (1 + 0.3 * (gain < 0))
    decision = functional.binary_cross_entropy_with_logits(
        found["cast"], (gain > 0).float(), reduction="none"
    )
    return {"light": loss.mean(), "decision": 0.7 * (stakes * decision).mean()}


def twin_loss(found: dict, pairs: int) -> Tensor:
    """The first `pairs` examples are followed by their twins, which are mirrored."""
    field, twins_field = found["field"][: 2 * pairs].split(pairs)
    chance, twins_chance = found["cast"][: 2 * pairs].sigmoid().split(pairs)
    return 0.4 * degrees_off(field, twins_field.flip(3)).mean() + 1.5 * (chance - twins_chance).abs().mean()


def raw_losses(found: dict, batch: dict) -> dict[str, Tensor]:
    truth, counted = batch["truth"].float(), batch["counted"][:, 0].float()
    errors = [
        (degrees_off(field, truth) * counted).sum((1, 2)) for field in (*found["rounds"], found["field"])
    ]
    single = degrees_off(found["light"], (truth * counted[:, None]).sum((2, 3)))
    loss = 0.15 * errors[0] + 0.3 * errors[1] + errors[2] + 0.3 * doubt_loss(found["doubts"][:, 0], errors[2])
    alone = (1 - 0.8 * batch["kind"]) * (single + 0.3 * doubt_loss(found["doubts"][:, 1], single))
    return {"field": loss.mean(), "light": alone.mean()}
