"""The correction of Ebner's three shaders, whose average each backend builds for itself."""

from dataclasses import dataclass
from typing import Any, Literal

from realtime.render.corrections import Correction

Operation = Literal["divide", "subtract", "shift"]


@dataclass
class AverageMemory:
    """The last frame's average, in the backend's own form, so that it never leaves the GPU."""

    value: Any = None


@dataclass(frozen=True, eq=False)
class LocalAverage(Correction):
    kind = "local_average"
    operation: Operation
    reach: float
    strength: float
    weight: float  # of this frame's average against the remembered one
    memory: AverageMemory
