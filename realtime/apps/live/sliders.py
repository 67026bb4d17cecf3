"""A slider for each plain number in a stage's settings, made from their schema."""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any

from realtime.support.settings import Settings

_OPEN_END = 4.0  # with no upper bound, a slider ends at this many times the default


@dataclass(frozen=True)
class Slider:
    """Its position runs from 0 to 1."""

    key: str
    label: str
    help: str
    low: float
    high: float
    unit: str = ""
    is_whole: bool = False

    @property
    def _is_geometric(self) -> bool:
        return self.unit == "x" or 0 < 1000 * self.low <= self.high

    def _even(self, value: float) -> float:
        """On a scale whose steps look alike: reciprocal for kelvin, and logarithmic for a factor."""
        return 1 / value if self.unit == " K" else math.log(value) if self._is_geometric else value

    def position(self, value: float) -> float:
        low, high = self._even(self.low), self._even(self.high)
        return min(max((self._even(value) - low) / (high - low), 0.0), 1.0)

    def value(self, position: float) -> float:
        low, high = self._even(self.low), self._even(self.high)
        even = low + min(max(position, 0.0), 1.0) * (high - low)
        if self.unit == " K":
            return round(1 / even / 50) * 50
        if self._is_geometric:
            value = float(f"{math.exp(even):.2g}")
        else:
            value = round(even, math.ceil(1.5 - math.log10(high - low))) + 0.0  # never -0
        return min(max(round(value) if self.is_whole else value, self.low), self.high)

    def text(self, value: float) -> str:
        return f"{value:.0%}" if self.unit == "%" else f"{value:g}{self.unit}"


@cache
def sliders(kind: type[Settings]) -> dict[str, Slider]:
    """A field may refine its slider, by `settings.slider`."""
    found = {}
    for key, field in kind.model_fields.items():
        bounds = {
            name: getattr(each, name)
            for each in field.metadata
            for name in ("ge", "gt", "le", "lt")
            if hasattr(each, name)
        }
        extra: Any = field.json_schema_extra or {}
        hints = extra.get("slider", {})
        if field.annotation not in (float, int) or not (bounds or hints):
            continue
        open_end = 0.99 * bounds["lt"] if "lt" in bounds else _OPEN_END * abs(field.default) or 1.0
        high = bounds.get("le", open_end)
        low = bounds.get("ge", bounds.get("gt", 0) + high / 100)
        unit = "%" if (low, high) == (0, 1) else " s" if key == "smoothing" else ""
        values = {
            "label": key.replace("_", " ").capitalize(),
            "low": low,
            "high": high,
            "unit": unit,
            **hints,
        }
        found[key] = Slider(
            key, help=(field.description or "").replace("`", ""), is_whole=field.annotation is int, **values
        )
    return found
