"""Starts a live run, and ends it in order."""

from collections.abc import Callable
from contextlib import ExitStack, closing

from realtime.apps.live.feed import Feed
from realtime.apps.live.outputs import wanted_outputs
from realtime.apps.live.session import Request, Session
from realtime.apps.live.source_choice import choose_source
from realtime.media.cameras.live_source import LiveSource
from realtime.media.live_settings import SourceSettings
from realtime.render.choice import open_backend
from realtime.support.errors import EvenlightError
from realtime.support.interrupts import stop_if_asked
from realtime.support.notices import log

_PROMPT_SECONDS = 0.3  # for a first picture, which gives the window its shape
Start = Callable[[Request, Feed], Session]


def run_live(request: Request) -> None:
    outputs = request.config.outputs
    windowed = outputs.window and can_open_window(has_other_outputs=bool(wanted_outputs(outputs)))
    has_audience = bool(
        windowed
        or outputs.serve
        or outputs.controls
        or outputs.send
        or outputs.virtual_camera
        or request.frames
    )
    run(request, lambda settings: choose_source(settings, hold_still=has_audience), windowed=windowed)


def can_open_window(*, has_other_outputs: bool) -> bool:
    from realtime.apps.viewer.window import why_no_window

    reason = why_no_window()
    if reason and not has_other_outputs:
        raise EvenlightError(
            f"cannot open a window: {reason}; use --serve, --record, --send, --stats or --no-window"
        )
    if reason:
        log.warning("running without a window: %s", reason)
    return not reason


def run(
    request: Request,
    choose: Callable[[SourceSettings], LiveSource],
    *,
    windowed: bool,
    start: Start = Session,
) -> None:
    with closing(Feed(request.config.source, choose)) as feed:
        session = (_run_in_window if windowed else _run_unseen)(request, feed, start)
    log.info("%d frames, %d dropped", session.meter.count if session else 0, feed.dropped)
    if session and (failures := session.outputs.failures):
        raise EvenlightError(f"{' and '.join(failures)} stopped early, as reported above")


def _run_unseen(request: Request, feed: Feed, start: Start) -> Session:
    with closing(start(request, feed)) as session:
        session.open_outputs(request.config)
        session.pipeline.is_shown = False
        session.pipeline.warm_up(feed.preview())
        session.pipeline.use(open_backend(session.config.backend))
        while not (session.is_done or session.outputs.have_all_ended):
            stop_if_asked()
            session.step(0.1)
    return session


def _run_in_window(request: Request, feed: Feed, start: Start) -> Session | None:
    from realtime.apps.viewer.layout import shown_shape
    from realtime.apps.viewer.opening import USUAL_SHAPE, await_picture
    from realtime.apps.viewer.viewer import Viewer
    from realtime.apps.viewer.window import Window

    first, config = feed.peek(_PROMPT_SECONDS), request.config
    with (
        ExitStack() as outputs,
        closing(Window(feed.source.name, shown_shape(first) if first else USUAL_SHAPE)) as window,
    ):
        if first is None and not await_picture(window, feed):
            return None
        session = outputs.enter_context(closing(start(request, feed)))
        session.open_outputs(config)
        session.pipeline.use(
            window.open_backend(config.backend, has_other_outputs=bool(wanted_outputs(config.outputs)))
        )
        session.start_in_background()
        Viewer(session, window).run()
    return session
