"""The panel beside the picture: the source, the preset, a switch and sliders for each stage, and buttons."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from slimgui import imgui

from realtime.apps.live.session import Session
from realtime.apps.viewer.controls import Controls
from realtime.apps.viewer.fonts import font_for
from realtime.apps.viewer.layout import PANEL_WIDTH
from realtime.apps.viewer.widgets import Widgets
from realtime.apps.viewer.window import Key, Pointer, Wheel, Window
from realtime.config.presets import EVERYDAY
from realtime.media.cameras.listing import CameraInfo, list_cameras
from realtime.support.text import printable

_LABEL_WIDTH = 122
_BUSY_SECONDS = 1.5  # of drawing after the last event, for clicks to play out and tips to appear
_FIXED = imgui.WindowFlags.NO_DECORATION | imgui.WindowFlags.NO_MOVE
_RESTING = (
    imgui.HoveredFlags.DELAY_NORMAL | imgui.HoveredFlags.STATIONARY | imgui.HoveredFlags.NO_SHARED_DELAY
)


def _clock(seconds: float) -> str:
    return "{:.0f}:{:05.2f}".format(*divmod(seconds, 60))


@contextmanager
def _dimmed() -> Iterator[None]:
    imgui.push_style_color(imgui.Col.TEXT, imgui.get_style().colors[imgui.Col.TEXT_DISABLED])
    yield
    imgui.pop_style_color()


def _tip(text: str) -> None:
    if imgui.is_item_hovered(_RESTING) and not imgui.is_item_active() and imgui.begin_tooltip():
        imgui.push_text_wrap_pos(PANEL_WIDTH)
        imgui.text(text)
        imgui.pop_text_wrap_pos()
        imgui.end_tooltip()


class ControlPanel:
    def __init__(self, session: Session, window: Window, controls: Controls) -> None:
        self._session, self._window, self._controls = session, window, controls
        self._widgets = Widgets(window.context)
        self._cameras: list[CameraInfo] = []
        self._has_menu_open = self._holds_pointer = False
        self._busy_until = time.perf_counter() + _BUSY_SECONDS

    @property
    def width(self) -> int:
        """In real pixels. In a narrow window it shrinks, to leave the picture half."""
        window = self._window
        self._widgets.scale = max(min(window.density, window.size[0] / (2 * PANEL_WIDTH)), 0.5)
        return round(PANEL_WIDTH * self._widgets.scale) * self._controls.shows_panel

    @property
    def is_busy(self) -> bool:
        return self._controls.shows_panel and time.perf_counter() < self._busy_until

    def takes(self, event: Key | Pointer | Wheel) -> bool:
        """Whether the event is the panel's alone."""
        if isinstance(event, Key) or not self._controls.shows_panel:
            return False
        self._widgets.feed(event)
        self._busy_until = time.perf_counter() + _BUSY_SECONDS
        if isinstance(event, Wheel):
            return True
        if event.action == "press":
            self._holds_pointer = self._has_menu_open or event.x >= self._window.size[0] - self.width
        held = self._holds_pointer
        self._holds_pointer &= event.action != "release"
        return held

    def draw(self, size: tuple[int, int]) -> None:
        widgets = self._widgets
        widgets.begin(size)
        imgui.set_next_window_pos(((size[0] - self.width) / widgets.scale, 0))
        imgui.set_next_window_size((PANEL_WIDTH + 1, size[1] / widgets.scale + 1))
        imgui.begin("Controls", flags=_FIXED)
        self._has_menu_open, state = False, self._session.tuner.state()
        self._source()
        self._presets(state)
        imgui.begin_child("Stages", (0, -2 * imgui.get_frame_height_with_spacing() - 6))
        for number, stage in enumerate(state["stages"]):
            self._stage(number, stage)
        imgui.end_child()
        self._buttons()
        imgui.end()
        widgets.draw(size)

    def _do(self, action: Callable[..., str | None], *arguments: Any) -> None:
        self._controls.attempt(lambda: action(*arguments))

    @contextmanager
    def _menu(self, name: str, shown: str) -> Iterator[bool]:
        shown = printable(shown)
        font = next(filter(None, map(font_for, shown)), None)
        imgui.push_font(self._widgets.font(font) if font else None, 0)
        imgui.set_next_item_width(-1)
        width = imgui.get_content_region_avail()[0]
        imgui.set_next_window_size_constraints((width, 0), (width, 0.8 * imgui.get_io().display_size[1]))
        is_open = imgui.begin_combo(f"##{name}", shown.replace("##", "# #"))
        imgui.pop_font()
        self._has_menu_open |= is_open
        yield is_open
        if is_open:
            imgui.end_combo()

    def _source(self) -> None:
        session, feed = self._session, self._session.feed
        with self._menu("source", feed.source.name) as is_open:
            if is_open:
                self._cameras = list_cameras() if imgui.is_window_appearing() else self._cameras
                for camera in self._cameras:
                    if imgui.selectable(printable(f"{camera.index}: {camera.name or 'camera'}"))[0]:
                        session.choose_source(camera.index)
                own = session.request.config.source.input
                if feed.settings.input != own and imgui.selectable("Back to the first source")[0]:
                    session.choose_source(own)
                if not self._cameras:
                    imgui.text_disabled("No cameras were found")
        if length := feed.length:
            imgui.set_next_item_width(-1)
            text = f"{_clock(feed.position)} of {_clock(length)}"
            moved, seconds = imgui.slider_float(
                "##seek",
                feed.position,
                0,
                length,
                text,
                imgui.SliderFlags.NO_INPUT | imgui.SliderFlags.NO_ROUND_TO_FORMAT,
            )
            if moved:
                feed.seek(seconds)
            feed.is_scrubbed = imgui.is_item_active()
            self._row({"< Frame": "b", "Play" if feed.paused else "Pause": " ", "Frame >": "n"})

    def _presets(self, state: dict[str, Any]) -> None:
        imgui.spacing()
        with self._menu("preset", state["preset"]) as is_open:
            for name, description in state["presets"].items() if is_open else ():
                top = imgui.get_cursor_pos()
                lines = imgui.calc_text_size(description, wrap_width=imgui.get_content_region_avail()[0])[1]
                height = imgui.get_text_line_height() + lines
                if imgui.selectable(printable(name), name == state["preset"], size=(0, height))[0]:
                    self._do(self._session.tuner.choose, name)
                imgui.set_cursor_pos((top[0], top[1] + imgui.get_text_line_height()))
                with _dimmed():
                    imgui.text_wrapped(description)
                if name == EVERYDAY[-1]:
                    imgui.separator_text("For robots and for study")
        with _dimmed():
            imgui.text_wrapped(state["presets"].get(state["preset"], ""))

    def _stage(self, number: int, stage: dict[str, Any]) -> None:
        tuner = self._session.tuner
        imgui.push_id(number)
        imgui.separator()
        switched, on = imgui.checkbox(stage["method"], stage["on"])
        if switched:
            self._do(tuner.switch_stage, number, on)
        for slider in stage["sliders"] if stage["on"] else ():
            imgui.align_text_to_frame_padding()
            imgui.text(slider["label"])
            _tip(slider["help"])
            imgui.same_line(max(_LABEL_WIDTH, imgui.calc_text_size(slider["label"])[0] + 8))
            imgui.set_next_item_width(-1)
            flags = imgui.SliderFlags.NO_INPUT | imgui.SliderFlags.NO_ROUND_TO_FORMAT
            moved, position = imgui.slider_float(
                f"##{slider['key']}", slider["position"], 0, 1, slider["text"].replace("%", "%%"), flags
            )
            _tip(slider["help"])
            if moved:
                self._do(tuner.slide, number, slider["key"], position)
        imgui.pop_id()

    def _buttons(self) -> None:
        outputs = self._session.outputs
        camera = "Stop camera" if outputs.is_running("virtual_camera") else "Virtual camera"
        imgui.spacing()
        self._row({"Stop recording" if outputs.recording else "Record": "r", camera: "v"})
        self._row({"Snapshot": "s", "Save": "w", "Reset": "0"})

    def _row(self, buttons: dict[str, str]) -> None:
        """Buttons that share a line, each of which presses a key."""
        gaps = imgui.get_style().item_spacing[0] * (len(buttons) - 1)
        width = (imgui.get_content_region_avail()[0] - gaps) / len(buttons)
        for place, (label, key) in enumerate(buttons.items()):
            if place:
                imgui.same_line()
            if imgui.button(f"{label}###{key}", (width, 0)):
                self._window.post(Key(key))
            _tip(self._controls.meaning(key))

    def close(self) -> None:
        self._widgets.close()
