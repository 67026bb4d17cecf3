"""What an HDR video says of the display that it was graded on, and of its brightest light."""

import struct
from dataclasses import dataclass


@dataclass(frozen=True)
class Mastering:
    display: tuple[float, ...] = ()  # x and y of red, green, blue and white; then the least and the most nits
    light: tuple[int, ...] = ()  # MaxCLL and MaxFALL

    @classmethod
    def from_side_data(cls, display: bytes | None, light: bytes | None) -> "Mastering":
        """FFmpeg's AVMasteringDisplayMetadata and AVContentLightMetadata."""
        *parts, has_primaries, has_luminance = struct.unpack_from("22i", display) if display else (0, 0)
        figures = tuple(top / (bottom or 1) for top, bottom in zip(parts[::2], parts[1::2], strict=True))
        return cls(
            figures if has_primaries and has_luminance else (),
            struct.unpack_from("2I", light) if light else (),
        )

    def __bool__(self) -> bool:
        return bool(self.display or self.light)

    def parameters(self, codec: str) -> tuple[str, str] | None:
        """The encoder's option and what to add to it; None if it cannot store them."""
        if codec not in _OPTIONS:
            return None
        option, display_key, light_key = _OPTIONS[codec]
        parts = ["{}={},{}".format(light_key, *self.light)] if self.light else []
        if self.display:
            scales = [1] * 10 if codec == "av1" else [50000] * 8 + [10000] * 2
            figures = (
                f"{each * scale:.{5 if scale == 1 else 0}f}"
                for each, scale in zip(self.display, scales, strict=True)
            )
            parts.append(
                display_key + "=G({2},{3})B({4},{5})R({0},{1})WP({6},{7})L({9},{8})".format(*figures)
            )
        return option, ":".join(parts)


_OPTIONS = {
    "h264": ("x264-params", "mastering-display", "cll"),
    "hevc": ("x265-params", "master-display", "max-cll"),
    "av1": ("svtav1-params", "mastering-display", "content-light"),
}
