"""Relights whole shadows from their lit surroundings."""

from collections.abc import Callable

import cv2
import numpy as np

from realtime.methods.scene.network import chance_of, picture_shape
from realtime.methods.scene.watcher import small_copy
from realtime.methods.shadows.mask_stage import RegionSettings, RegionStage
from realtime.methods.shadows.matte import mean_level, relight, soft_mask
from realtime.methods.shadows.regions import lifted_share, near_heads, protected
from realtime.methods.shadows.relighting import as_on_skin, lost_across_outlines, with_ground
from realtime.methods.shadows.tuning import TUNING
from realtime.methods.stage import Analysis, FrameView, Strength
from realtime.render.corrections import Correction
from realtime.support.arrays import Floats, Plane, resized


def _alike(first: Floats, second: Floats, tolerance: float) -> bool:
    return first.shape == second.shape and cv2.norm(first, second, cv2.NORM_INF) < tolerance


class ShadowFreeSettings(RegionSettings):
    strength: Strength = 1.0


class ShadowFree(RegionStage[ShadowFreeSettings]):
    settings_type = ShadowFreeSettings
    _given: Plane | None = None
    _last_measured: tuple[Floats, Plane, Floats] | None = None

    def analyse(self, view: FrameView) -> Analysis:
        given = self.given.read(view, self.settings, picture_shape(view.shape))
        picture, lost, mask = self._found(view) if given is None else self._told(view, given)
        level = mean_level(picture)
        depth = self.follower.follow_map(view, cv2.log(1 - lost), level, self.settings.smoothing, 1)
        return Analysis(
            relight(1 - cv2.exp(depth * np.float32(self.settings.strength)), level), shadow_mask=mask
        )

    def spares(self, view: FrameView) -> bool:
        return self.given.read(view, self.settings, picture_shape(view.shape)) is None

    def practice_corrections(self) -> list[Correction]:
        return [relight(np.full((2, 2, 3), 1 / 2, np.float32), np.zeros((2, 2), np.float32))]

    def _found(self, view: FrameView) -> tuple[Floats, Floats, Callable[[], Plane]]:
        scene = self.scene(view)
        picture, heads = scene.picture_of(view), near_heads(scene.maps)
        odds = scene.maps.shadow_odds + np.float32(self.settings.sensitivity)
        free = 1 - protected(scene.maps, heads)
        heads = None if heads is None else resized(heads, odds.shape)
        chance = lifted_share(chance_of(odds) * free, heads)
        lost = self._measured(picture, chance, resized(scene.maps.things, odds.shape))
        if heads is not None:
            lost = as_on_skin(lost, picture, resized(scene.maps.faces**2, odds.shape), heads)
        if scene.ground is not None:
            lost = with_ground(lost, scene.picture, scene.ground, chance)
        return picture, cv2.multiply(lost, cv2.merge([free] * 3)), lambda: soft_mask(odds)

    def _measured(self, picture: Floats, chance: Plane, things: Plane) -> Floats:
        """The network runs again only if what it takes has changed."""
        last = self._last_measured
        if not (
            last
            and self.settings.smoothing
            and _alike(last[0], picture, TUNING.noise)
            and _alike(last[1], chance, TUNING.faintest)
        ):
            last = self._last_measured = picture, chance, lost_across_outlines(picture, chance, things)
        return last[2]

    def _told(self, view: FrameView, given: Plane) -> tuple[Floats, Floats, Callable[[], Plane]]:
        if not view.frozen and not np.array_equal(given, self._given):  # type: ignore[arg-type]
            self.follower.value = None  # a new mask counts at once, even on a still picture
        picture, self._given = small_copy(view), given
        return picture, lost_across_outlines(picture, given, np.zeros_like(given)), lambda: given
