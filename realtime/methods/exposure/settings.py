"""The settings of the `exposure` method."""

from pydantic import Field

from realtime.methods.stage import Smoothing, Strength
from realtime.support.settings import Settings, slider


class ExposureSettings(Settings):
    strength: Strength = 1.0
    max_gain: float = Field(
        64.0,
        ge=1,
        le=64,
        description="The most that light is multiplied by. A noisy picture gets less.",
        json_schema_extra=slider(label="Most gain", unit="x"),
    )
    brightness: float = Field(
        0.0,
        ge=-2,
        le=2,
        description="Stops to add to the result, or to take from it.",
        json_schema_extra=slider(unit=" stops"),
    )
    subject_color: float = Field(
        0.0,
        ge=0,
        le=1,
        description="How much of a cast to remove from each person, going by their face; 0 is off.",
        json_schema_extra=slider(label="Skin colour"),
    )
    denoise: float = Field(
        1.0,
        ge=0,
        le=2,
        description="Reduces the noise that a lift brings up; 0 is off. Above 1, texture goes too.",
        json_schema_extra=slider(label="Noise"),
    )
    smoothing: Smoothing = Field(
        3.0,
        description="Seconds over which the gain follows the scene's content; 0 treats each frame alone. "
        "A change of light is cancelled at once.",
    )
