"""The window before its source has given a picture."""

import time
from collections.abc import Callable
from contextlib import closing

from realtime.apps.live.feed import Feed
from realtime.apps.viewer.layout import shown_shape
from realtime.apps.viewer.overlay import waiting_notice
from realtime.apps.viewer.painter import Painter
from realtime.apps.viewer.window import Key, Window, why_no_window

USUAL_SHAPE = 9.0, 16.0
_POLL_SECONDS = 0.03


def _say_until(window: Window, text: str, is_over: Callable[[], object]) -> bool:
    """False if the user quits first."""
    painter, drawn = Painter(window.context), None
    while not is_over():
        if window.is_closing or Key("q") in window.events():
            return False
        if window.is_damaged or window.size != drawn:
            drawn = window.size
            painter.clear(drawn)
            painter.panels(waiting_notice(text, drawn, window.density))
            window.swap()
    return True


def await_picture(window: Window, feed: Feed) -> bool:
    """Say what is awaited, and fit the window to the picture once it comes. False if the user quits first."""
    if not _say_until(window, f"Opening {feed.source.name}…", lambda: feed.peek(_POLL_SECONDS)):
        return False
    window.fit(shown_shape(feed.preview()))
    return True


def show_failure(text: str) -> None:
    """Until the window is closed."""
    if not why_no_window():
        with closing(Window("cannot start", USUAL_SHAPE)) as window:
            _say_until(window, text, lambda: time.sleep(_POLL_SECONDS))
