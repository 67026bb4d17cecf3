"""A live session that remembers its camera and its tuning."""

import threading
import time
from dataclasses import replace
from typing import Any

from realtime.apps.call.state import CameraChoices, CameraState, Look, State, StateFile
from realtime.apps.live.feed import Feed
from realtime.apps.live.live_pipeline import LiveResult
from realtime.apps.live.session import Request, Session
from realtime.config.schema import Config
from realtime.media.cameras.camera import Camera
from realtime.media.cameras.listing import CameraInfo, find_camera
from realtime.support.errors import EvenlightError
from realtime.support.notices import log

_SAVE_SECONDS = 1.0  # between checks for a change, so a kill loses no more than that


def name_of(camera: CameraInfo) -> str:
    return camera.name or f"camera {camera.index}"


class CallSession(Session):
    """If it `needs_output`, a virtual camera that cannot start is an error. Otherwise it is a preview."""

    def __init__(
        self, request: Request, feed: Feed, *, file: StateFile, look: Look, needs_output: bool
    ) -> None:
        super().__init__(request, feed)
        self._file, self._needs_output, self._missing = file, needs_output, ""
        self._camera = self._open_camera
        self.looks = file.read().cameras.get(name_of(self._camera), CameraState()).looks
        self._saved: CameraState | None = None
        self._saving, self._next_save, self._unshown = threading.Lock(), 0.0, file.notice
        self.pipeline.tune(lambda _: look.tuning)

    @property
    def _open_camera(self) -> CameraInfo:
        assert isinstance(self.feed.source, Camera)
        return self.feed.source.info

    @property
    def look(self) -> Look:
        return Look.of(self.config.name, self.pipeline.tuning)

    @property
    def advice(self) -> str:
        return "" if self.outputs.is_running("virtual_camera") else self._missing

    def take_notice(self) -> str:
        notice, self._unshown = self._unshown, ""
        return notice

    def open_outputs(self, config: Config) -> None:
        super().open_outputs(
            replace(config, outputs=config.outputs.model_copy(update={"virtual_camera": False}))
        )
        if not (device := config.outputs.virtual_camera):
            return
        try:
            self.outputs.start("virtual_camera", device)
        except EvenlightError as error:
            if self._needs_output:
                raise
            self._missing = f"This is only a preview: {error}"
            log.warning("%s", self._missing)

    def _output_shape(self) -> tuple[int, ...]:
        """A call cannot follow a change of shape, so a turned picture is fitted into the camera's own."""
        height, width = super()._output_shape()[:2]
        return (width, height) if self.feed.settings.rotate % 180 else (height, width)

    def use_look(self, look: Look) -> None:
        self.tuner.choose(look.preset, lambda _: look.tuning)

    def keep_look(self, name: str) -> None:
        self.looks = {**self.looks, name: self.look}
        self._save()

    def forget_look(self, name: str) -> None:
        self.looks = {key: look for key, look in self.looks.items() if key != name}
        self._save()

    def step(self, timeout: float) -> LiveResult | None:
        result = super().step(timeout)
        if not self.feed.is_on_trial and name_of(self._open_camera) != name_of(self._camera):
            self._adopt(self._open_camera)
        if time.perf_counter() >= self._next_save:
            self._next_save = time.perf_counter() + _SAVE_SECONDS
            self._save()
        return result

    def _change_source(self, settings: dict[str, Any]) -> None:
        self._save()
        if "input" in settings and (camera := find_camera(str(settings["input"]))):
            settings = dict(self._file.read().cameras.get(name_of(camera), CameraState()).source) | settings
        elif "width" in settings and self.outputs.is_running("virtual_camera"):
            log.info("the call gets that size once the virtual camera is stopped and started")
        super()._change_source(settings)

    def _adopt(self, camera: CameraInfo) -> None:
        known = self._file.read().cameras.get(name_of(camera), CameraState())
        with self._saving:
            self.use_look(known.now)
            self._camera, self.looks, self._saved = camera, known.looks, None

    def _save(self) -> None:
        """Only what has worked: not a source that is on trial, nor a look that is still being prepared."""
        with self._saving:
            name = name_of(self._camera)
            if self.feed.is_on_trial or self.pipeline.is_preparing or name_of(self._open_camera) != name:
                return
            source = CameraChoices(**self.feed.settings.model_dump(include=set(CameraChoices.model_fields)))
            own = CameraState(index=self._open_camera.index, source=source, now=self.look, looks=self.looks)
            if own != self._saved:
                self._saved = own
                self._file.change(lambda state: State(last=name, cameras={**state.cameras, name: own}))

    def close(self) -> None:
        self._save()
        super().close()
