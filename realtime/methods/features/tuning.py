"""Every threshold of `features`. render/contrast.py has the scales."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FeaturesTuning:
    # Times the picture's mean level: where tones are half way to their end. Lower is more like a logarithm,
    # which reads tags across a shadow's edge, but moves the edges of dark things inward.
    knee: float = 1.6
    noise_knee: float = 16.0  # times the noise, added to that, or a dark picture's noise would be enlarged
    least_noise: float = 0.3 / 255  # that is presumed, since levels are rounded

    edge_side: int = 160  # cells along the longer side of the map of shadows' edges
    faintest_edge: float = 0.06  # change in the log of a level, from cell to cell, that is judged
    # Warming for each unit of brightening across an edge: from none that counts, to sunlight's against the
    # sky's, and on to what only paint gives.
    warming: tuple[float, float, float, float] = 0.03, 0.08, 0.35, 0.6
    # Likewise, the change in the invariant: as a shadow leaves it, and as a change of surface makes it.
    invariant: tuple[float, float] = 0.03, 0.07


TUNING = FeaturesTuning()
