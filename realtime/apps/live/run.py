"""Starts a live run, and ends it in order."""

from collections.abc import Callable
from contextlib import closing

from realtime.apps.live.feed import Feed
from realtime.apps.live.live_pipeline import wait_for_warm_ups
from realtime.apps.live.outputs import wanted_outputs
from realtime.apps.live.session import Request, Session
from realtime.apps.live.source_choice import choose_source
from realtime.media.cameras.live_source import LiveSource
from realtime.media.live_settings import SourceSettings
from realtime.render.choice import open_backend
from realtime.support.errors import EvenlightError
from realtime.support.notices import log


def run_live(request: Request) -> None:
    outputs = request.config.outputs
    windowed = outputs.window and _can_open_window(has_other_outputs=bool(wanted_outputs(outputs)))
    has_audience = bool(windowed or outputs.serve or outputs.virtual_camera or request.frames)
    run(request, lambda settings: choose_source(settings, hold_still=has_audience), windowed=windowed)


def _can_open_window(*, has_other_outputs: bool) -> bool:
    from realtime.apps.viewer.window import why_no_window

    reason = why_no_window()
    if reason and not has_other_outputs:
        raise EvenlightError(f"cannot open a window: {reason}; use --serve, --record, --stats or --no-window")
    if reason:
        log.warning("running without a window: %s", reason)
    return not reason


def run(request: Request, choose: Callable[[SourceSettings], LiveSource], *, windowed: bool) -> None:
    with closing(Feed(request.config.source, choose)) as feed:
        frame = feed.preview()
        session = Session(request, feed)
        with closing(session.outputs):
            session.open_outputs(request.config)
            session.pipeline.warm_up(frame)
            (_run_in_window if windowed else _run_unseen)(session)
    wait_for_warm_ups()
    log.info("%d frames, %d dropped", session.meter.count, feed.dropped)
    if failures := session.outputs.failures:
        raise EvenlightError(f"{' and '.join(failures)} stopped early, as reported above")


def _run_unseen(session: Session) -> None:
    session.pipeline.use(open_backend(session.config.backend))
    while not (session.is_done or session.outputs.have_all_ended):
        session.step(0.1)


def _run_in_window(session: Session) -> None:
    from realtime.apps.viewer.layout import shown_shape
    from realtime.apps.viewer.viewer import Viewer
    from realtime.apps.viewer.window import Window

    feed = session.feed
    with closing(Window(f"Evenlight - {feed.source.name}", shown_shape(feed.preview()))) as window:
        has_other_outputs = bool(wanted_outputs(session.config.outputs))
        session.pipeline.use(window.open_backend(session.config.backend, has_other_outputs=has_other_outputs))
        Viewer(session, window).run()
