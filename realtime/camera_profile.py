"""What calibration knows about one camera."""

from typing import Literal

from pydantic import Field

from realtime.settings import Settings


class CameraProfile(Settings):
    version: Literal[1] = Field(1, description="The format of this file.")
    name: str = Field("", description="The camera, for people to read.")
    invariant_angle: float | None = Field(
        None, ge=0, lt=180, description="Degrees: the axis in log chromaticity that the light cannot move."
    )
