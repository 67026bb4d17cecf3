"""Relights whole shadows from their lit surroundings."""

from collections.abc import Callable

import cv2
import numpy as np

from realtime.methods.scene.network import chance_of, picture_shape
from realtime.methods.scene.watcher import Scene, small_copy
from realtime.methods.shadows.mask_stage import RegionSettings, RegionStage
from realtime.methods.shadows.matte import mean_level, relight, soft_mask
from realtime.methods.shadows.measured import Measured
from realtime.methods.shadows.regions import lifted_share, near_heads, protected
from realtime.methods.shadows.relighting import as_on_skin, lost_across_outlines, with_ground
from realtime.methods.stage import Analysis, FrameView, Strength
from realtime.render.corrections import Correction
from realtime.support.arrays import Floats, Plane, resized


def _lost_in(scene: Scene, picture: Floats, bias: np.float32) -> Floats:
    maps, heads = scene.maps, near_heads(scene.maps)
    free = 1 - protected(maps, heads)
    heads = None if heads is None else resized(heads, free.shape)
    chance = lifted_share(chance_of(maps.shadow_odds + bias) * free, heads)
    lost = lost_across_outlines(picture, chance, resized(maps.things, free.shape))
    if heads is not None:
        lost = as_on_skin(lost, picture, resized(maps.faces**2, free.shape), heads)
    if scene.ground is not None:
        lost = with_ground(lost, scene.picture, scene.ground, chance)
    return cv2.multiply(lost, cv2.merge([free] * 3))


class ShadowFreeSettings(RegionSettings):
    strength: Strength = 1.0


class ShadowFree(RegionStage[ShadowFreeSettings]):
    settings_type = ShadowFreeSettings
    _given: Plane | None = None
    _measured: Measured | None = None
    _measured_for: object = None

    def analyse(self, view: FrameView) -> Analysis:
        given = self.given.read(view, self.settings, picture_shape(view.shape))
        level, depth, mask = self._found(view) if given is None else self._told(view, given)
        depth = self.follower.follow_map(view, depth, level, self.settings.smoothing, 1)
        return Analysis(
            relight(1 - cv2.exp(depth * np.float32(self.settings.strength)), level), shadow_mask=mask
        )

    def spares(self, view: FrameView) -> bool:
        return self.given.read(view, self.settings, picture_shape(view.shape)) is None

    def practice_corrections(self) -> list[Correction]:
        return [relight(np.full((2, 2, 3), 1 / 2, np.float32), np.zeros((2, 2), np.float32))]

    def _found(self, view: FrameView) -> tuple[Plane, Floats, Callable[[], Plane]]:
        scene, bias = self.scene(view), np.float32(self.settings.sensitivity)
        picture, subject = scene.picture_of(view), (scene.found, bias, scene.ground is None)
        level, depth = mean_level(picture), None
        if self._measured and subject == self._measured_for and self.settings.smoothing:
            depth = self._measured.carried_to(level, view.moment)
        if depth is None:
            depth = cv2.log(1 - _lost_in(scene, picture, bias))
            self._measured, self._measured_for = Measured(depth, level, view.moment), subject
        odds = scene.maps.shadow_odds
        return level, depth, lambda: soft_mask(odds + bias)

    def _told(self, view: FrameView, given: Plane) -> tuple[Plane, Floats, Callable[[], Plane]]:
        if not view.frozen and not np.array_equal(given, self._given):  # type: ignore[arg-type]
            self.follower.value = None  # a new mask counts at once, even on a still picture
        picture, self._given, self._measured = small_copy(view), given, None
        lost = lost_across_outlines(picture, given, np.zeros_like(given))
        return mean_level(picture), cv2.log(1 - lost), lambda: given
