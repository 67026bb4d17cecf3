"""What `Pipeline.warm_up` practises on, to compile all that a config needs ahead of its first frame."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from realtime.color.transfer import encode
from realtime.media.frame import Frame
from realtime.support.arrays import from_unit
from realtime.support.notices import log


def practice_frames(like: Frame) -> list[Frame]:
    """Some kernels run only on texture, motion, a shadow or a strobe, and a real frame may have none."""
    y, x = np.mgrid[:180, :320]
    shade = np.clip((55 - np.hypot(x - 160, y - 90)) / 4, 0, 1)[..., None]
    ground = np.random.default_rng(0).uniform(0.4, 0.5, shade.shape) * (1.0, 0.9, 0.75)
    sunlit = (ground * (1 - shade * (0.84, 0.8, 0.7)))[..., :: -1 if like.channel_order == "bgr" else 1]
    plain, flashed = (
        from_unit(encode(light, like.encoding), like.image.dtype)
        for light in (sunlit, sunlit + 0.4 * ground.mean(-1)[..., None])
    )
    if like.image.ndim == 2:
        plain, flashed = (np.ascontiguousarray(each[..., 1]) for each in (plain, flashed))
    images = plain, plain, flashed, plain, np.roll(plain, 3, axis=1), like.image
    return [replace(like, image=image, timestamp=index / 10) for index, image in enumerate(images)]


@contextmanager
def stages_silenced() -> Iterator[None]:
    """On this thread. A stage will give its notices again in the real pipeline."""
    thread = threading.get_ident()

    def is_news(record: logging.LogRecord) -> bool:
        return record.thread != thread or "methods" not in Path(record.pathname).parts

    log.addFilter(is_news)
    try:
        yield
    finally:
        log.removeFilter(is_news)
