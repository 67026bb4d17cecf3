"""The window before its source has given a picture."""

from realtime.apps.live.feed import Feed
from realtime.apps.viewer.layout import shown_shape
from realtime.apps.viewer.overlay import waiting_notice
from realtime.apps.viewer.painter import Painter
from realtime.apps.viewer.window import Key, Window

USUAL_SHAPE = 9.0, 16.0
_POLL_SECONDS = 0.03


def await_picture(window: Window, feed: Feed) -> bool:
    """Say what is awaited, and fit the window to the picture once it comes. False if the user quits first."""
    painter, drawn = Painter(window.context), None
    while (frame := feed.peek(_POLL_SECONDS)) is None:
        if window.is_closing or any(event in (Key("q"), Key("escape")) for event in window.events()):
            return False
        if window.is_damaged or window.size != drawn:
            drawn = window.size
            painter.clear(drawn)
            painter.panels(waiting_notice(f"Opening {feed.source.name}…", drawn, window.density))
            window.swap()
    window.fit(shown_shape(frame))
    return True
