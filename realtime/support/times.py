"""Times as people type them."""

import math
import re
from collections.abc import Callable

_NUMBER = r"\d{1,9}(?:[.,]\d*)?|[.,]\d+"
_CLOCK = re.compile(rf"(?:\d{{1,6}}:){{0,2}}(?:{_NUMBER})")
_UNITS = re.compile(rf"(?=.)(?:({_NUMBER}) ?h ?)?(?:({_NUMBER}) ?m(?:in)? ?)?(?:({_NUMBER}) ?s(?:ec)?)?")
_TIMECODE = re.compile(r"(\d{1,3})[:;]([0-5]\d)[:;]([0-5]\d)([:;.])(\d{2,3})")
FORMS = "write seconds such as 12.5, a time such as 1:02:03.5 or 1m30s, or a timecode such as 00:01:30:12"


def seconds_in(text: str, rate: Callable[[], float]) -> float:
    """`rate` is asked only for a timecode. Raises ValueError with the remedy."""
    text = text.strip().lower()
    if _CLOCK.fullmatch(text):
        parts = text.split(":")
    elif units := _UNITS.fullmatch(text):
        parts = [each or "0" for each in units.groups()]
    elif code := _TIMECODE.fullmatch(text):
        return _frame_of(code, rate()) / rate()
    else:
        raise ValueError(FORMS)
    return sum(float(part.replace(",", ".")) * 60**place for place, part in enumerate(reversed(parts)))


def _frame_of(code: re.Match[str], rate: float) -> int:
    """A timecode counts whole frames a second. With `;` it skips numbers, so as to keep up with the clock."""
    minutes, frames, nominal = 60 * int(code[1]) + int(code[2]), int(code[5]), math.ceil(rate - 1e-3)
    if frames >= nominal:
        raise ValueError(f"its last number counts frames, and there are {nominal} in a second")
    skipped = nominal // 15 * (minutes - minutes // 10) if code[4] == ";" and nominal - rate > 1e-3 else 0
    return (60 * minutes + int(code[3])) * nominal + frames - skipped


def as_clock(seconds: float) -> str:
    minutes, milliseconds = divmod(round(1000 * seconds), 60_000)
    return f"{minutes // 60}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
