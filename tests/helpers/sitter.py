"""A person under a light of her own."""

import cv2
import numpy as np

from realtime.color.transfer import decode, encode
from realtime.support.arrays import from_unit
from tests.helpers.pictures import photo

SIZE = 256, 256
WOMAN = photo("astronaut", SIZE)
CHEEK, COLLAR, WALL = np.s_[58:70, 100:124], np.s_[105:120, 90:135], np.s_[:90, 156:]


def sitter(light):
    """The woman's head and shoulders, under a light of her own, before a bright wall."""
    outline = np.c_[
        [0, 12, 40, 80, 76, 92, 125, 148, 143, 178, 190], [255, 150, 112, 92, 45, 12, 8, 35, 92, 125, 255]
    ]
    cover = cv2.GaussianBlur(cv2.fillPoly(np.zeros(SIZE, np.float32), [np.int32(outline)], 1), (3, 3), 0)[
        ..., None
    ]
    wall = 0.75 + 0.1 * (np.arange(256) // 32 % 2)[:, None]
    return from_unit(encode(decode(WOMAN) * light * cover + wall * (1 - cover)), np.uint8)
