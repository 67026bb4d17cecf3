"""The parts of a Y4M header that PyAV cannot set."""

import re
from fractions import Fraction
from typing import BinaryIO

_CHROMA = {"left": "420mpeg2", "center": "420jpeg", "topleft": "420paldv"}


def aspect_tag(aspect: Fraction | None) -> str:
    return f"A{aspect.numerator}:{aspect.denominator}" if aspect else "A1:1"


def chroma_tag(siting: str | None) -> str:
    return "C" + _CHROMA[siting or "left"]


class AspectStamp:
    """A file that puts the pixel aspect into the header that passes through it."""

    def __init__(self, file: BinaryIO) -> None:
        self._file, self._is_header = file, True
        self.aspect: Fraction | None = None

    def write(self, data: bytes) -> None:
        if self._is_header and self.aspect:
            data = re.sub(rb"A0:0", aspect_tag(self.aspect).encode(), data, count=1)
        self._is_header = False
        self._file.write(data)
        self._file.flush()

    def close(self) -> None:
        self._file.close()
