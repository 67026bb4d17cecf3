"""Edited footage: shots under different lights, slides, and files that hold them without loss."""

import cv2
import numpy as np

import realtime
from tests.helpers.footage import hand_held, lit
from tests.helpers.media import ffmpeg
from tests.helpers.pictures import photo

SIZE, RATE = (192, 128), 10
WARM, COLD = (1, 0.62, 0.3), (0.45, 0.66, 1)


def shot(name, light=1, seconds=1.5):
    return [lit(each, light) for each in hand_held(photo(name, SIZE), seconds, RATE, sway=0.01)]


def slide(fill=(200, 222, 245), ink=(20, 30, 60), size=(640, 360)):
    picture = np.full((*size[::-1], 3), fill, np.uint8)
    for line, text in enumerate(["Results for the year", "Sales rose by a tenth", "Costs held level"]):
        place = size[0] // 12, size[1] * (line + 1) // 4
        cv2.putText(
            picture,
            text,
            place,
            cv2.FONT_HERSHEY_SIMPLEX,
            size[0] / 600,
            ink,
            1 + size[0] // 500,
            cv2.LINE_AA,
        )
    return picture


def dissolve(first, second, count):
    shares = np.arange(1, count + 1) / (count + 1)
    mixed = [
        cv2.addWeighted(a, 1 - s, b, s, 0) for a, b, s in zip(first[-count:], second, shares, strict=False)
    ]
    return [*first[:-count], *mixed, *second[count:]]


def saved(path, frames, *options):
    height, width = frames[0].shape[:2]
    given = "-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{width}x{height}", "-r", RATE, "-i", "-"
    ffmpeg(*given, *(options or ("-c:v", "ffv1")), path, given=np.array(frames).tobytes())
    return path


def converted(source, preset="balance", **options):
    target = source.with_name("converted.mkv")
    realtime.convert(source, target, preset, codec="ffv1", overwrite=True, **options)
    return [each.image for each in realtime.frames(target)]
