"""The source in use, which an edit to the config can replace."""

import time
from collections.abc import Callable
from dataclasses import replace

from realtime.media.cameras.live_source import Arrival, LiveSource
from realtime.media.frame import Frame
from realtime.media.live_settings import SourceSettings
from realtime.support.errors import EvenlightError


class SourceRefused(EvenlightError):
    """New settings gave no picture, and the last good ones are in use again."""


class Feed:
    def __init__(self, settings: SourceSettings, choose: Callable[[SourceSettings], LiveSource]) -> None:
        self.dropped = 0
        self.paused = False
        self._choose = choose
        self._last_good: SourceSettings | None = None  # while new settings are on trial
        self._first: Arrival | None = None
        self._start(settings, choose(settings))

    def _start(self, settings: SourceSettings, source: LiveSource) -> None:
        self._settings, self.source = settings, source
        self._last_number: int | None = None
        source.start()

    def preview(self) -> Frame:
        """Wait for a first frame, which `take` will still give if nothing newer comes."""
        while self._first is None:
            self._first = self.source.take(0.1)
        return self._first.frame

    def take(self, timeout: float) -> Arrival | None:
        if self.paused:
            self.source.pause()
            self._last_number = None  # frames that pass during a pause are not dropped by us
            time.sleep(timeout)
            return None
        arrival = self._newest(timeout)
        if arrival is not None:
            if self._last_number is not None:
                self.dropped += arrival.number - self._last_number - 1
            self._last_number, self._last_good = arrival.number, None
        return arrival

    def _newest(self, timeout: float) -> Arrival | None:
        first, self._first = self._first, None
        if first is not None:
            is_newest = self.source.count <= first.number + 1
            return replace(first, time=time.perf_counter()) if is_newest else self.source.take(timeout)
        self.source.play()  # not sooner: the first frame also builds the shaders
        try:
            return self.source.take(timeout)
        except EvenlightError as error:
            if self._last_good is None:
                raise
            settings, self._last_good = self._last_good, None
            self._start(settings, self._choose(settings))
            raise SourceRefused(str(error)) from error

    def change(self, settings: SourceSettings) -> None:
        source = self._choose(settings)
        self.source.close()  # first, because both may be one camera
        self._last_good = self._last_good or self._settings
        self._start(settings, source)

    @property
    def ended(self) -> bool:
        return self._first is None and self.source.ended

    def close(self) -> None:
        self.source.close()
