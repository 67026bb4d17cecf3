"""The pieces of the overlay, as RGBA pictures. `scale` is real pixels to one design pixel."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from realtime.apps.viewer.fonts import font_for, loaded, own_font
from realtime.apps.viewer.layout import Box
from realtime.support.arrays import Pixels
from realtime.support.text import printable

Color = tuple[int, int, int]
WHITE, DIM, AMBER, RED, BLUE = (
    (245, 245, 245),
    (176, 180, 188),
    (255, 200, 97),
    (255, 82, 82),
    (140, 200, 255),
)
_GLASS = (16, 17, 20)
_TEXT_SIZE, _LINE, _PADDING = 14, 20, (11, 5)
_FINE = 3  # shapes are drawn this much larger and reduced, to smooth their edges


class Words(NamedTuple):
    text: str
    color: Color = WHITE
    bold: bool = False


class Dot(NamedTuple):
    color: Color


@dataclass(frozen=True, eq=False)
class Placed:
    name: str  # its texture
    pixels: Pixels
    box: Box


def _runs(part: Words, scale: float) -> Iterator[tuple[str, Any]]:
    """Its text in pieces, each with a font that has its characters."""
    for path, characters in groupby(part.text, font_for):
        yield "".join(characters), loaded(path or own_font(part.bold), round(_TEXT_SIZE * scale))


def _width(part: Words | Dot, scale: float) -> float:
    if isinstance(part, Dot):
        return 17 * scale
    return float(sum(font.getlength(text) for text, font in _runs(part, scale)))


@lru_cache(32)
def _rounded(width: int, height: int, radius: float) -> Image.Image:
    shape = Image.new("L", (width * _FINE, height * _FINE))
    ImageDraw.Draw(shape).rounded_rectangle((0, 0, shape.width - 1, shape.height - 1), radius * _FINE, 255)
    return shape.reduce(_FINE)


def _glass(width: float, height: float, radius: float, opacity: float) -> Image.Image:
    panel = Image.new("RGBA", (round(width), round(height)), _GLASS)
    panel.putalpha(_rounded(*panel.size, radius).point(lambda cover: cover * opacity))
    return panel


def _write(panel: Image.Image, x: float, top: float, parts: tuple[Words | Dot, ...], scale: float) -> None:
    for part in parts:
        if isinstance(part, Dot):
            side = round(11 * scale)
            panel.paste(
                (*part.color, 255), (round(x), round(top + 4.5 * scale)), _rounded(side, side, side / 2)
            )
        else:
            left = x
            for text, font in _runs(part, scale):
                ImageDraw.Draw(panel).text(
                    (round(left), round(top + 15 * scale)), text, part.color, font, "ls"
                )
                left += font.getlength(text)
        x += _width(part, scale)


def _lines_panel(lines: list[tuple[Words | Dot, ...]], scale: float, opacity: float) -> Pixels:
    across, down = _PADDING[0] * scale, _PADDING[1] * scale
    width = max(sum(_width(part, scale) for part in line) for line in lines)
    panel = _glass(width + 2 * across, len(lines) * _LINE * scale + 2 * down, 8 * scale, opacity)
    for row, line in enumerate(lines):
        _write(panel, across, down + row * _LINE * scale, line, scale)
    return np.asarray(panel)


@lru_cache(32)
def label(parts: tuple[Words | Dot, ...], scale: float) -> Pixels:
    return _lines_panel([parts], scale, 0.74)


@lru_cache(8)
def message(text: str, color: Color, scale: float, widest: int) -> Pixels:
    """Text wrapped to at most `widest` pixels; a long path breaks where it must."""
    room, lines, rest = widest - 2 * _PADDING[0] * scale, [], printable(" ".join(text.split()))[:500]
    while rest:
        end = len(rest)
        while end > 1 and _width(Words(rest[:end]), scale) > room:
            space = rest.rfind(" ", 0, end)
            end = space if space > 0 else end - 1
        lines.append(rest[:end])
        rest = rest[end:].lstrip()
    return _lines_panel([(Words(line, color),) for line in lines], scale, 0.88)


_KEY_COLUMN, _ROW, _MARGIN = 130, 24, 22


def table_size(rows: int) -> tuple[int, int]:
    """In design pixels."""
    return 470, (rows + 1) * _ROW + 2 * _MARGIN


@lru_cache(2)
def table(title: str, rows: tuple[tuple[str, str], ...], scale: float) -> Pixels:
    width, height = table_size(len(rows))
    panel = _glass(width * scale, height * scale, 14 * scale, 0.92)
    _write(panel, _MARGIN * scale, (_MARGIN - 5) * scale, (Words(title, WHITE, True),), scale)
    for row, (keys, meaning) in enumerate(rows, 1):
        top = (_MARGIN + 3 + row * _ROW) * scale
        _write(panel, _MARGIN * scale, top, (Words(keys, AMBER, True),), scale)
        _write(panel, (_MARGIN + _KEY_COLUMN) * scale, top, (Words(meaning),), scale)
    return np.asarray(panel)


@lru_cache(2)
def handle(scale: float) -> Pixels:
    """The knob on the divider."""
    side = 2 * round(17 * scale) * _FINE
    knob = Image.new("RGBA", (side, side), (*WHITE, 0))
    pen = ImageDraw.Draw(knob)
    pen.ellipse((0, 0, side - 1, side - 1), WHITE)
    for way in (-1, 1):
        corners = [(0.3, 0), (0.1, -0.16), (0.1, 0.16)]
        pen.polygon([(side * (0.5 + way * x), side * (0.5 + y)) for x, y in corners], _GLASS)
    return np.asarray(knob.reduce(_FINE))


LINE = np.array([[[*WHITE, 230]]], np.uint8)
