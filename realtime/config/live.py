"""The `source` and `outputs` blocks of a config."""

from pydantic import Field

from realtime.settings import Settings


class SourceSettings(Settings):
    input: str | int | None = Field(None, description="A camera index or name, a stream URL or a file.")


class OutputSettings(Settings):
    window: bool = Field(True, description="Show the picture in a window.")
