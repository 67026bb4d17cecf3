"""The light in one frame, by a fitted network. fitting/light/network.py defines it."""

from dataclasses import dataclass
from pathlib import Path

from realtime.methods.balance.axes import Points
from realtime.support.arrays import Floats
from realtime.support.networks import run_network

WEIGHTS = Path(__file__).with_name("weights")
RENDERED_SIDE = 128  # of the picture that each network takes
RAW_SIDE = 64
FIELD = 16  # cells along each side of the light's field
CERTAIN = 20.0  # as log odds


@dataclass(frozen=True, eq=False)
class Estimate:
    field: Points  # FIELD squared of them, row by row, or just one
    expected_error: float  # degrees
    cast_odds: float  # the log odds that removing the field does more good than harm
    shoulder: float  # of the camera that made the picture
    overall: complex  # one light, if the camera is presumed to have done nothing


def estimate_light(picture: Floats, *, raw: bool, one_light: bool) -> Estimate:
    """`picture` is single linear pixels if `raw`, or else cell averages of sRGB. Black has no say."""
    field, light, errors, odds, shoulder = run_network(
        WEIGHTS / ("raw.onnx" if raw else "rendered.onnx"), picture
    )
    warmth, tint = (light if one_light else field).reshape(2, -1)
    return Estimate(
        field=warmth + 1j * tint,
        expected_error=errors[int(one_light)].item(),
        cast_odds=CERTAIN if raw or one_light else odds.item(),
        shoulder=shoulder.item(),
        overall=complex(*light.ravel().tolist()),
    )
