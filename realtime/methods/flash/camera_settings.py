"""What EXIF says about a shot, and the exposure gains that follow from it (Lu 2006, 6.5.2-3)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from realtime.support.arrays import Floats


def _number(value: Any) -> float | None:
    try:
        number = float(value[0] if isinstance(value, tuple | list) and len(value) == 1 else value)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    return number if math.isfinite(number) else None


def flash_fired(exif: Mapping[str, Any]) -> bool | None:
    state = _number(exif.get("Flash"))
    return None if state is None else bool(int(state) & 1)


@dataclass(frozen=True)
class SettingsChange:
    """From the ambient shot to the flash shot, in natural logarithms."""

    exposure_value: float  # of 2 ** EV (eq. 6.14): above 0 when less light is let in
    iso: float

    @classmethod
    def from_exif(cls, ambient: Mapping[str, Any], flash: Mapping[str, Any]) -> "SettingsChange | None":
        """None unless both give a shutter time. A tag that neither has is taken to be unchanged."""
        logs = []
        for tag in ("ExposureTime", "FNumber", "ISOSpeedRatings"):
            before, after = (max(_number(exif.get(tag)) or 0, 0) for exif in (ambient, flash))
            if not (before and after) and (before or after or tag == "ExposureTime"):
                return None
            logs.append(math.log(after / before) if before else 0.0)
        return cls(2 * logs[1] - logs[0], logs[2])

    @property
    def gain(self) -> float:
        """The factor by which an ideal camera would record the ambient light more brightly."""
        return math.exp(self.iso - self.exposure_value)


def masking_terms(change: SettingsChange, mean_ratio: Floats) -> Floats:
    """The nine terms of equation 6.18 for each channel (3 x 9), given the flash's means over the ambient's.

    The paper's log(EV_B / EV_A) is undefined when an EV is 0 or their signs differ. An EV is already
    a logarithm, so the ratio here is that of 2 ** EV.
    """
    ev, iso, mean = np.broadcast_arrays(change.exposure_value, change.iso, np.log(mean_ratio))
    return np.stack(
        [ev, iso, mean, ev * ev, iso * iso, mean * mean, ev * iso, iso * mean, mean * ev], axis=-1
    )


def fit_masking_model(terms: Floats, gains: Floats) -> Floats:
    """Least squares over pairs, with their terms (N x 3 x 9) and measured gains (N x 3).

    A slight pull toward the ideal camera settles the terms that the pairs never varied, such as ISO.
    """
    ideal = np.array([-1.0, 1, 0, 0, 0, 0, 0, 0, 0])
    rows = terms.reshape(-1, 9)
    surprise = np.log(gains).ravel() - rows @ ideal
    return ideal + np.linalg.solve(rows.T @ rows + 1e-3 * np.eye(9), rows.T @ surprise)


def masking_gains(model: Sequence[float] | Floats, terms: Floats) -> Floats:
    return np.exp(np.clip(terms @ np.asarray(model), -20, 20))


def leave_one_out(terms: Floats, gains: Floats) -> Floats:
    """Each pair's gains, as predicted by a model of all the other pairs (section 6.5.4)."""
    models = (fit_masking_model(np.delete(terms, n, 0), np.delete(gains, n, 0)) for n in range(len(terms)))
    return np.array([masking_gains(model, each) for model, each in zip(models, terms, strict=True)])
