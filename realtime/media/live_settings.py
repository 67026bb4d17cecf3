"""The `source` and `outputs` blocks of a config."""

import re
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_serializer, field_validator

from realtime.support.redaction import redacted
from realtime.support.settings import Settings

_ADDRESS = re.compile(r"(?:(?:\[(?P<ipv6>[0-9a-fA-F:]+)\]|(?P<host>[\w.-]+))?:)?(?P<port>[0-9]{1,5})")


class SourceSettings(Settings):
    """Where `evenlight live` gets its frames."""

    input: str | int | Path | None = Field(
        None,
        description="A camera's index, path or name, a stream URL, a file, or - for a pipe; "
        "else the first real camera.",
    )
    width: int | None = Field(None, gt=0, le=16384, description="Pixels to ask a camera for.")
    height: int | None = Field(None, gt=0, le=16384, description="Pixels to ask a camera for.")
    fps: float | None = Field(None, gt=0, le=1000, description="Frames a second to ask a camera for.")
    pixel_format: str | None = Field(
        None,
        description="For a pipe of raw frames: their layout, such as yuv420p. Give the size too.",
    )
    color_range: Literal["limited", "full"] | None = Field(
        None, description="For a pipe: the range of its YCbCr. If not set, its own tag, or else limited."
    )
    color_matrix: Literal["bt601", "bt709", "bt2020"] | None = Field(
        None,
        description="For a pipe: its matrix. If not set, its own tag, or else bt709 for HD and bt601 below.",
    )
    power_line: Literal[50, 60] | None = Field(
        None, description="The mains' frequency, for a camera's own flicker filter; on Linux only."
    )
    verify_certificate: bool = Field(
        True, description="False accepts any certificate from an https:// or rtsps:// camera."
    )
    lock_white_balance: bool = Field(
        False, description="Turn the camera's own white balance off while running."
    )
    lock_exposure: bool = Field(
        False, description="Turn the camera's own exposure control off while running."
    )
    timeout: float = Field(
        5.0,
        ge=0.1,
        le=3600,
        description="Seconds without a new picture before a camera or stream is reconnected.",
    )
    loop: bool = Field(False, description="Play a file again when it ends.")
    rotate: Literal[0, 90, 180, 270] = Field(
        0, description="Degrees clockwise to turn the picture, for a camera on its side."
    )
    mirror: bool = Field(False, description="Swap left and right, after any turn.")

    @field_validator("rotate", mode="before")
    @classmethod
    def _anticlockwise_too(cls, given: Any) -> Any:
        return 270 if given == -90 else given

    @field_validator("input", mode="after")
    @classmethod
    def _files_are_paths(cls, given: Any) -> Any:
        """Only a Path starts from the config's folder."""
        if given == "":  # an unset shell variable must not turn the camera on
            raise ValueError("name a camera, a stream or a file")
        if not isinstance(given, str) or "://" in given:
            return given
        return Path(given) if re.search(r"[/\\]|\.[A-Za-z]\w{1,4}$", given) else given

    @field_serializer("input")
    def _without_password(self, given: Any) -> Any:
        return (
            redacted(given, is_address=True)
            if isinstance(given, str)
            else str(given)
            if isinstance(given, Path)
            else given
        )


class OutputSettings(Settings):
    """Where `evenlight live` and `evenlight demo` send their results. Any number can be on at once."""

    window: bool = Field(True, description="Show the picture in a window.")
    record: Path | None = Field(None, description="A video file to record to: .mp4, .mov or .mkv.")
    send: str | None = Field(
        None, description="An rtmp://, srt:// or udp:// address to stream to, or - for standard output."
    )
    send_format: Literal["y4m", "yuv420p", "nv12", "yuyv422", "rgb24", "bgr24", "gray"] = Field(
        "y4m", description="For standard output: Y4M, or raw frames in that layout."
    )
    bitrate: int | None = Field(
        None,
        ge=50,
        le=200_000,
        description="Kilobits a second for an address; if not set, a tenth of a bit for each pixel.",
    )
    verify_certificate: bool = Field(
        True, description="False accepts any certificate from an rtmps:// receiver."
    )
    virtual_camera: bool | str = Field(
        False, description="Feed a virtual camera for video calls: true, or the device to use."
    )
    serve: bool = Field(False, description="Serve a page with the live picture and figures.")
    controls: bool = Field(
        False,
        description="Serve that page with preset and slider controls, for whoever has its printed address.",
    )
    listen: str | int = Field(
        8642, description="PORT or HOST:PORT for that page. A port alone is on loopback; 0 takes a free one."
    )
    stats: Literal["-"] | Path | None = Field(
        None, description="A file for one JSON line of figures a frame; - is standard output."
    )
    folder: Path | None = Field(
        None, description="Where the window's keys save files; the current folder if not set."
    )

    @field_validator("send", mode="after")
    @classmethod
    def _is_a_receiver(cls, given: str | None) -> str | None:
        if given is not None and not re.fullmatch(r"-|(rtmps?|srt|udp)://.+", given, re.IGNORECASE):
            raise ValueError("write an address that begins rtmp://, srt:// or udp://, or - for a pipe")
        return given

    @field_serializer("send")
    def _without_secrets(self, given: str | None) -> str | None:
        return given and redacted(given, is_address=True)

    @field_validator("listen", mode="after")
    @classmethod
    def _is_an_address(cls, given: str | int) -> str | int:
        address = _ADDRESS.fullmatch(str(given))
        if address is None or int(address["port"]) > 65535:
            raise ValueError("write PORT or HOST:PORT, such as 8642 or 0.0.0.0:8642")
        return given

    @property
    def address(self) -> tuple[str, int]:
        address = _ADDRESS.fullmatch(str(self.listen))
        assert address is not None
        return address["ipv6"] or address["host"] or "127.0.0.1", int(address["port"])
