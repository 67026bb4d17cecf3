"""The window's loop."""

import time
from collections import deque
from contextlib import ExitStack, closing
from typing import TYPE_CHECKING, Any

from realtime.apps.live.live_pipeline import LiveResult
from realtime.apps.live.session import Session
from realtime.apps.live.tuner import short_name
from realtime.apps.viewer.controls import HELP, Controls
from realtime.apps.viewer.layout import Layout, lay_out, shown_shape
from realtime.apps.viewer.overlay import Status, Toast, compose
from realtime.apps.viewer.painter import Painter
from realtime.apps.viewer.panels import AMBER, WHITE, Color
from realtime.apps.viewer.saving import Saver
from realtime.apps.viewer.stepping import Stepper
from realtime.apps.viewer.views import Views
from realtime.apps.viewer.window import Key, Pointer, Wheel, Window, has_panel
from realtime.render.backend import Image
from realtime.support.interrupts import stop_if_asked
from realtime.support.notices import log

if TYPE_CHECKING:
    from realtime.apps.viewer.control_panel import ControlPanel

_POLL_SECONDS = 0.01  # the longest that a key waits while no frames come
_HIDDEN_POLL_SECONDS = 0.2
_PATIENCE_SECONDS = 2.0  # a start with everything compiled takes less
_FIGURES_SECONDS = 0.4  # figures that changed faster could not be read


class Viewer:
    def __init__(self, session: Session, window: Window) -> None:
        self._session = session
        self._window = window
        self._painter = Painter(window.context)
        self._views = Views(session)
        self._saver = Saver(session)
        self._toast = Toast()
        self._controls = Controls(session, window, self._views, self._saver, self._toast)
        self._panel: ControlPanel | None = None
        self._events: deque[Key | Pointer | Wheel] = deque()
        self._figures: dict[str, Any] = {}
        self._figures_due = 0.0
        self._picture: Image | None = None
        self._picture_of: object = None
        self._drawn: object = None
        self._opened = time.perf_counter()

    def run(self) -> None:
        with ExitStack() as stack:
            log.addHandler(self._toast)
            stack.callback(log.removeHandler, self._toast)
            stack.callback(self._saver.close)
            self._toast.show(self._session.take_notice(), AMBER)
            if has_panel():
                from realtime.apps.viewer.control_panel import ControlPanel

                self._panel = stack.enter_context(
                    closing(ControlPanel(self._session, self._window, self._controls, self._saver.export))
                )
            stepper = stack.enter_context(closing(Stepper(self._session)))
            shown = None
            while not (self._controls.wants_to_quit or self._window.is_closing or stepper.is_done):
                stop_if_asked()
                is_hidden = self._window.is_hidden
                shown = stepper.newest(_HIDDEN_POLL_SECONDS if is_hidden else _POLL_SECONDS) or shown
                if shown is not None:
                    self._handle_events(shown)
                    if not is_hidden:
                        self._refresh(shown)

    def _handle_events(self, shown: LiveResult) -> None:
        events, panel = self._events, self._panel
        events.extend(self._window.events())
        while events and not (isinstance(events[0], Key) and panel and panel.is_catching_up):
            event = events.popleft()
            if not (panel and panel.takes(event)) and not isinstance(event, Wheel):
                self._controls.handle(event, shown, self._layout(shown))

    @property
    def _picture_area(self) -> tuple[int, int]:
        width, height = self._window.size
        return width - (self._panel.width if self._panel else 0), height

    def _layout(self, shown: LiveResult) -> Layout:
        controls = self._controls
        return lay_out(self._picture_area, shown_shape(shown.frame), controls.arrangement, controls.split)

    def _status(self, shown: LiveResult) -> Status:
        session, helper, view = self._session, self._views.helper, self._views.view
        if time.perf_counter() >= self._figures_due:
            self._figures, self._figures_due = session.summary(), time.perf_counter() + _FIGURES_SECONDS
        refusal = session.problem and f"Keeping the last good settings: {session.problem}"
        preparing = [
            pipeline.wanted
            for pipeline in (session.pipeline, helper)
            if pipeline and (pipeline.is_preparing or session.is_starting)
        ]
        recording = session.outputs.recording
        is_map = view != "result" and self._picture is not None
        return Status(
            title=view.capitalize() if is_map else f"After: {short_name(session.config.name)}",
            figures=self._figures,
            problem=session.feed.source.trouble or refusal or (helper and helper.problem) or session.advice,
            toast=self._toast.current or self._starting_notice(),
            preparing=short_name(preparing[0]) if preparing else "",
            recorded_seconds=int(recording.seconds) if recording else None,
            paused=session.feed.paused,
            frozen=session.pipeline.frozen,
            labelled=self._controls.shows_labels,
            help=HELP if self._controls.shows_help else (),
        )

    def _starting_notice(self) -> tuple[str, Color] | None:
        if not (self._session.is_starting and time.perf_counter() - self._opened > _PATIENCE_SECONDS):
            return None
        return (
            "Compiling for this processor, which only a first run needs. This picture is not yet corrected.",
            WHITE,
        )

    def _refresh(self, shown: LiveResult) -> None:
        """Draw only if something has changed, so that a paused window costs nothing."""
        views, window = self._views, self._window
        if self._picture_of != (shown, views.view) or (views.helper and views.helper.has_changed):
            self._picture, self._picture_of = views.picture(shown), (shown, views.view)
        layout, status, size = self._layout(shown), self._status(shown), window.size
        panel = self._panel if self._controls.shows_panel else None
        scene = (
            shown,
            self._picture,
            layout,
            status,
            size,
            panel,
            self._session.pipeline.tuning,
            self._saver.export.share,
        )
        if (scene == self._drawn and not (window.is_damaged or (panel and panel.is_busy))) or min(size) == 0:
            return
        self._drawn = scene
        self._painter.clear(size)
        if layout.before is not None:
            self._painter.picture(shown.before, layout.before, is_input=True)
        self._painter.picture(self._picture or shown.after, layout.after, is_input=False)
        self._painter.panels(compose(status, layout, self._picture_area, window.density))
        if panel:
            panel.draw(size)
        window.swap()
