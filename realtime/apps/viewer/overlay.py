"""Decides what the overlay says, and where."""

import logging
import math
import time
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from realtime.apps.viewer import panels
from realtime.apps.viewer.layout import Box, Layout
from realtime.apps.viewer.panels import AMBER, BLUE, DIM, RED, WHITE, Color, Dot, Placed, Words
from realtime.color.transfer import encode
from realtime.support.arrays import Pixels, from_unit

_MARGIN = 12
_ROOMY_WIDTH = 680  # in a narrower window the overlay shrinks
_GAP = Words("     ")


class Toast(logging.Handler):
    """A passing message. Notices from any thread become one too."""

    def __init__(self) -> None:
        super().__init__()
        self._message: tuple[str, Color, float] = "", WHITE, 0.0

    def show(self, text: str, color: Color = WHITE) -> None:
        self._message = text, color, time.perf_counter() + 1.5 + len(text) / 25

    def emit(self, record: logging.LogRecord) -> None:
        if record.module != "jit":  # the overlay says that in its own way
            text = record.getMessage()
            self.show(text, AMBER if record.levelno >= logging.WARNING else WHITE)

    @property
    def current(self) -> tuple[str, Color] | None:
        text, color, ends = self._message
        return (text, color) if text and time.perf_counter() < ends else None


@dataclass(frozen=True)
class Status:
    """All that the overlay shows. The window is redrawn when it changes."""

    title: str = ""
    figures: dict[str, Any] = field(default_factory=dict)
    problem: str = ""
    toast: tuple[str, Color] | None = None
    preparing: str = ""
    recorded_seconds: int | None = None
    paused: bool = False
    frozen: bool = False
    labelled: bool = True
    help: tuple[tuple[str, str], ...] = ()


def _figure_line(figures: dict[str, Any]) -> tuple[Words | Dot, ...]:
    def figure(value: object, unit: str) -> tuple[Words, ...]:
        return Words(f"{value}", WHITE, True), Words(f" {unit}", DIM), _GAP

    latency = figures["latency_ms"]
    line: list[Words | Dot] = [
        *figure(round(figures["fps"]), "fps"),
        *figure("-" if latency is None else math.ceil(latency), "ms latency"),
        *figure(figures["dropped"], "dropped"),
        *figure(f"{figures['core_share']:.0%}", "of a core"),
        Words(figures["backend"].upper(), DIM),
    ]
    if (light := figures.get("illuminant")) is not None:
        red, green, blue = from_unit(encode(np.array(light) / max(light)), np.uint8).tolist()
        line += [_GAP, Dot((red, green, blue)), *figure(round(figures["temperature"], -1), "K")[:2]]
    if (angle := figures.get("details", {}).get("angle")) is not None:
        line += [_GAP, Words(f"{angle:.0f}°", WHITE, True)]
    return tuple(line)


def _badges(status: Status) -> tuple[Words | Dot, ...]:
    badges: list[tuple[Words | Dot, ...]] = []
    if status.recorded_seconds is not None:
        badges.append(
            (Dot(RED), Words("REC {}:{:02}".format(*divmod(status.recorded_seconds, 60)), WHITE, True))
        )
    if status.paused:
        badges.append((Words("Paused", AMBER, True),))
    if status.frozen:
        badges.append((Words("Frozen", BLUE, True),))
    if status.preparing:
        badges.append((Words(f"Preparing {status.preparing}…", DIM),))
    return tuple(part for badge in badges for part in (_GAP, *badge))[1:]


def _placed(name: str, pixels: Pixels, area: Box, across: float, down: float) -> Placed:
    """`across` and `down` run from 0 at the area's top left to 1 at its bottom right."""
    height, width = pixels.shape[:2]
    left, top = area.left + across * (area.width - width), area.top + down * (area.height - height)
    return Placed(name, pixels, Box(round(left), round(top), width, height))


def _inset(box: Box, across: float, down: float) -> Box:
    x, y = round(across), round(down)
    return Box(box.left + x, box.top + y, box.width - 2 * x, box.height - 2 * y)


def _picture_marks(status: Status, layout: Layout, scale: float) -> list[Placed]:
    marks = []
    if layout.divider is not None:
        box, width = layout.after.picture, 2 * math.ceil(scale / 2)
        line = box._replace(left=layout.divider - width // 2, width=width)
        marks += [Placed("line", panels.LINE, line), _placed("knob", panels.handle(scale), line, 0.5, 0.5)]
    sides = [("left", layout.before, "Before", 0), ("right", layout.after, status.title, 1)]
    for name, pane, text, across in sides if status.labelled else []:
        pixels = panels.label((Words(text),), scale)
        if pane and pane.visible.width > pixels.shape[1] + 2 * _MARGIN * scale:
            marks.append(
                _placed(name, pixels, _inset(pane.visible, _MARGIN * scale, _MARGIN * scale), across, 0)
            )
    return marks


def waiting_notice(text: str, size: tuple[int, int], density: float) -> list[Placed]:
    return [_placed("waiting", panels.message(text, WHITE, density, size[0]), Box(0, 0, *size), 0.5, 0.5)]


def compose(status: Status, layout: Layout, size: tuple[int, int], density: float) -> list[Placed]:
    scale = round(max(min(density, size[0] / _ROOMY_WIDTH), 0.6), 2)
    whole = _inset(Box(0, 0, *size), _MARGIN * scale, _MARGIN * scale)
    inner = _inset(whole, 0, 42 * scale)
    placed = _picture_marks(status, layout, scale)
    if status.labelled:
        placed.append(_placed("figures", panels.label(_figure_line(status.figures), scale), whole, 0, 1))
        hint = _placed(
            "hint", panels.label((Words("H", AMBER, True), Words("  help", DIM)), scale), whole, 1, 1
        )
        placed += [hint] if hint.box.left > placed[-1].box.right else []
    if badges := _badges(status):
        placed.append(_placed("badges", panels.label(badges, scale), whole, 0.5, 0))
    widest = min(inner.width, round(760 * scale))
    if status.problem:
        placed.append(_placed("problem", panels.message(status.problem, AMBER, scale, widest), inner, 0.5, 0))
    if status.toast and not (status.problem and status.toast[0].casefold() in status.problem.casefold()):
        placed.append(_placed("toast", panels.message(*status.toast, scale, widest), inner, 0.5, 1))
    if status.help:
        width, height = panels.table_size(len(status.help))
        fitting = round(max(min(scale, whole.width / width, whole.height / height), 0.3), 2)
        placed.append(_placed("help", panels.table("Evenlight", status.help, fitting), whole, 0.5, 0.5))
    return placed
