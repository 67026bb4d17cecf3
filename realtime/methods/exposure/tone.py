"""The exposure and the tone curve that a picture needs. fitting/tone/ has the network."""

import math
from pathlib import Path

import numpy as np

from realtime.color.chromaticity import peak
from realtime.color.clipping import WHITE_ENDS
from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.exposure.tuning import TUNING
from realtime.methods.filters import ramp
from realtime.render.backend import Image
from realtime.support.arrays import Floats, Plane, resized
from realtime.support.networks import run_network

WEIGHTS = Path(__file__).with_name("weights") / "tone.onnx"
SIDE, FIELD = 64, 8  # of the picture that the network takes, and of the gain map that it gives
FAULTS = "none", "under", "over", "uneven"  # that it tells apart


def small_picture(image: Image) -> Floats:
    return resized(
        image.reduced((min(SIDE, image.shape[0]), min(SIDE, image.shape[1])), "srgb"), (SIDE, SIDE)
    )


def read_tone(picture: Floats) -> tuple[Plane, float]:
    """The log gain map, and how hard bright regions are to be held back. A mirror image gets the same."""
    (odds, gains, holds), mirrored = (run_network(WEIGHTS, picture[:, ::step]) for step in (1, -1))
    odds, gains, holds = (
        odds[0] + mirrored[0][0],
        gains[0] + mirrored[1][0, ..., ::-1],
        holds[0] + mirrored[2][0],
    )
    chances = np.exp((odds - odds.max()) / 2 + TUNING.priors)
    shares = chances[1:] ** 2 / (chances[1:] ** 2).sum().clip(1e-30) / 2
    shares *= ramp(1 - chances[0] / chances.sum(), *TUNING.fault)
    # A pale wall or a field of snow is bright too, but only overexposure burns things out.
    shares[FAULTS.index("over") - 1] *= ramp(float(np.mean(peak(picture) > WHITE_ENDS)), *TUNING.burnt_out)
    gain, hold = np.tensordot(shares, gains[1:], 1).astype(np.float32), float(shares @ holds[1:])
    gain = np.minimum(gain, np.float32(_most_through_flare(peak(picture))))
    share = ramp(float(np.abs(gain).max()), *TUNING.slight)
    # A wall or a window gains nothing if it is bright already, and little if it would burn out.
    level = peak(picture)
    lifted = level * np.exp(resized(share * gain, level.shape) / np.float32(SRGB_GAMMA))
    is_bright = np.maximum(
        ramp(level, TUNING.bright - 0.1, TUNING.bright), ramp(lifted / TUNING.burnt, 0.8, 1)
    )
    bright = ramp(float(is_bright.mean()), *TUNING.bright_share)
    return share * gain, max(share * hold, bright / TUNING.bright**2)


def _most_through_flare(level: Plane) -> float:
    """The log gain that takes the blacks as far as they may go, if they seem to be a veil."""
    darkest, brightest = np.quantile(level, (0.02, 0.998)).tolist()
    most = max(SRGB_GAMMA * math.log((TUNING.veil + SRGB_OFFSET) / (darkest + SRGB_OFFSET)), 0)
    is_flat = ramp(float(np.mean(level < 1.1 * darkest)), *TUNING.flat_black)
    return most + math.log(64) * (1 - max(ramp(brightest, *TUNING.glare), is_flat))
