"""The kinds of row that the panel is made of."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from slimgui import imgui

from realtime.apps.viewer.controls import Controls
from realtime.apps.viewer.fonts import font_for
from realtime.apps.viewer.layout import PANEL_WIDTH
from realtime.apps.viewer.widgets import Widgets
from realtime.apps.viewer.window import Key, Window
from realtime.support.text import printable

Value = TypeVar("Value")
_RESTING = (
    imgui.HoveredFlags.DELAY_NORMAL | imgui.HoveredFlags.STATIONARY | imgui.HoveredFlags.NO_SHARED_DELAY
)


@contextmanager
def dimmed() -> Iterator[None]:
    imgui.push_style_color(imgui.Col.TEXT, imgui.get_style().colors[imgui.Col.TEXT_DISABLED])
    yield
    imgui.pop_style_color()


def tip(text: str) -> None:
    if imgui.is_item_hovered(_RESTING) and not imgui.is_item_active() and imgui.begin_tooltip():
        imgui.push_text_wrap_pos(PANEL_WIDTH)
        imgui.text(text)
        imgui.pop_text_wrap_pos()
        imgui.end_tooltip()


def slider(label: str, text: str, position: float, meaning: str) -> float | None:
    """The new position, from 0 to 1, if it was moved. Its value stands above it, clear of the handle."""
    right = imgui.get_cursor_pos_x() + imgui.get_content_region_avail()[0]
    imgui.push_style_var(imgui.StyleVar.ITEM_SPACING, (8, 1))
    imgui.text(label)
    tip(meaning)
    imgui.same_line(right - imgui.calc_text_size(text)[0])
    imgui.text_disabled(text)
    imgui.pop_style_var()
    imgui.push_style_var(imgui.StyleVar.FRAME_PADDING, (0, 0))
    imgui.set_next_item_width(-1)
    flags = imgui.SliderFlags.NO_INPUT | imgui.SliderFlags.NO_ROUND_TO_FORMAT
    moved, position = imgui.slider_float(f"##{label}", position, 0, 1, "", flags)
    imgui.pop_style_var()
    tip(meaning)
    return position if moved else None


def columns(count: int) -> Iterator[tuple[float, float]]:
    """The sizes of buttons that share a line."""
    width = (imgui.get_content_region_avail()[0] - imgui.get_style().item_spacing[0] * (count - 1)) / count
    for place in range(count):
        if place:
            imgui.same_line()
        yield width, 0


def literal(text: Any) -> str:
    """ImGui hides what follows ##."""
    return printable(text).replace("##", "# #")


class Form:
    """The rows that need the window, its fonts, or to know of one another."""

    def __init__(self, window: Window, widgets: Widgets, controls: Controls) -> None:
        self._window, self._widgets, self._controls = window, widgets, controls
        self.attempt = controls.attempt
        self.has_menu_open = self.closes_menus = False

    @contextmanager
    def font_of(self, text: str) -> Iterator[None]:
        font = next(filter(None, map(font_for, text)), None)
        imgui.push_font(self._widgets.font(font) if font else None, 0)
        yield
        imgui.pop_font()

    @contextmanager
    def menu(self, name: str, shown: str) -> Iterator[bool]:
        imgui.set_next_item_width(-1)
        width = imgui.get_content_region_avail()[0]
        imgui.set_next_window_size_constraints((width, 0), (width, 0.8 * imgui.get_io().display_size[1]))
        with self.font_of(shown):
            is_open = imgui.begin_combo(f"##{name}", literal(shown))
        self.has_menu_open |= is_open
        yield is_open
        if is_open:
            if self.closes_menus:
                imgui.close_current_popup()
            imgui.end_combo()

    def choice(self, name: str, shown: str, options: Mapping[str, Value]) -> list[Value]:
        """What was chosen just now, if anything was."""
        chosen = []
        with self.menu(name, shown) as is_open:
            for label, value in options.items() if is_open else ():
                with self.font_of(label):
                    chosen += [value] * imgui.selectable(literal(label), label == shown)[0]
        return chosen

    def keys(self, buttons: Mapping[str, str]) -> None:
        """Buttons that share a line, each of which presses a key."""
        for size, (label, key) in zip(columns(len(buttons)), buttons.items(), strict=True):
            if imgui.button(f"{label}###{key}", size):
                self._window.post(Key(key))
            tip(self._controls.meaning(key))
