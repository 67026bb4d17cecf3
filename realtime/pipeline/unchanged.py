"""Explains a conversion that changed nothing."""

from collections import Counter

import numpy as np

from realtime.pipeline.result import Result
from realtime.support.arrays import Pixels, to_unit
from realtime.support.notices import log

_UNSEEN = 2.5 / 255
_LOOK_SECONDS = 0.5


def _sample(image: Pixels) -> Pixels:
    step = max(max(image.shape) // 256, 1)
    return to_unit(image[::step, ::step])


class UnchangedWatch:
    """Is shown the frames of one file or topic, until one of them changes."""

    def __init__(self, *, needs_color: bool) -> None:
        self._reasons: Counter[str] = Counter()
        self._saw_color, self._saw_change = not needs_color, False
        self._looked: float | None = None

    def wants(self, seconds: float) -> bool:
        """Whether to show it the frame at this time. A few tell as much as all."""
        if (self._saw_color and self._saw_change) or (
            self._looked is not None and 0 <= seconds - self._looked < _LOOK_SECONDS
        ):
            return False
        self._looked = seconds
        return True

    def add(self, before: Pixels, result: Result) -> None:
        if self._saw_color and self._saw_change:
            return
        old, new = _sample(before), _sample(result.image)
        self._saw_color |= old.ndim == 3 and bool(np.abs(old[..., ::2] - old[..., 1:2]).max() > _UNSEEN)
        self._saw_change |= old.shape != new.shape or bool(np.abs(new - old).mean() > _UNSEEN / 2)
        self._reasons[result.details.get("reason", "")] += 1

    def give_notice(self, name: str) -> None:
        if not self._reasons:
            return
        reason = self._reasons.most_common(1)[0][0]
        if not self._saw_color:
            log.warning("%s is grey, so it has no colour to judge the light by", name)
        elif reason and not self._saw_change:
            log.warning("%s is unchanged: %s", name, reason)
