"""The part of the panel that folds away: the source, the camera's own controls, the preset and its stages."""

from functools import partial
from typing import Any

from slimgui import imgui

from realtime.apps.live.session import Session
from realtime.apps.viewer.form import Form, dimmed, literal, slider
from realtime.config.presets import EVERYDAY
from realtime.media.cameras.camera import Camera
from realtime.media.cameras.listing import CameraInfo, list_cameras

_MAINS = {"Mains flicker: as the camera has it": None, "Mains flicker: 50 Hz": 50, "Mains flicker: 60 Hz": 60}


class Advanced:
    def __init__(self, session: Session, form: Form) -> None:
        self._session, self._form = session, form
        self._cameras: list[CameraInfo] = []

    def draw(self, state: dict[str, Any], shown_above: set[tuple[int, str]]) -> None:
        self._source()
        if isinstance(camera := self._session.feed.source, Camera):
            self._camera(camera)
        imgui.separator()
        self._presets(state)
        for number, stage in enumerate(state["stages"]):
            self._stage(number, stage, shown_above)
        imgui.separator()
        recording = self._session.outputs.recording
        self._form.keys({"Stop" if recording else "Record": "r", "Snapshot": "s", "Save": "w"})

    def _source(self) -> None:
        session, feed = self._session, self._session.feed
        with self._form.menu("source", feed.source.name) as is_open:
            if is_open:
                self._cameras = list_cameras() if imgui.is_window_appearing() else self._cameras
                for camera in self._cameras:
                    if imgui.selectable(literal(f"{camera.index}: {camera.name or 'camera'}"))[0]:
                        session.choose_source(camera.index)
                own = session.request.config.source.input
                if feed.settings.input != own and imgui.selectable("Back to the first source")[0]:
                    session.choose_source(own)
                if not self._cameras:
                    imgui.text_disabled("No cameras were found")

    def _camera(self, camera: Camera) -> None:
        session, settings, abilities = self._session, self._session.feed.settings, camera.abilities
        height, width = session.frame.image.shape[:2][:: -1 if settings.rotate % 180 else 1]
        sizes = {"{} x {}".format(*each): each for each in abilities.sizes}
        for size in self._form.choice("size", f"{width} x {height}", sizes):
            session.change_source(width=size[0], height=size[1])
        if abilities.has_power_line:
            shown = next(label for label, hertz in _MAINS.items() if hertz == settings.power_line)
            for hertz in self._form.choice("mains", shown, _MAINS):
                session.change_source(power_line=hertz)
        for key in abilities.locks:
            switched, is_on = imgui.checkbox(key.replace("_", " ").capitalize(), getattr(settings, key))
            if switched:
                session.change_source(**{key: is_on})

    def _presets(self, state: dict[str, Any]) -> None:
        with self._form.menu("preset", state["preset"]) as is_open:
            for name, description in state["presets"].items() if is_open else ():
                top = imgui.get_cursor_pos()
                lines = imgui.calc_text_size(description, wrap_width=imgui.get_content_region_avail()[0])[1]
                height = imgui.get_text_line_height() + lines
                if imgui.selectable(literal(name), name == state["preset"], size=(0, height))[0]:
                    self._form.attempt(partial(self._session.tuner.choose, name))
                imgui.set_cursor_pos((top[0], top[1] + imgui.get_text_line_height()))
                with dimmed():
                    imgui.text_wrapped(description)
                if name == EVERYDAY[-1]:
                    imgui.separator_text("For robots and for study")
        with dimmed():
            imgui.text_wrapped(state["presets"].get(state["preset"], ""))

    def _stage(self, number: int, stage: dict[str, Any], shown_above: set[tuple[int, str]]) -> None:
        tuner = self._session.tuner
        imgui.push_id(number)
        imgui.separator()
        switched, is_on = imgui.checkbox(stage["method"], stage["on"])
        if switched:
            self._form.attempt(partial(tuner.switch_stage, number, is_on))
        for each in stage["sliders"] if stage["on"] else ():
            if (number, each["key"]) not in shown_above:
                position = slider(each["label"], each["text"], each["position"], each["help"])
                if position is not None:
                    self._form.attempt(partial(tuner.slide, number, each["key"], position))
        imgui.pop_id()
