"""The settings of the `balance` method."""

from typing import Annotated, Literal, TypeAlias

from pydantic import AfterValidator, Field

from realtime.color.blackbody import COOLEST_KELVIN, HOTTEST_KELVIN
from realtime.methods.stage import Smoothing, Strength
from realtime.support.settings import Settings, slider


def _check_corners(region: tuple[float, ...]) -> tuple[float, ...]:
    left, top, right, bottom = region
    if not (0 <= left < right <= 1 and 0 <= top < bottom <= 1):
        raise ValueError("write [left, top, right, bottom] as fractions of the frame, from 0 to 1")
    return region


def _check_color(color: tuple[float, ...]) -> tuple[float, ...]:
    if min(color) < 0 or max(color) <= 0:
        raise ValueError("write [red, green, blue], none below 0 and not black")
    return color


def _check_rectangular(rows: tuple[tuple[object, ...], ...]) -> tuple[tuple[object, ...], ...]:
    if len({len(row) for row in rows}) != 1 or not rows[0]:
        raise ValueError("write rows of colours, all of one length")
    return rows


Region: TypeAlias = Annotated[tuple[float, float, float, float], AfterValidator(_check_corners)]
Color: TypeAlias = Annotated[tuple[float, float, float], AfterValidator(_check_color)]
ColorGrid: TypeAlias = Annotated[tuple[tuple[Color, ...], ...], AfterValidator(_check_rectangular)]
Kelvin: TypeAlias = Annotated[float, Field(ge=COOLEST_KELVIN, le=HOTTEST_KELVIN)]


class BalanceSettings(Settings):
    scope: Literal["local", "global"] = Field(
        "local",
        description="`local` lets the light vary across the picture, and presumes that sRGB input was "
        "balanced by its camera. `global` finds one light and presumes nothing.",
    )
    strength: Strength = 1.0
    max_gain: float = Field(
        4.0,
        ge=1,
        description="The most that a channel is multiplied or divided by. Lower it to limit noise.",
        json_schema_extra=slider(label="Most gain", high=16, unit="x"),
    )
    target_temperature: Kelvin = Field(
        6500.0,
        description="Kelvin of the light that the result seems lit by. 6500 is neutral; less is warmer.",
        json_schema_extra=slider(label="Warmth", low=13000, high=4000, unit=" K"),
    )
    tint: float = Field(
        0.0,
        ge=-1,
        le=1,
        description="Greener below 0, and more magenta above. At 1, green loses half a stop.",
    )
    white_walls: bool = Field(
        False,
        description="Take large, pale surfaces that look green or cyan for white, since webcams leave that "
        "cast. Turn it off in a room that is painted so.",
    )
    smoothing: Smoothing = Field(
        3.0,
        description="Seconds over which the estimate follows the scene's content; 0 treats each frame "
        "alone. A change of light or a cut is followed at once.",
    )
    shoulder: Literal["auto"] | Annotated[float, Field(ge=0, le=8)] = Field(
        "auto",
        description="How hard the camera compresses highlights, for sRGB input: about 2 for most cameras, "
        "0 for a cast that was added afterwards. `auto` estimates it, or takes 1 if the light is given.",
    )
    measure: Region | None = Field(
        None, description="Find one light from this region alone: [left, top, right, bottom], from 0 to 1."
    )
    ignore: tuple[Region, ...] = Field((), description="Regions to leave out, such as a screen or the sky.")
    grey_card: Region | None = Field(None, description="A region known to be grey: its colour is the light.")
    light: Kelvin | Color | None = Field(
        None, description="A fixed light, as kelvin or linear [red, green, blue]. Nothing is estimated."
    )
    light_map: ColorGrid | None = Field(
        None,
        description="A fixed light that varies, as rows of colours: a saved estimate. `light` wins over it.",
    )
