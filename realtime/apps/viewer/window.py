"""A vispy canvas, with keys, the mouse and full screen taken straight from GLFW.

vispy's own events leave out key repeats, and it cannot change to full screen on GLFW.
"""

import math
import os
import sys
import warnings
from dataclasses import dataclass, field
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

from realtime.apps.viewer.layout import PANEL_WIDTH
from realtime.render.backend import Backend
from realtime.render.choice import BackendName
from realtime.render.cpu.backend import CpuBackend
from realtime.render.gpu.context import GlContext
from realtime.render.gpu.image import GpuBackend
from realtime.render.gpu.probe import CANNOT_FILTER, GlStatus
from realtime.support.errors import EvenlightError
from realtime.support.text import printable

_NAMED_KEYS = ("escape", "tab", "backspace", "left", "right", "up", "down", "f1", "f11", "enter")
_OPENING_SIZE = 1280, 800  # the picture is fitted into this
_SMALLEST_SIZE = 320, 180


@dataclass(frozen=True)
class Key:
    name: str  # a lower-case character in the user's keyboard layout, or one of _NAMED_KEYS
    repeated: bool = False
    text: str = field(default="", compare=False)  # as it was typed


@dataclass(frozen=True)
class Pointer:
    action: Literal["press", "move", "release"]
    x: float  # in framebuffer pixels, from the top left
    y: float


@dataclass(frozen=True)
class Wheel:
    steps: float


def has_panel() -> bool:
    """slimgui has no wheel for Intel Macs."""
    return find_spec("slimgui") is not None


def why_no_window() -> str:
    """The reason that no window can open, or an empty string."""
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        return "there is no display"
    try:
        import glfw
    except (ImportError, OSError) as error:
        return f"GLFW does not load ({error})"
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if not glfw.init():
            return "the display does not answer"
        glfw.window_hint(glfw.VISIBLE, False)
        trial = glfw.create_window(1, 1, "", None, None)
    if not trial:
        return "the display offers no OpenGL (see 'evenlight doctor')"
    glfw.destroy_window(trial)
    return ""


class Window:
    """For the main thread only, and only once `why_no_window` has found no reason."""

    def __init__(self, source: str, picture_shape: tuple[float, float]) -> None:
        from vispy import app

        glfw: Any = import_module("glfw")
        self._glfw = glfw
        # Waiting for the screen's refresh would add latency, and a hidden window can wait for ever.
        self._canvas = app.Canvas(
            f"Evenlight - {printable(source)}",
            self._opening_size(picture_shape),
            app=app.Application("glfw"),
            vsync=False,
        )
        self.context = GlContext(self._canvas)
        self._handle = glfw.get_current_context()
        self._events: list[Key | Pointer | Wheel] = []
        self._windowed_place: tuple[int, ...] | None = None
        self._is_repeat = False
        self._cursor: tuple[float, float] | None = None
        self._drag_cursor = glfw.create_standard_cursor(glfw.HRESIZE_CURSOR)
        self.is_damaged = True
        glfw.set_window_size_limits(self._handle, *_SMALLEST_SIZE, glfw.DONT_CARE, glfw.DONT_CARE)
        glfw.set_key_callback(self._handle, self._on_key)
        glfw.set_char_callback(self._handle, self._on_character)
        glfw.set_mouse_button_callback(self._handle, self._on_button)
        glfw.set_cursor_pos_callback(self._handle, self._on_move)
        glfw.set_scroll_callback(self._handle, lambda _, across, down: self.post(Wheel(down)))
        glfw.set_window_refresh_callback(self._handle, lambda _: setattr(self, "is_damaged", True))
        glfw.set_window_close_callback(self._handle, None)
        glfw.set_window_attrib(
            self._handle, glfw.AUTO_ICONIFY, False
        )  # full screen outlasts a click elsewhere
        glfw.show_window(self._handle)

    def _opening_size(self, shape: tuple[float, float]) -> tuple[int, int]:
        glfw, room, panel, widest = self._glfw, _OPENING_SIZE, float(PANEL_WIDTH), math.inf
        if monitor := glfw.get_primary_monitor():
            density, screen = (
                glfw.get_monitor_content_scale(monitor)[0],
                glfw.get_monitor_workarea(monitor)[2:],
            )
            is_wayland = glfw.get_platform() == glfw.PLATFORM_WAYLAND
            if is_wayland:  # GLFW gives the screen in real pixels there, but takes the window in scaled ones
                screen = screen[0] / density, screen[1] / density
            density = 1 if is_wayland or sys.platform == "darwin" else density
            room = min(room[0] * density, 0.9 * screen[0]), min(room[1] * density, 0.9 * screen[1])
            panel, widest = PANEL_WIDTH * density, 0.9 * screen[0]
        zoom = min(room[0] / shape[1], room[1] / shape[0])
        width = min(shape[1] * zoom + panel * has_panel(), widest)
        return max(round(width), _SMALLEST_SIZE[0]), max(round(shape[0] * zoom), _SMALLEST_SIZE[1])

    def fit(self, picture_shape: tuple[float, float]) -> None:
        self._glfw.set_window_size(self._handle, *self._opening_size(picture_shape))

    def post(self, event: Key | Wheel) -> None:
        self._events.append(event)

    def open_backend(self, name: BackendName, *, has_other_outputs: bool) -> Backend:
        """On the GPU, the pipeline shares this window's context and its pictures are drawn as they lie.

        `auto` takes it only if they stay there. Other outputs would need each read back, and would stall
        with the window, as while Windows drags it.
        """
        context, reason = self.context, ""
        if context.field_precision is None:
            reason = f"{context.renderer} {CANNOT_FILTER}"
            if name == "gpu":
                raise EvenlightError(f"the gpu backend cannot start: {reason}; use the cpu backend")
        elif name == "auto" and not GlStatus(context.renderer).is_hardware:
            reason = f"OpenGL is in software: {context.renderer}"
        elif name == "auto" and has_other_outputs:
            reason = "other outputs need the picture in main memory"
        return CpuBackend(reason) if name == "cpu" or reason else GpuBackend(context)

    @property
    def size(self) -> tuple[int, int]:
        """Width and height in real pixels."""
        width, height = self._glfw.get_framebuffer_size(self._handle)
        return width, height

    @property
    def density(self) -> float:
        """Real pixels for each pixel of an ordinary screen."""
        return float(self._glfw.get_window_content_scale(self._handle)[0]) or 1.0

    @property
    def is_closing(self) -> bool:
        return bool(self._glfw.window_should_close(self._handle))

    @property
    def is_hidden(self) -> bool:
        glfw, handle = self._glfw, self._handle
        return bool(
            glfw.get_window_attrib(handle, glfw.ICONIFIED) or not glfw.get_window_attrib(handle, glfw.VISIBLE)
        )

    @property
    def is_full_screen(self) -> bool:
        return self._windowed_place is not None

    def toggle_full_screen(self) -> None:
        glfw, handle = self._glfw, self._handle
        if self._windowed_place is not None:
            glfw.set_window_monitor(handle, None, *self._windowed_place, glfw.DONT_CARE)
            self._windowed_place = None
        elif monitors := glfw.get_monitors():
            x, y = (0, 0) if glfw.get_platform() == glfw.PLATFORM_WAYLAND else glfw.get_window_pos(handle)
            width, height = glfw.get_window_size(handle)
            self._windowed_place = x, y, width, height
            monitor = next(
                (m for m in monitors if self._covers(m, x + width / 2, y + height / 2)), monitors[0]
            )
            mode = glfw.get_video_mode(monitor)
            glfw.set_window_monitor(handle, monitor, 0, 0, *mode.size, mode.refresh_rate)

    def _covers(self, monitor: Any, x: float, y: float) -> bool:
        left, top, width, height = self._glfw.get_monitor_workarea(monitor)
        return bool(0 <= x - left < width and 0 <= y - top < height)

    def show_drag_cursor(self, shown: bool) -> None:
        self._glfw.set_cursor(self._handle, self._drag_cursor if shown else None)

    def events(self) -> list[Key | Pointer | Wheel]:
        self._glfw.poll_events()
        events, self._events = self._events, []
        return events

    def swap(self) -> None:
        self._canvas.context.flush_commands()
        self._canvas.swap_buffers()
        self.is_damaged = False

    def close(self) -> None:
        self._canvas.close()

    def _on_key(self, handle: Any, key: int, scancode: int, action: int, modifiers: int) -> None:
        self._is_repeat = action == self._glfw.REPEAT
        for name in _NAMED_KEYS:
            if key == getattr(self._glfw, f"KEY_{name.upper()}") and action != self._glfw.RELEASE:
                self._events.append(Key(name, self._is_repeat))

    def _on_character(self, handle: Any, code: int) -> None:
        self._events.append(Key(chr(code).lower(), self._is_repeat, chr(code)))

    def _on_button(self, handle: Any, button: int, action: int, modifiers: int) -> None:
        if button == self._glfw.MOUSE_BUTTON_LEFT:
            self._add_pointer("press" if action == self._glfw.PRESS else "release")

    def _on_move(self, handle: Any, x: float, y: float) -> None:
        self._cursor = x, y
        self._add_pointer("move")

    def _add_pointer(self, action: Literal["press", "move", "release"]) -> None:
        ratio = self.size[0] / max(self._glfw.get_window_size(self._handle)[0], 1)
        # Asking for the position gives where the pointer is now, not where the button went down.
        x, y = self._cursor or self._glfw.get_cursor_pos(self._handle)
        self._events.append(Pointer(action, x * ratio, y * ratio))
