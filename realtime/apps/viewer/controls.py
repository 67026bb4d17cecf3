"""Turns keys and the mouse into actions, and remembers how the user has arranged the window."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from realtime.apps.live.live_pipeline import LiveResult
from realtime.apps.live.session import Session
from realtime.apps.viewer import tuning
from realtime.apps.viewer.layout import ARRANGEMENTS, Arrangement, Layout
from realtime.apps.viewer.overlay import Toast
from realtime.apps.viewer.panels import AMBER
from realtime.apps.viewer.saving import Saver
from realtime.apps.viewer.views import VIEWS, View, Views
from realtime.apps.viewer.window import Key, Pointer, Window
from realtime.support.errors import EvenlightError

HELP = (
    ("Drag", "Move the divider"),
    ("Tab", "Split, side by side, or single"),
    ("1  2  3  4", "Result, light map, invariant, shadow mask"),
    ("Left  Right", "Previous or next preset"),
    ("Up  Down", "Strength"),
    ("[  ]", "Invariant angle"),
    ("Click", "Take the light from something grey"),
    ("Z", "Freeze the estimate"),
    ("Backspace", "Make the light and the angle automatic"),
    ("Space", "Pause"),
    ("S", "Save a snapshot"),
    ("R", "Start or stop recording"),
    ("W", "Write the settings as YAML"),
    ("F", "Full screen"),
    ("O", "Hide or show the overlay"),
    ("H", "This help"),
    ("Q", "Quit"),
)
_ALIASES = {"?": "h", "f1": "h", "f11": "f", "p": "right", ",": "[", ".": "]"}
_REPEATING = ("up", "down", "[", "]")
_GRAB_REACH, _LEAST_DRAG = 18, 5  # design pixels


@dataclass
class _Press:
    x: float
    y: float
    is_drag: bool


class Controls:
    def __init__(self, session: Session, window: Window, views: Views, saver: Saver, toast: Toast) -> None:
        self.arrangement: Arrangement = "split"
        self.split = 0.5
        self.shows_help = False
        self.shows_labels = True
        self.wants_to_quit = False
        self._session, self._window, self._views, self._saver = session, window, views, saver
        self._toast = toast
        self._press: _Press | None = None

    def handle(self, event: Key | Pointer, shown: LiveResult, layout: Layout) -> None:
        try:
            text = (
                self._on_key(event, shown)
                if isinstance(event, Key)
                else self._on_pointer(event, shown, layout)
            )
        except EvenlightError as error:
            self._toast.show(str(error), AMBER)
        else:
            if text:
                self._toast.show(text)

    def _on_key(self, key: Key, shown: LiveResult) -> str | None:
        session, views, saver = self._session, self._views, self._saver
        actions: dict[str, Callable[[], str | None]] = {
            **{str(number): partial(self._show, view) for number, view in enumerate(VIEWS, 1)},
            "tab": self._rearrange,
            "left": lambda: tuning.step_preset(session, shown.frame, -1),
            "right": lambda: tuning.step_preset(session, shown.frame, 1),
            "up": lambda: tuning.step_strength(session, 0.05),
            "down": lambda: tuning.step_strength(session, -0.05),
            "[": lambda: tuning.step_angle(session, views, -1),
            "]": lambda: tuning.step_angle(session, views, 1),
            "z": lambda: tuning.toggle_freeze(session),
            "backspace": lambda: tuning.return_to_automatic(session, views),
            " ": lambda: setattr(session.feed, "paused", not session.feed.paused),
            "s": lambda: saver.snapshot(views.picture(shown) or shown.after),
            "r": saver.toggle_recording,
            "w": saver.settings,
            "f": self._window.toggle_full_screen,
            "o": lambda: setattr(self, "shows_labels", not self.shows_labels),
            "h": lambda: setattr(self, "shows_help", not self.shows_help),
            "q": lambda: setattr(self, "wants_to_quit", True),
            "escape": self._back_out,
        }
        name = _ALIASES.get(key.name, key.name)
        return actions[name]() if name in actions and (name in _REPEATING or not key.repeated) else None

    def _show(self, view: View) -> None:
        self._views.view = view

    def _rearrange(self) -> None:
        self.arrangement = ARRANGEMENTS[(ARRANGEMENTS.index(self.arrangement) + 1) % len(ARRANGEMENTS)]

    def _back_out(self) -> None:
        if self.shows_help:
            self.shows_help = False
        elif self._window.is_full_screen:
            self._window.toggle_full_screen()
        else:
            self.wants_to_quit = True

    def _on_pointer(self, pointer: Pointer, shown: LiveResult, layout: Layout) -> str | None:
        density, press = self._window.density, self._press
        on_divider = layout.divider is not None and abs(pointer.x - layout.divider) < _GRAB_REACH * density
        if pointer.action == "press":
            self._press = _Press(pointer.x, pointer.y, on_divider)
        elif press is None:
            self._window.show_drag_cursor(on_divider)
        elif pointer.action == "move":
            press.is_drag |= math.dist((press.x, press.y), (pointer.x, pointer.y)) > _LEAST_DRAG * density
            if press.is_drag and layout.divider is not None:
                self.split = layout.split_at(pointer.x)
        else:
            self._press = None
            return None if press.is_drag else self._on_click(shown, layout.point_in_picture(press.x, press.y))
        return None

    def _on_click(self, shown: LiveResult, point: tuple[float, float] | None) -> str | None:
        if self.shows_help:
            self.shows_help = False
            return None
        return tuning.set_light(self._session, shown.frame, point) if point else None
