"""`realtime.frames`."""

import os
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import numpy as np

from realtime.apps.convert.options import check_number, rate_of, time_range
from realtime.apps.live.source_choice import choose_source, names_a_file
from realtime.apps.sources import frames_within
from realtime.media.cameras.live_source import LiveSource
from realtime.media.frame import Frame
from realtime.media.live_settings import SourceSettings
from realtime.support.errors import ConfigError


def frames(
    source: str | os.PathLike[str] | int,
    *,
    topic: str | None = None,
    fps: float | None = None,
    start: float | str | None = None,
    end: float | str | None = None,
    verify_certificate: bool = True,
) -> Iterator[Frame]:
    """The upright RGB frames of a video, picture, folder, bag, camera or stream.

    A recording gives every frame. A camera (its index, path or name) or a stream's URL gives the newest,
    and reconnects when it must. `topic` chooses a bag's camera. `fps` is the rate of numbered pictures,
    or the rate to ask a camera for. `start` and `end` choose a part of a recording, as for `convert`;
    its frames keep their times. A camera that signs its own certificate needs `verify_certificate=False`.
    Leaving the loop closes the source.
    """
    if isinstance(source, bool) or not isinstance(source, str | os.PathLike | int) or source == "":
        raise ConfigError(f"source cannot be {source!r:.40}; give a path, a URL, or a camera's index or name")
    check_number("fps", fps, 0.001, 1000)
    given = str(source) if isinstance(source, int) else os.fspath(source)
    if names_a_file(given):
        span = time_range(start, end, rate_of([given], fps, topic))
        return _plain(frames_within(Path(given), span, fps=fps, topic=topic))
    if start is not None or end is not None:
        raise ConfigError(
            "`start` and `end` choose a part of a recording, and this source is live or missing"
        )
    settings = {"input": given, "fps": fps, "verify_certificate": bool(verify_certificate)}
    return _plain(_live(choose_source(SourceSettings.model_validate(settings), hold_still=False)))


def _live(source: LiveSource) -> Iterator[Frame]:
    source.start()
    with closing(source):
        source.play()
        while not source.ended:
            if arrival := source.take(0.1):
                yield arrival.frame


def _plain(given: Iterator[Frame]) -> Iterator[Frame]:
    """A reader's own frames may be BGR, and hold on to a decoder's memory."""
    with closing(given):  # type: ignore[type-var]
        for frame in given:
            image = frame.image[..., ::-1] if frame.channel_order == "bgr" else frame.image
            yield Frame(np.require(image, requirements=["C", "W"]), frame.timestamp, frame.encoding)
