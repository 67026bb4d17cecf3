"""Relights whole shadows from their lit surroundings."""

import numpy as np

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.shadows.mask_stage import Look, RegionSettings, RegionStage
from realtime.methods.shadows.matte import along_edges, mean_level, penumbra_cover, soft_mask
from realtime.methods.shadows.motion import scene_renewal
from realtime.methods.shadows.regions import Regions, find_regions, scene_belief
from realtime.methods.shadows.relighting import shadow_depth
from realtime.methods.shadows.sides import CELL, measure_sides
from realtime.methods.smoothing import follow, new_weight
from realtime.methods.stage import Analysis, FrameView, Strength
from realtime.render.corrections import Relight
from realtime.support.arrays import Floats, resized


class ShadowFreeSettings(RegionSettings):
    strength: Strength = 1.0


def _without_traces(values: Floats) -> Floats:
    """A fading memory would never reach 0, and arithmetic on its last denormal values is slow."""
    return values * (values > 1e-6)


class ShadowFree(RegionStage[ShadowFreeSettings]):
    """Where a shadow lies follows the picture at once. How deep it is changes gradually."""

    settings_type = ShadowFreeSettings

    def __init__(self, settings: ShadowFreeSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._cover: Floats | None = None
        self._depth: Floats | None = None

    def analyse(self, view: FrameView) -> Analysis:
        look = self.look(view)
        level = mean_level(look.encoded)
        given = self.given.read(view, self.settings, (level.shape[0], level.shape[1]))
        if given is None:
            odds = self.odds(look)
            chance, scene = 0.5 + 0.5 * np.tanh(0.5 * resized(odds, level.shape)), scene_belief(odds)
        else:
            chance, scene = given, None
            if not view.frozen:
                self._cover = None  # the caller's mask counts at once, even on a still picture
        cover, depth = self._shadows(view, look, level, chance, find_regions(chance, scene))
        return Analysis(
            Relight(along_edges(cover, level), -np.expm1(-self.settings.strength * depth)),
            shadow_mask=lambda: soft_mask(odds, look.level) if given is None else given,
        )

    def _shadows(
        self, view: FrameView, look: Look, level: Floats, chance: Floats, regions: Regions
    ) -> tuple[Floats, Floats]:
        sides = measure_sides(look.encoded, level, chance, regions.inside()) if regions.belief.any() else None
        depth = shadow_depth(sides, regions) if sides else np.zeros_like(look.encoded[::CELL, ::CELL])
        weight = max(
            new_weight(view, self.settings.smoothing), scene_renewal(look.change) * (not view.frozen)
        )
        self._depth = _without_traces(follow(self._depth, depth, weight))
        cover = penumbra_cover(level, chance, sides, self._depth) if sides else np.zeros_like(level)
        self._cover = _without_traces(follow(self._cover, cover, resized(look.weight, level.shape)))
        return self._cover, self._depth
