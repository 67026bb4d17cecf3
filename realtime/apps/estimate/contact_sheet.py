"""One picture of each shot, before and after."""

import math
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from realtime.color.transfer import encode
from realtime.media.compose import with_three_channels
from realtime.media.frame import Frame
from realtime.support.arrays import Pixels, from_unit, reduced_shape, to_unit
from realtime.support.atomic import atomic_output

SIDE, GAP, CAPTION = 288, 10, 22  # in pixels
_PAPER, _INK = (24, 24, 24), (230, 230, 230)


def small_picture(frame: Frame) -> Pixels:
    """As 8-bit sRGB."""
    small = cv2.resize(
        frame.image, reduced_shape(frame.image.shape, SIDE)[::-1], interpolation=cv2.INTER_AREA
    )
    values = to_unit(with_three_channels(small))[..., :: -1 if frame.channel_order == "bgr" else 1]
    return from_unit(encode(values) if frame.encoding == "linear" else values, np.uint8)


def write_contact_sheet(path: Path, shots: Sequence[tuple[str, Pixels, Pixels]], *, overwrite: bool) -> None:
    """Each shot is a caption and its two pictures."""
    height, width = (max(before.shape[axis] for _, before, _ in shots) for axis in (0, 1))
    across, down = max(2 * width + 2, SIDE) + GAP, height + CAPTION + GAP
    columns = min(max(round(math.sqrt(len(shots) * down / across)), 2), len(shots))
    sheet = Image.new("RGB", (columns * across + GAP, math.ceil(len(shots) / columns) * down + GAP), _PAPER)
    pen, font = ImageDraw.Draw(sheet), ImageFont.load_default(14)
    for number, (caption, before, after) in enumerate(shots):
        left, top = GAP + number % columns * across, GAP + number // columns * down
        pen.text((left, top + 2), caption, _INK, font)
        sheet.paste(Image.fromarray(before), (left, top + CAPTION))
        sheet.paste(Image.fromarray(after), (left + width + 2, top + CAPTION))
    with atomic_output(path, overwrite=overwrite) as partial:
        sheet.save(partial, "PNG")
