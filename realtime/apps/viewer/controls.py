"""Turns keys and the mouse into actions, and remembers how the user has arranged the window."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from realtime.apps.call.session import CallSession
from realtime.apps.live.live_pipeline import LiveResult
from realtime.apps.live.session import Session
from realtime.apps.viewer import actions
from realtime.apps.viewer.layout import ARRANGEMENTS, Arrangement, Layout
from realtime.apps.viewer.overlay import Toast
from realtime.apps.viewer.panels import AMBER
from realtime.apps.viewer.saving import Saver
from realtime.apps.viewer.views import VIEWS, View, Views
from realtime.apps.viewer.window import Key, Pointer, Window, has_panel
from realtime.support.errors import EvenlightError

HELP = (
    ("Drag", "Move the divider"),
    ("Tab", "Split, side by side, or single"),
    ("1  2  3  4", "Result, light map, invariant, shadow mask"),
    ("Left  Right", "Previous or next preset"),
    ("Up  Down", "Strength"),
    ("[  ]", "Invariant angle"),
    ("G", "Pick white, with the next click"),
    ("Z", "Freeze the estimate"),
    ("Backspace", "Make the light and the angle automatic"),
    ("0", "Undo all changes to the preset"),
    ("M", "Swap left and right"),
    ("T", "Turn the picture clockwise"),
    ("Space", "Pause or play"),
    ("B  N", "A file's previous or next frame"),
    ("S", "Save a snapshot"),
    ("R", "Start or stop recording"),
    ("V", "Start or stop the virtual camera"),
    ("E", "Export a file with this tuning, or stop that"),
    ("W", "Write the settings as YAML"),
    ("F", "Full screen"),
    ("C", "Hide or show the controls"),
    ("O", "Hide or show the overlay"),
    ("H", "This help"),
    ("Q", "Quit"),
)
_ALIASES = {"?": "h", "f1": "h", "f11": "f", "p": "right", ",": "[", ".": "]"}
_REPEATING = ("up", "down", "[", "]", "b", "n")
_GRAB_REACH, _LEAST_DRAG = 18, 5  # design pixels


@dataclass
class _Press:
    x: float
    y: float
    is_drag: bool


class Controls:
    def __init__(self, session: Session, window: Window, views: Views, saver: Saver, toast: Toast) -> None:
        self.arrangement: Arrangement = "single" if isinstance(session, CallSession) else "split"
        self.split = 0.5
        self.shows_help = self.is_picking = False
        self.shows_labels = True
        self.shows_panel = has_panel()
        self.wants_to_quit = False
        self._session, self._window, self._views, self._saver = session, window, views, saver
        self._toast = toast
        self._press: _Press | None = None

    def handle(self, event: Key | Pointer, shown: LiveResult, layout: Layout) -> None:
        if isinstance(event, Key):
            self.attempt(lambda: self._on_key(event, shown))
        else:
            self.attempt(lambda: self._on_pointer(event, shown, layout))

    def attempt(self, action: Callable[[], str | None]) -> None:
        """Show what it says, or why it failed."""
        try:
            text = action()
        except EvenlightError as error:
            self._toast.show(str(error), AMBER)
        else:
            if text:
                self._toast.show(text)

    def _on_key(self, key: Key, shown: LiveResult) -> str | None:
        session, views, saver = self._session, self._views, self._saver
        keys: dict[str, Callable[[], str | None]] = {
            **{str(number): partial(self._show, view) for number, view in enumerate(VIEWS, 1)},
            "tab": self._rearrange,
            "left": lambda: actions.step_preset(session, -1),
            "right": lambda: actions.step_preset(session, 1),
            "up": lambda: actions.step_strength(session, 0.05),
            "down": lambda: actions.step_strength(session, -0.05),
            "[": lambda: actions.step_angle(session, views, -1),
            "]": lambda: actions.step_angle(session, views, 1),
            "z": lambda: actions.toggle_freeze(session),
            "backspace": lambda: actions.return_to_automatic(session, views),
            " ": lambda: setattr(session.feed, "paused", not session.feed.paused),
            "s": lambda: saver.snapshot(views.picture(shown) or shown.after),
            "r": saver.toggle_recording,
            "v": saver.toggle_virtual_camera,
            "0": lambda: actions.reset(session),
            "b": lambda: session.feed.step(back=True),
            "n": lambda: session.feed.step(back=False),
            "c": self._toggle_panel,
            "w": saver.settings,
            "e": saver.export.toggle,
            "g": self._toggle_picking,
            "m": lambda: session.change_source(mirror=not session.feed.settings.mirror),
            "t": lambda: session.change_source(rotate=(session.feed.settings.rotate + 90) % 360),
            "f": self._window.toggle_full_screen,
            "o": lambda: setattr(self, "shows_labels", not self.shows_labels),
            "h": lambda: setattr(self, "shows_help", not self.shows_help),
            "q": lambda: setattr(self, "wants_to_quit", True),
            "escape": self._back_out,
        }
        name = _ALIASES.get(key.name, key.name)
        return keys[name]() if name in keys and (name in _REPEATING or not key.repeated) else None

    def _toggle_panel(self) -> str | None:
        self.shows_panel = has_panel() and not self.shows_panel
        return (
            None
            if has_panel()
            else "The controls need slimgui, which is not installed; --controls serves them as a page"
        )

    def meaning(self, key: str) -> str:
        name = "Space" if key == " " else key.capitalize()
        return next(f"{text} ({name})" for keys, text in HELP if name in keys.split())

    def _show(self, view: View) -> None:
        self._views.view = view

    def _rearrange(self) -> None:
        self.arrangement = ARRANGEMENTS[(ARRANGEMENTS.index(self.arrangement) + 1) % len(ARRANGEMENTS)]

    def _back_out(self) -> None:
        if self.shows_help or self.is_picking:
            self.shows_help = self.is_picking = False
        elif self._window.is_full_screen:
            self._window.toggle_full_screen()

    def _toggle_picking(self) -> str | None:
        self.is_picking = not self.is_picking
        return "Click on something white or grey in the picture" if self.is_picking else None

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
        # A call remembers its tuning, so there a stray click must not change it.
        if point is None or (isinstance(self._session, CallSession) and not self.is_picking):
            return None
        text, self.is_picking = actions.set_light(self._session, shown, point), False
        return text
