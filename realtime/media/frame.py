"""What a source yields."""

from dataclasses import dataclass

from realtime.support.arrays import ChannelOrder, Encoding, Pixels


@dataclass(frozen=True, eq=False)
class Frame:
    """One upright HxWx3 picture, and how to read it. Inside Evenlight, a source with more subclasses it."""

    image: Pixels
    timestamp: float = 0.0  # seconds
    encoding: Encoding = "srgb"
    channel_order: ChannelOrder = "rgb"
