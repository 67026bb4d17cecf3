"""How much light each part of a picture lacks, and how much gain its noise can bear."""

from pathlib import Path

import numpy as np

from realtime.color.transfer import SRGB_GAMMA, encode
from realtime.render.backend import Image
from realtime.support.arrays import Floats, Plane, resized
from realtime.support.networks import run_network

WEIGHTS = Path(__file__).with_name("weights") / "dimness.onnx"
SIDE, FIELD = 96, 8  # of the picture that the network takes, and of the field that it gives
SLIGHT, PLAIN = 0.15, 0.4  # logs of a gain: the first is left alone, and the second is given in full
MOST_NOISE = 8 / 255  # the deviation, in sRGB, to which noise may be raised
NOISE_SHAPE, NOISE_RUN = (24, 640), 16  # pixels that are read, and that make one measurement
NOISE_SCALE = 1.5  # from the lowest tenth of those to the deviation of white noise
MOST_MISSING = 5.0


def small_picture(image: Image) -> Floats:
    return resized(
        image.reduced((min(SIDE, image.shape[0]), min(SIDE, image.shape[1])), "srgb"), (SIDE, SIDE)
    )


def missing_light(picture: Floats) -> Plane:
    """The log of the gain that each of FIELD x FIELD cells needs. fitting/exposure/ has the network."""
    both = [run_network(WEIGHTS, picture[:, ::step])[0].reshape(FIELD, FIELD)[:, ::step] for step in (1, -1)]
    missing = np.maximum((both[0] + both[1]) / 2, 0)
    return missing * np.float32(np.clip((missing.max() - SLIGHT) / (PLAIN - SLIGHT), 0, 1))


def bearable_gain(image: Image) -> float:
    """The log of the gain that would raise the noise to MOST_NOISE.

    Noise is how far pixels lie from the mean of their two neighbours, in the plainest runs of a few rows.
    """
    runs = min(image.shape[1], NOISE_SHAPE[1]) // NOISE_RUN
    if runs == 0:
        return MOST_MISSING
    levels = encode(image.sampled((NOISE_SHAPE[0], runs * NOISE_RUN))[..., 1]).reshape(-1, NOISE_RUN)
    middle = levels.mean(1)
    spreads = np.abs(np.diff(levels[(middle > 0.01) & (middle < 0.9)], 2)).mean(1) / 2
    noise = np.quantile(spreads, 0.1) * NOISE_SCALE if spreads.size else 0.0
    return float(np.clip(SRGB_GAMMA * np.log(MOST_NOISE / (noise + 1e-6)), 0, MOST_MISSING))
