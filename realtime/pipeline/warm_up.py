"""Compiles all that a config needs, ahead of its first real frame."""

import logging
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np

from realtime.color.transfer import encode
from realtime.config.schema import Config
from realtime.media.frame import Frame
from realtime.pipeline.chain import StageChain
from realtime.pipeline.result import Findings
from realtime.render.cpu.image import CpuBackend
from realtime.support.arrays import Pixels, from_unit
from realtime.support.notices import log


def _practice_pictures(like: Frame) -> list[Pixels]:
    """Some kernels run only on texture, a shadow or a strobe, and a real frame may have none."""
    y, x = np.mgrid[:180, :320]
    shade = np.clip((55 - np.hypot(x - 160, y - 90)) / 4, 0, 1)[..., None]
    ground = np.random.default_rng(0).uniform(0.4, 0.5, shade.shape) * (1.0, 0.9, 0.75)
    sunlit = (ground * (1 - shade * (0.84, 0.8, 0.7)))[..., :: -1 if like.channel_order == "bgr" else 1]
    plain, flashed = (
        from_unit(encode(light, like.encoding), like.image.dtype)
        for light in (sunlit, sunlit + 0.4 * ground.mean(-1)[..., None])
    )
    return [plain, plain, flashed, plain]


def rehearse(config: Config, frame: Frame) -> None:
    """Run a scratch pipeline on this frame and on others of its type. Errors are those of a real run."""
    chain, thread = StageChain(config, CpuBackend()), threading.get_ident()

    def is_news(record: logging.LogRecord) -> bool:  # a stage will say it again in the real pipeline
        return record.thread != thread or "methods" not in Path(record.pathname).parts

    log.addFilter(is_news)
    try:
        for index, image in enumerate([*_practice_pictures(frame), frame.image]):
            maps = Findings((1, 1), chain.run(replace(frame, image=image, timestamp=index / 10)).analyses)
            _ = maps.illuminant_map, maps.shadow_mask
    finally:
        log.removeFilter(is_news)
