"""The panel beside the picture. What anyone needs comes first, and the rest folds away."""

import time
from functools import partial
from typing import Any

from slimgui import imgui

from realtime.apps.call.session import CallSession
from realtime.apps.live.session import Session
from realtime.apps.viewer.advanced import Advanced
from realtime.apps.viewer.controls import Controls
from realtime.apps.viewer.export import Export
from realtime.apps.viewer.form import Form, columns, slider
from realtime.apps.viewer.layout import PANEL_WIDTH
from realtime.apps.viewer.looks import LookRows
from realtime.apps.viewer.widgets import Widgets
from realtime.apps.viewer.window import Key, Pointer, Wheel, Window

_BUSY_SECONDS = 1.5  # of drawing after the last event, for clicks to play out and tips to appear
_FIXED = imgui.WindowFlags.NO_TITLE_BAR | imgui.WindowFlags.NO_RESIZE | imgui.WindowFlags.NO_MOVE
_FIRST = {
    "Brightness": ("exposure", "brightness", "Darker to the left, and brighter to the right."),
    "Warmth": ("balance", "target_temperature", "Bluer to the left, and warmer to the right."),
    "Tint": ("balance", "tint", "Greener to the left, and pinker to the right."),
    "Noise": ("exposure", "denoise", "Further right removes more grain from a picture that was brightened."),
}


def _clock(seconds: float) -> str:
    return "{:.0f}:{:05.2f}".format(*divmod(seconds, 60))


class ControlPanel:
    def __init__(self, session: Session, window: Window, controls: Controls, export: Export) -> None:
        self._session, self._window, self._controls, self._export = session, window, controls, export
        self._widgets = Widgets(window.context)
        self._form = Form(window, self._widgets, controls)
        self._advanced = Advanced(session, self._form)
        self._looks = LookRows(session, self._form) if isinstance(session, CallSession) else None
        self._holds_pointer = False
        self._buttons_waiting = 0  # ImGui plays one press or release in each draw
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

    @property
    def is_catching_up(self) -> bool:
        """Whether a click has yet to play out. It may open a field, so keys should wait for it."""
        is_focusing = self._looks is not None and self._looks.is_focusing
        return self.is_busy and (self._buttons_waiting > 0 or is_focusing)

    def takes(self, event: Key | Pointer | Wheel) -> bool:
        """Whether the event is the panel's alone."""
        if not self._controls.shows_panel:
            return False
        self._busy_until = time.perf_counter() + _BUSY_SECONDS
        if isinstance(event, Key):
            return self._takes_key(event)
        self._widgets.feed(event)
        if isinstance(event, Wheel):
            return True
        self._buttons_waiting += event.action != "move"
        if event.action == "press":
            self._holds_pointer = self._form.has_menu_open or event.x >= self._window.size[0] - self.width
        held = self._holds_pointer
        self._holds_pointer &= event.action != "release"
        return held

    def _takes_key(self, key: Key) -> bool:
        if self._looks and self._looks.name is not None:
            if key.name == "escape":
                self._looks.name = None
            else:
                self._widgets.feed(key)
            return True
        closes = key.name == "escape" and self._form.has_menu_open
        self._form.closes_menus |= closes
        return closes

    def draw(self, size: tuple[int, int]) -> None:
        widgets, form, state = self._widgets, self._form, self._session.tuner.state()
        widgets.begin(size)
        self._buttons_waiting -= self._buttons_waiting > 0
        imgui.set_next_window_pos(((size[0] - self.width) / widgets.scale, 0))
        imgui.set_next_window_size((PANEL_WIDTH + 1, size[1] / widgets.scale + 1))
        imgui.begin("Controls", flags=_FIXED)
        form.has_menu_open = False
        shown = self._first_sliders(state)
        self._buttons()
        if self._looks:
            self._looks.draw()
        if self._session.feed.length:
            self._transport(self._session.feed.length)
        self._output()
        if imgui.collapsing_header("Advanced")[0]:
            self._advanced.draw(state, shown)
        form.closes_menus = False
        imgui.end()
        widgets.draw(size)

    def _first_sliders(self, state: dict[str, Any]) -> set[tuple[int, str]]:
        """Gives each one's stage and key. Those of a stage that is absent or off are greyed."""
        offered = {
            (stage["method"], each["key"]): (number, each)
            for number, stage in reversed(list(enumerate(state["stages"])))
            for each in stage["sliders"]
            if stage["on"]
        }
        shown = set()
        for label, (method, key, meaning) in _FIRST.items():
            if (method, key) not in offered:
                imgui.begin_disabled()
                slider(label, "not in this preset", 0.5, meaning)
                imgui.end_disabled()
                continue
            number, each = offered[method, key]
            shown.add((number, key))
            if (position := slider(label, each["text"], each["position"], meaning)) is not None:
                self._form.attempt(partial(self._session.tuner.slide, number, key, position))
        return shown

    def _buttons(self) -> None:
        pick = {"Cancel" if self._controls.is_picking else "Pick white": "g"}
        if self._session.pipeline.tuning.clicked and not self._controls.is_picking:
            pick = {"Auto white": "backspace"}
        imgui.spacing()
        self._form.keys({**pick, "Mirror": "m", "Rotate": "t"})

    def _transport(self, length: float) -> None:
        feed = self._session.feed
        position = slider(
            "Time", f"{_clock(feed.position)} of {_clock(length)}", feed.position / length, "Drag to seek."
        )
        if position is not None:
            feed.seek(position * length)
        feed.is_scrubbed = imgui.is_item_active()
        self._form.keys({"< Frame": "b", "Play" if feed.paused else "Pause": " ", "Frame >": "n"})

    def _output(self) -> None:
        share, is_on = self._export.share, self._session.outputs.is_running("virtual_camera")
        output = {"Stop camera" if is_on else "Virtual camera": "v"}
        if self._export.source or share is not None:
            output = {"Export" if share is None else "Stop export": "e"}
        self._form.keys({**output, "Reset": "0"})
        if share is not None:
            imgui.progress_bar(share, next(columns(1)))

    def close(self) -> None:
        self._widgets.close()
