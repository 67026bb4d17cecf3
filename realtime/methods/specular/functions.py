"""This method as plain functions, for `realtime.methods`."""

from typing import Any

import numpy as np

from realtime.methods.arguments import checked, linear_light
from realtime.methods.specular.highlights import estimate_from_highlights
from realtime.methods.specular.stage import SpecularSettings
from realtime.support.arrays import Color


def highlight_light(
    image: Any, *, intensity_threshold: float = 0.6, saturation_threshold: float = 0.6
) -> tuple[Color | None, float]:
    """The light's colour, summing to 1, and a confidence from 0 to 1 (Tan et al. 2004).

    It needs unclipped highlights on glossy, coloured surfaces under one light, and gives None without any
    bright, pale pixels. The thresholds choose those, as shares of the picture's greatest (eq. 19). At most
    2000 of them vote, so the cost is about one pass over the picture.
    """
    checked(
        SpecularSettings, intensity_threshold=intensity_threshold, saturation_threshold=saturation_threshold
    )
    found = estimate_from_highlights(
        linear_light(image), intensity=intensity_threshold, saturation=saturation_threshold
    )
    return None if found.light is None else found.light.astype(np.float32), float(found.confidence)
