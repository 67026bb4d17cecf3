"""What calibration knows about a camera's flash: the `flash` block of a camera profile."""

from typing import Annotated

from pydantic import Field

from realtime.support.settings import Settings

Level = Annotated[float, Field(gt=0, le=1)]


class ReferenceLight(Settings):
    """One ambient light, as it compares with the flash (Lu 2006, section 6.4.2)."""

    name: str = Field(min_length=1, description="The light, for people to read.")
    chromaticity: tuple[float, float] = Field(
        description="The log chromaticity of the ambient picture less that of the pure flash."
    )
    white: tuple[Level, Level, Level] = Field(
        description="A white patch under this light, as linear RGB with a peak of 1."
    )


class FlashProfile(Settings):
    masking_model: Annotated[tuple[float, ...], Field(min_length=9, max_length=9)] | None = Field(
        default=None,
        description="a1 to c3 of Lu's equation 6.18, which predicts exposure gains from EXIF settings.",
    )
    lights: tuple[ReferenceLight, ...] = Field(
        default=(), description="The lights that a flash pair can name."
    )
