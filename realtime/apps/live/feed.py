"""The source in use, which an edit to the config can replace."""

import time
from collections.abc import Callable
from dataclasses import replace

from realtime.media.cameras.live_source import Arrival, LiveSource
from realtime.media.cameras.playback import Playback
from realtime.media.frame import Frame
from realtime.media.live_settings import SourceSettings
from realtime.media.turning import orientation_for, turned
from realtime.support.errors import EvenlightError


class SourceRefused(EvenlightError):
    """New settings gave no picture, and the last good ones are in use again."""


class Feed:
    def __init__(self, settings: SourceSettings, choose: Callable[[SourceSettings], LiveSource]) -> None:
        self.dropped = 0
        self.paused = False
        self.is_scrubbed = False  # the seek bar is held, which pauses too
        self.position = 0.0  # seconds into a file
        self._awaits_frame = False  # one that was asked for while paused
        self._was_held = False
        self._choose = choose
        self._last_good: SourceSettings | None = None  # while new settings are on trial
        self._first: Arrival | None = None
        self._start(settings, choose(settings))

    def _start(self, settings: SourceSettings, source: LiveSource) -> None:
        self.settings, self.source = settings, source
        self._last_number: int | None = None
        source.start()

    def _arrival(self, timeout: float) -> Arrival | None:
        if (arrival := self.source.take(timeout)) is None:
            return None
        self._unturned = arrival.frame
        return replace(arrival, frame=self.last_frame())

    def last_frame(self) -> Frame:
        """Turned as the settings now ask."""
        return turned(self._unturned, orientation_for(self.settings.rotate, self.settings.mirror))

    def peek(self, timeout: float) -> Frame | None:
        """The newest frame, which `take` will still give if nothing newer comes. No file starts to play."""
        self._first = self._arrival(timeout) or self._first
        return self._first.frame if self._first else None

    def preview(self) -> Frame:
        """Wait for a first frame."""
        while self._first is None:
            self.peek(0.1)
        return self._first.frame

    @property
    def is_held(self) -> bool:
        return self.paused or self.is_scrubbed

    @property
    def is_on_trial(self) -> bool:
        """New settings have yet to give a picture."""
        return self._last_good is not None

    @property
    def length(self) -> float | None:
        """In seconds, of a file that can be sought in."""
        return self.source.length() if isinstance(self.source, Playback) else None

    def seek(self, seconds: float) -> None:
        if isinstance(self.source, Playback) and (length := self.length):
            self.source.seek(min(seconds, length - 1.5 / self.source.frame_rate))
            self._awaits_frame = True

    def step(self, *, back: bool) -> None:
        """Pause on the next frame of a file, or on the one before."""
        if not (isinstance(self.source, Playback) and self.length):
            raise EvenlightError("Only a file can be stepped through")
        self.paused = self._awaits_frame = True
        self.source.pause()
        if back:
            self.seek(self.position - 1.5 / self.source.frame_rate)
        elif self._last_number is None or self.source.count <= self._last_number + 1:
            self.source.advance()

    def _take_while_held(self, timeout: float) -> Arrival | None:
        self.source.pause()
        if not self._awaits_frame:
            time.sleep(timeout)
            return None
        if arrival := self._arrival(timeout):
            self.position, self._last_number = arrival.position, arrival.number
        return arrival

    def take(self, timeout: float) -> Arrival | None:
        if self.is_held:
            self._was_held = True
            return self._take_while_held(timeout)
        arrival = self._newest(timeout)
        if arrival is not None:
            if self._last_number is not None and not self._was_held:  # we drop nothing during a pause
                self.dropped += arrival.number - self._last_number - 1
            self._last_number, self._last_good = arrival.number, None
            self.position, self._was_held, self._awaits_frame = arrival.position, False, False
        return arrival

    def _newest(self, timeout: float) -> Arrival | None:
        first, self._first = self._first, None
        if first is not None:
            is_newest = self.source.count <= first.number + 1
            return replace(first, time=time.perf_counter()) if is_newest else self._arrival(timeout)
        self.source.play()  # not sooner: the first frame also builds the shaders
        try:
            return self._arrival(timeout)
        except EvenlightError as error:
            if self._last_good is None:
                raise
            settings, self._last_good = self._last_good, None
            self._start(settings, self._choose(settings))
            raise SourceRefused(str(error)) from error

    def change(self, settings: SourceSettings) -> None:
        turns = {"rotate": settings.rotate, "mirror": settings.mirror}
        if settings != self.settings and settings == self.settings.model_copy(update=turns):
            self.settings = settings  # the source plays on
            return
        source = self._choose(settings)
        self.source.close()  # first, because both may be one camera
        self._last_good = self._last_good or self.settings
        self._start(settings, source)

    @property
    def ended(self) -> bool:
        return self._first is None and self.source.ended

    def close(self) -> None:
        self.source.close()
