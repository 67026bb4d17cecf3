"""The picture in a message."""

from dataclasses import dataclass

import cv2

from realtime.media.frame import Frame
from realtime.support.arrays import ChannelOrder, Encoding, Pixels


@dataclass(frozen=True, eq=False)
class MessageImage:
    pixels: Pixels  # HxWx3, or HxW if grey; uint8 or uint16
    channel_order: ChannelOrder = "rgb"
    alpha: Pixels | None = None
    encoding: Encoding = "srgb"

    @classmethod
    def from_channels(cls, stored: Pixels, channel_order: ChannelOrder) -> "MessageImage":
        """From HxW, HxWx3, or HxWx4 with alpha last."""
        if stored.ndim == 3 and stored.shape[2] == 4:
            return cls(cv2.cvtColor(stored, cv2.COLOR_RGBA2RGB), channel_order, stored[..., 3])
        return cls(stored, channel_order)

    @property
    def is_grey(self) -> bool:
        return self.pixels.ndim == 2

    def channels(self) -> Pixels:
        """The reverse of `from_channels`. Grey has no place for alpha."""
        if self.alpha is None or self.is_grey:
            return self.pixels
        stored = cv2.cvtColor(self.pixels, cv2.COLOR_RGB2RGBA)
        stored[..., 3] = self.alpha
        return stored

    def frame(self, timestamp: float, *, in_color: bool = True) -> Frame:
        """`in_color` repeats a grey picture's channel, for a method that takes no other kind."""
        pixels = cv2.cvtColor(self.pixels, cv2.COLOR_GRAY2RGB) if self.is_grey and in_color else self.pixels
        return Frame(pixels, timestamp, self.encoding, self.channel_order)

    def with_result(self, result: Pixels) -> "MessageImage":
        """The pipeline's output in this picture's place. Grey stays grey."""
        if self.is_grey and result.ndim == 3:
            result = cv2.cvtColor(result, cv2.COLOR_RGB2GRAY)
        return MessageImage(result, self.channel_order, self.alpha, self.encoding)
