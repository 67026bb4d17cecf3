"""What the window can show beside the input: the result, or what the methods see."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal

from realtime.apps.live.live_pipeline import LiveChain
from realtime.apps.live.session import Corrected, Session
from realtime.config.loading import load_config
from realtime.config.schema import Config
from realtime.methods.stage import Analysis
from realtime.pipeline.result import Findings
from realtime.render.backend import Image
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Encoding, Floats, reduced_shape

View = Literal["result", "light map", "invariant", "shadow mask"]
VIEWS: tuple[View, ...] = ("result", "light map", "invariant", "shadow mask")

_HELPERS = {"light map": "balance", "invariant": "invariant", "shadow mask": "shadow-mask"}
_LIGHT_MAP_SIDE, _MASK_SIDE = 160, 960


class Views:
    """A map comes from the running preset if that has one, and else from a helper that feeds no output."""

    def __init__(self, session: Session) -> None:
        self.view: View = "result"
        self.helper: LiveChain | None = None  # the one in use
        self.helper_angle: float | None = None
        self._session = session
        self._helpers: dict[View, LiveChain] = {}

    def picture(self, corrected: Corrected) -> Image | None:
        """None while a helper is being prepared."""
        self.helper = None
        rendered = corrected.rendered
        is_running = self._session.config.stages[-1].method == "invariant"
        if self.view == "result" or (self.view == "invariant" and is_running):
            return rendered.after
        if (own := self._map(rendered.analyses, rendered.after.shape)) is not None:
            return own
        helper = self.helper = self._helper_for(corrected)
        if helper.config is None:
            return None
        angle = corrected.findings.details.get("angle")
        if angle is not None and angle != self.helper_angle and helper.config.has_setting("angle"):
            helper.adjust({"angle": angle})
        helper.frozen = self._session.chain.frozen
        rendered = helper.run(corrected.frame)
        self.helper_angle = rendered.findings().details.get("angle")
        return self._map(rendered.analyses, rendered.after.shape) or rendered.after

    def _map(self, analyses: list[Analysis], shape: tuple[int, int]) -> Image | None:
        if self.view == "light map":
            light = Findings(reduced_shape(shape, _LIGHT_MAP_SIDE), analyses).illuminant_map
            return None if light is None else _image(1.5 * light, "linear")
        if self.view == "shadow mask":
            mask = Findings(reduced_shape(shape, _MASK_SIDE), analyses).shadow_mask
            return None if mask is None else _image(mask, "srgb")
        return None

    def _helper_for(self, corrected: Corrected) -> LiveChain:
        kept = self._helpers.get(self.view)
        if kept is None or (kept.config and kept.config.camera != self._session.config.camera):
            helper = self._helpers[self.view] = LiveChain()
            preset = _HELPERS[self.view]
            helper.switch(preset, preset_loader(preset, self._session.config), corrected.frame)
        return self._helpers[self.view]


def _image(values: Floats, encoding: Encoding) -> Image:
    return CpuImage(values.astype("float32").clip(0, 1), encoding, "rgb")


def preset_loader(name: str, like: Config) -> Callable[[], Config]:
    """A preset's stages, with the camera, source and outputs of the config in use."""

    def load() -> Config:
        return replace(like, name=name, stages=load_config(name).stages, files=())

    return load
