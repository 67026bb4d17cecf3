"""Relights whole shadows from their lit surroundings."""

from collections.abc import Callable

import cv2
import numpy as np

from realtime.methods.scene.network import chance_of, picture_shape
from realtime.methods.scene.watcher import small_copy
from realtime.methods.shadows.mask_stage import Look, RegionSettings, RegionStage
from realtime.methods.shadows.matte import relight, soft_mask
from realtime.methods.shadows.regions import believed, near_heads, protected
from realtime.methods.shadows.relighting import as_on_skin, lost_across_outlines, with_ground
from realtime.methods.stage import Analysis, FrameView, Strength
from realtime.render.corrections import Correction
from realtime.support.arrays import Floats, Plane, resized


def _alike(first: Floats, second: Floats, tolerance: float) -> bool:
    return first.shape == second.shape and cv2.norm(first, second, cv2.NORM_INF) < tolerance


class ShadowFreeSettings(RegionSettings):
    strength: Strength = 1.0


class ShadowFree(RegionStage[ShadowFreeSettings]):
    """The lift settles where the picture is still, and follows at once where it moves."""

    settings_type = ShadowFreeSettings
    _lost: Floats | None = None
    _given: Plane | None = None
    _last_measured: tuple[Floats, Plane, Floats] | None = None

    def analyse(self, view: FrameView) -> Analysis:
        given = self.given.read(view, self.settings, picture_shape(view.shape))
        look, lost, mask = self._found(view) if given is None else self._told(view, given)
        if self._lost is not None and self._lost.shape == lost.shape:
            lost = cv2.blendLinear(self._lost, lost, 1 - look.weight, look.weight)
        # A fading memory would never reach 0, and arithmetic on its last denormal values is slow.
        self._lost = cv2.threshold(lost, 1e-5, 0, cv2.THRESH_TOZERO)[1]
        strength = self.settings.strength
        applied = self._lost if strength == 1 else 1 - (1 - self._lost) ** np.float32(strength)
        return Analysis(relight(applied, look.level), shadow_mask=mask)

    def practice_corrections(self) -> list[Correction]:
        return [relight(np.full((2, 2, 3), 0.5, np.float32), np.zeros((2, 2), np.float32))]

    def _found(self, view: FrameView) -> tuple[Look, Floats, Callable[[], Plane]]:
        scene = self.scene(view)
        look = self.look(view, scene.picture_of(view))
        odds, heads = self.odds(scene, look), near_heads(scene.maps)
        free = 1 - protected(scene.maps, heads)
        heads = None if heads is None else resized(heads, odds.shape)
        chance = believed(chance_of(odds) * free, heads)
        lost = self._measured(look.picture, chance, resized(scene.maps.things, odds.shape))
        if heads is not None:
            lost = as_on_skin(lost, look.picture, resized(scene.maps.faces**2, odds.shape), heads)
        if scene.ground is not None:
            lost = with_ground(lost, scene.picture, scene.ground, chance)
        return look, cv2.multiply(lost, cv2.merge([free] * 3)), lambda: soft_mask(odds)

    def _measured(self, picture: Floats, chance: Plane, things: Plane) -> Floats:
        """The network runs again only if what it takes has changed."""
        last = self._last_measured
        if not (
            last
            and self.settings.smoothing
            and _alike(last[0], picture, 0.02)
            and _alike(last[1], chance, 0.1)
        ):
            last = self._last_measured = picture, chance, lost_across_outlines(picture, chance, things)
        return last[2]

    def _told(self, view: FrameView, given: Plane) -> tuple[Look, Floats, Callable[[], Plane]]:
        if not view.frozen and not np.array_equal(given, self._given):  # type: ignore[arg-type]
            self._lost = None  # a new mask counts at once, even on a still picture
        look, self._given = self.look(view, small_copy(view)), given
        return look, lost_across_outlines(look.picture, given, np.zeros_like(given)), lambda: given
