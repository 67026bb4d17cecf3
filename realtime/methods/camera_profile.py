"""What calibration knows about one camera."""

from typing import Annotated, Literal, TypeAlias

import numpy as np
from pydantic import Field, field_validator

from realtime.methods.flash.profile import FlashProfile
from realtime.support.settings import Settings

Row: TypeAlias = tuple[float, float, float]
Positive: TypeAlias = Annotated[float, Field(gt=0)]


class CameraProfile(Settings):
    version: Literal[1] = Field(default=1, description="The format of this file.")
    name: str = Field(default="", description="The camera, for people to read.")
    invariant_angle: float | None = Field(
        default=None,
        ge=0,
        lt=180,
        description="Degrees: the axis in log chromaticity that the light cannot move, after sharpening.",
    )
    sharpening: tuple[Row, Row, Row] | None = Field(
        default=None,
        description="A matrix that narrows the sensors before any logarithm: a row for each of R, G, B.",
    )
    blackbody_colors: tuple[tuple[Positive, Positive, Positive, Positive], ...] | None = Field(
        default=None,
        min_length=3,
        description="Rows of kelvin, R, G, B: black-body light as this camera records it, for sun-and-sky.",
    )
    flash: FlashProfile | None = Field(
        default=None, description="What the flash methods know about this camera."
    )

    @field_validator("sharpening")
    @classmethod
    def _is_usable(cls, matrix: tuple[Row, Row, Row] | None) -> tuple[Row, Row, Row] | None:
        if matrix is not None and (np.linalg.cond(matrix) > 1000 or np.sum(matrix, axis=1).min() <= 0):
            raise ValueError("its rows must be independent, and each must sum to more than 0")
        return matrix

    @field_validator("blackbody_colors")
    @classmethod
    def _grows_bluer(cls, rows: tuple[tuple[float, ...], ...] | None) -> tuple[tuple[float, ...], ...] | None:
        if rows is not None and (np.diff([(row[0], row[3] / row[1]) for row in rows], axis=0) <= 0).any():
            raise ValueError("each row must be hotter and bluer than the one before")
        return rows
