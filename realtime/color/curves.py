"""The curves of HDR and log video, from a signal in 0..1 to light, where a white surface is about 1.

The log curves are their makers' published ones, each with the gamut that it is usually recorded in.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from realtime.support.arrays import Floats
from realtime.support.errors import ConfigError

REFERENCE_WHITE_NITS = 203.0  # ITU-R BT.2408
Primaries = tuple[tuple[float, float], ...]  # the x and y of red, green and blue; white is D65
BT709_PRIMARIES = (0.64, 0.33), (0.3, 0.6), (0.15, 0.06)
BT2020_PRIMARIES = (0.708, 0.292), (0.17, 0.797), (0.131, 0.046)
P3_PRIMARIES = (0.68, 0.32), (0.265, 0.69), (0.15, 0.06)


def _to_xyz(primaries: Primaries) -> Floats:
    *colors, white = (np.array([x, y, 1 - x - y]) / y for x, y in (*primaries, (0.3127, 0.329)))
    return np.transpose(colors) * np.linalg.solve(np.transpose(colors), white)


@dataclass(frozen=True)
class Curve:
    to_light: Callable[[Floats], Floats]
    primaries: Primaries

    @property
    def to_bt709(self) -> Floats:
        return np.linalg.solve(_to_xyz(BT709_PRIMARIES), _to_xyz(self.primaries))


def pq(signal: Floats) -> Floats:
    root = signal ** (1 / 78.84375)
    nits = 10000 * (np.maximum(root - 0.8359375, 0) / (18.8515625 - 18.6875 * root)) ** (1 / 0.1593017578125)
    return nits / REFERENCE_WHITE_NITS


def hlg_scene(signal: Floats) -> Floats:
    """In 0..1."""
    return np.where(
        signal <= 0.5, signal**2 / 3, (np.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12
    )


def hlg(signal: Floats) -> Floats:
    return hlg_scene(signal) / hlg_scene(np.array(0.75))


def _s_log3(signal: Floats) -> Floats:
    code = 1023 * signal
    return np.where(
        code >= 171.2102946929,
        10 ** ((code - 420) / 261.5) * 0.19 - 0.01,
        (code - 95) * 0.01125 / 76.2102946929,
    )


def _v_log(signal: Floats) -> Floats:
    return np.where(signal < 0.181, (signal - 0.125) / 5.6, 10 ** ((signal - 0.598206) / 0.241514) - 0.00873)


def _c_log3(signal: Floats) -> Floats:
    below = (1 - 10 ** ((0.12783901 - signal) / 0.36726845)) / 14.98325
    above = (10 ** ((signal - 0.12240537) / 0.36726845) - 1) / 14.98325
    straight = (signal - 0.12512219) / 1.9754798
    return 0.9 * np.select([signal < 0.097465473, signal <= 0.15277891], [below, straight], above)


def _d_log(signal: Floats) -> Floats:
    return np.where(
        signal <= 0.14, (signal - 0.0929) / 6.025, (10 ** (3.89616 * signal - 2.27752) - 0.0108) / 0.9892
    )


def _log_c3(signal: Floats) -> Floats:
    """At an exposure index of 800."""
    curved = (10 ** ((signal - 0.385537) / 0.24719) - 0.052272) / 5.555556
    return np.where(signal > 0.149658, curved, (signal - 0.092809) / 5.367655)


def _apple_log(signal: Floats) -> Floats:
    curved = 2 ** ((signal - 0.69336945) / 0.08550479) - 0.00964052
    return np.where(signal >= 0.20855531, curved, np.sqrt(signal / 47.28711236) - 0.05641088)


LOG_CURVES = {
    "S-Log3": Curve(_s_log3, ((0.766, 0.275), (0.225, 0.8), (0.089, -0.087))),  # S-Gamut3.Cine
    "V-Log": Curve(_v_log, ((0.73, 0.28), (0.165, 0.84), (0.1, -0.03))),  # V-Gamut
    "C-Log3": Curve(_c_log3, ((0.74, 0.27), (0.17, 1.14), (0.08, -0.1))),  # Cinema Gamut
    "D-Log": Curve(_d_log, ((0.71, 0.31), (0.21, 0.88), (0.09, -0.08))),  # D-Gamut
    "LogC3": Curve(_log_c3, ((0.684, 0.313), (0.221, 0.848), (0.0861, -0.102))),  # ARRI Wide Gamut 3
    "Apple Log": Curve(_apple_log, BT2020_PRIMARIES),
}


def log_curve(name: object) -> Curve:
    """Letter case, spaces and hyphens do not count."""

    def plain(text: object) -> str:
        return "".join(filter(str.isalnum, str(text).lower())).replace("canon", "c")

    for known, curve in LOG_CURVES.items():
        if plain(known) == plain(name):
            return curve
    raise ConfigError(f"`curve` cannot be {name!r:.40}; choose from {', '.join(LOG_CURVES)}")
