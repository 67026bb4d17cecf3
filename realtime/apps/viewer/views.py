"""What the window can show beside the input: the result, or what the methods see."""

from dataclasses import replace
from typing import Literal

from realtime.apps.live.live_pipeline import LivePipeline, LiveResult
from realtime.apps.live.session import Session
from realtime.apps.live.tuner import preset_loader
from realtime.render.backend import Image
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Encoding, Floats

View = Literal["result", "light map", "invariant", "shadow mask"]
VIEWS: tuple[View, ...] = ("result", "light map", "invariant", "shadow mask")

_HELPERS = {"light map": "balance", "invariant": "invariant", "shadow mask": "shadow-mask"}
_LIGHT_MAP_SIDE, _MASK_SIDE = 160, 960


class Views:
    """A map comes from the running preset if that has one, and else from a helper that feeds no output."""

    def __init__(self, session: Session) -> None:
        self.view: View = "result"
        self.helper: LivePipeline | None = None  # the one in use
        self.helper_angle: float | None = None
        self._session = session
        self._helpers: dict[View, LivePipeline] = {}

    def picture(self, corrected: LiveResult) -> Image | None:
        """None while a helper is being prepared."""
        self.helper = None
        last = self._session.config.stages[-1]
        is_running = last.is_on and last.method == "invariant"
        if self.view == "result" or self._session.is_starting or (self.view == "invariant" and is_running):
            return corrected.after
        if (own := self._map(corrected)) is not None:
            return own
        helper = self.helper = self._helper_for(corrected)
        if helper.is_preparing or helper.problem:
            return None
        angle = corrected.details.get("angle")
        if angle is not None and angle != self.helper_angle and helper.config.has_setting("angle"):
            helper.update({"angle": angle})
        helper.frozen = self._session.pipeline.frozen
        result = helper.run(corrected.frame)
        self.helper_angle = result.details.get("angle")
        return self._map(result) or result.after

    def _map(self, result: LiveResult) -> Image | None:
        if self.view == "light map":
            light = result.reduced(_LIGHT_MAP_SIDE).illuminant_map
            return None if light is None else _image(1.5 * light, "linear")
        if self.view == "shadow mask":
            mask = result.reduced(_MASK_SIDE).shadow_mask
            return None if mask is None else _image(mask, "srgb")
        return None

    def _helper_for(self, corrected: LiveResult) -> LivePipeline:
        kept, config = self._helpers.get(self.view), replace(self._session.config, backend="cpu", bits=None)
        if kept is None or kept.config.camera != config.camera:
            helper = self._helpers[self.view] = LivePipeline(config)
            helper.switch(_HELPERS[self.view], preset_loader(_HELPERS[self.view], config), corrected.frame)
        return self._helpers[self.view]


def _image(values: Floats, encoding: Encoding) -> Image:
    return CpuImage(values.astype("float32").clip(0, 1), encoding, "rgb")
