"""Every threshold of `steady`. Light is in natural-log units."""

from dataclasses import dataclass


@dataclass(frozen=True)
class SteadyTuning:
    memory: float = 1.5  # seconds for which flicker or bands that were seen are still expected
    swing_seconds: float = 0.3  # a rise and a fall are measured against the light's mean over this time
    least_swing: float = 0.006  # of the lesser of them: below this nothing is done, and at twice this, all
    # Times that swing, beyond which a change is no flicker, and is let through; inf is off.
    reach: float = 4.0
    # A change in one frame that is let through whole, unless flicker as strong has been seen.
    switch: float = 0.6
    # An error of measurement at which it is forgotten in a second, lest errors add up; inf is off.
    doubt: float = 0.008

    patch: float = 0.6  # in cells of the thumbnail: the radius over which uneven flicker is averaged
    patch_seconds: float = 0.15  # after which a change in one part of the picture is let through; 0 is off
    # Of aligned detail: below it, patches would be the flow's errors.
    patch_correlation: tuple[float, float] = 0.95, 0.98

    band_seconds: float = 0.2  # the same for rows; 0 is off
    band_likeness: tuple[float, float] = 0.5, 0.8  # of the picture's two halves, from no bands to plain bands
    least_band: float = 0.004  # typical change of a row from frame to frame, below which there are no bands


TUNING = SteadyTuning()
