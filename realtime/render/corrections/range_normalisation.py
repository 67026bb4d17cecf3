"""The output step of the retinex grid (Ebner 2003, eq. 10-12)."""

from dataclasses import dataclass

from realtime.render.corrections import Correction
from realtime.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class RangeNormalisation(Correction):
    """Map `(light - average) * scale` into 0..1: by a sigmoid, or else by adding a half and clipping."""

    kind = "range_normalisation"
    average: Floats  # h x w x 3
    scale: Floats  # h x w x 3
    sigmoid: bool
    strength: float
