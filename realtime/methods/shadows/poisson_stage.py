"""Lu's shadow removal by reintegration (2006, 5.3)."""

import numpy as np
from pydantic import Field

from realtime.methods.shadows.edge_stage import EdgeSettings, EdgeStage
from realtime.methods.shadows.poisson import anchored_on_lit, reintegration_gain
from realtime.methods.stage import Analysis, FrameView, Strength
from realtime.render.corrections import GainField
from realtime.support.arrays import resized


class PoissonSettings(EdgeSettings):
    strength: Strength = 1.0
    diffusion: int = Field(
        8,
        ge=0,
        le=1000,
        description="The most rounds of filling in the removed gradients. 0 leaves them flat.",
    )


class ShadowFreePoisson(EdgeStage[PoissonSettings]):
    settings_type = PoissonSettings

    def analyse(self, view: FrameView) -> Analysis:
        edges = self.find_edges(view, rebuilds=True)
        gain = reintegration_gain(edges.image, edges.marks, rounds=self.settings.diffusion)
        if edges.inside is not None and self.settings.evidence == "all":
            gain = anchored_on_lit(gain, edges.inside | edges.marks)
        if edges.spared is not None:
            gain **= 1 - resized(edges.spared, gain.shape)[..., None]
        return Analysis(
            GainField(gain ** np.float32(self.settings.strength)),
            details={"angle": self._angle.angle},
        )
