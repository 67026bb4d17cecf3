"""Ebner's local normalisation at several scales, quieted along shadows' edges. It remembers nothing."""

import numpy as np
from pydantic import Field

from realtime.compiled.arithmetic import f32
from realtime.compiled.jit import kernel
from realtime.methods.features.shadow_edges import shadow_edges
from realtime.methods.features.tuning import TUNING
from realtime.methods.invariant.projection import DEFAULT_ANGLE
from realtime.methods.stage import Analysis, FrameView, Stage, Strength
from realtime.render.corrections import ContrastNormalisation, NoChange
from realtime.support.arrays import Floats, reduced_shape
from realtime.support.settings import Settings, slider

ROWS, RUN = 20, 16  # that are read for the level and the noise, and the pixels that make one measurement


class FeaturesSettings(Settings):
    strength: Strength = 1.0
    quiet_shadows: float = Field(
        0.0,
        ge=0,
        le=1,
        description="How much contrast to take from the edges of shadows in sunlight, so that no tracker "
        "locks on to them. It needs colour, and costs some matches.",
        json_schema_extra=slider(label="Quiet shadows"),
    )


@kernel
def _roughness(rows: Floats, luma: Floats, spreads: Floats) -> float:
    """Fills `spreads` with each run's mean distance from its neighbours' mean, and gives the level."""
    pixels, total = np.empty(rows.size // 3, np.float32), f32(0)
    for x in range(pixels.size):
        pixels[x] = rows[3 * x] * luma[0] + rows[3 * x + 1] * luma[1] + rows[3 * x + 2] * luma[2]
        total += pixels[x]
    for run in range(spreads.size):
        own, spread = pixels[run * RUN : (run + 1) * RUN], f32(0)
        for x in range(own.size - 2):
            spread += abs(own[x] + own[x + 2] - f32(2) * own[x + 1])
        spreads[run] = spread / f32(2 * (RUN - 2))
    return total / pixels.size


class Features(Stage[FeaturesSettings]):
    settings_type = FeaturesSettings
    takes_grey, remembers = True, False

    def analyse(self, view: FrameView) -> Analysis:
        settings, image = self.settings, view.image
        if not settings.strength:
            return Analysis(NoChange())
        rows = image.reduced((min(ROWS, view.shape[0]), view.shape[1]), "srgb", 1).ravel()
        spreads = np.empty(max(rows.size // (3 * RUN), 1), np.float32)
        level = _roughness(rows, ContrastNormalisation.LUMA, spreads)
        noise = max(float(np.partition(spreads, len(spreads) // 4)[len(spreads) // 4]), TUNING.least_noise)
        gain = np.ones((1, 1), np.float32)
        if settings.quiet_shadows and not image.is_grey:
            angle = self.camera.invariant_angle
            picture = image.reduced(reduced_shape(view.shape, TUNING.edge_side), "srgb")
            edges = shadow_edges(picture, DEFAULT_ANGLE if angle is None or self.camera.sharpening else angle)
            gain = 1 - np.float32(settings.quiet_shadows) * edges
        knee = TUNING.knee * level + TUNING.noise_knee * noise
        return Analysis(ContrastNormalisation(knee, noise, gain, settings.strength))
