"""What is kept of each frame's estimate, to sum up a video."""

from array import array
from typing import Any

import numpy as np

from realtime.color.blackbody import color_temperature
from realtime.color.chromaticity import normalized
from realtime.pipeline.result import Result
from realtime.support.arrays import Floats


class History:
    def __init__(self) -> None:
        self._numbers = array("d")

    def add(self, seconds: float, result: Result) -> None:
        light = [np.nan] * 4 if result.illuminant is None else [*result.illuminant, result.temperature]
        confidence = np.nan if result.confidence is None else result.confidence
        self._numbers.extend([seconds, *light, confidence, result.details.get("stops", 0)])

    def __len__(self) -> int:
        return len(self._numbers) // 7

    @property
    def _rows(self) -> Floats:
        return np.array(self._numbers).reshape(-1, 7)

    def with_light(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The seconds, lights, temperatures and confidences of the frames that have a light."""
        rows = self._rows
        rows = rows[np.isfinite(rows[:, 1])]
        return rows[:, 0], rows[:, 1:4], rows[:, 4], rows[:, 5]

    def typical_frame(self) -> int:
        """The one nearest to the median, in the light's colour and in exposure."""
        points = np.nan_to_num(self._rows[:, [1, 2, 3, 6]] * (10, 10, 10, 1), nan=10 / 3)
        return int(np.abs(points - np.median(points, axis=0)).sum(1).argmin())

    def medians(self) -> dict[str, Any]:
        """The light, its temperature and the gain, as plain values."""
        lights, stops = self.with_light()[1], {"stops": round(float(np.median(self._rows[:, 6])), 2)}
        if not len(lights):
            return stops
        light = normalized(np.median(lights, axis=0))
        return {"light": light.round(4).tolist(), "temperature": round(color_temperature(light)), **stops}

    def summary(self) -> str:
        times, (_, lights, kelvins, confidences) = self._rows[:, 0], self.with_light()
        text = f"{len(self)} frames from {times[0]:.2f} to {times[-1]:.2f} s"
        if not len(lights):
            return f"{text}, with no estimate of the light"
        light, (low, high) = np.median(lights, axis=0), np.percentile(kelvins, (5, 95))
        text += "; median light {:.3f} {:.3f} {:.3f}".format(*light / light.sum())
        text += f", {color_temperature(light):.0f} K; nine frames in ten from {low:.0f} to {high:.0f} K"
        return text + (
            f"; median confidence {np.nanmedian(confidences):.2f}" if np.isfinite(confidences).any() else ""
        )
