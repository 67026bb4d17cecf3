"""Converts the file that is playing, with the present tuning, beside the window."""

import threading
from dataclasses import replace
from pathlib import Path

from realtime.apps.live.names import unused_path
from realtime.apps.live.session import Session
from realtime.media.cameras.playback import Playback
from realtime.media.kinds import is_still
from realtime.support.errors import EvenlightError
from realtime.support.notices import log

_KEPT_SUFFIXES = ".mp4", ".m4v", ".mov", ".mkv", ".webm", ".jpg", ".jpeg", ".png", ".tif", ".tiff"


class _Stopped(BaseException):
    pass


class Export:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._thread: threading.Thread | None = None
        self._stopping = threading.Event()
        self.share: float | None = None  # that is done, while one runs

    @property
    def source(self) -> Path | None:
        feed = self._session.feed
        path = Path(str(feed.settings.input))
        return (
            path
            if isinstance(feed.source, Playback) and feed.source.name == path.name and path.is_file()
            else None
        )

    def toggle(self) -> str | None:
        if self.share is not None:
            self._stopping.set()
            return None
        if (source := self.source) is None:
            raise EvenlightError("Only a file can be exported; R records anything else")
        suffix = (
            source.suffix
            if source.suffix.lower() in _KEPT_SUFFIXES
            else ".png"
            if is_still(source)
            else ".mp4"
        )
        folder = self._session.config.outputs.folder or source.parent
        target = unused_path(folder / f"{source.stem}-evenlight{suffix}")
        config, turns = (
            replace(self._session.pipeline.config_to_save(), backend="cpu"),
            self._session.feed.settings,
        )

        def run() -> None:
            from realtime.apps.convert.api import convert

            try:
                convert(
                    source, target, config, rotate=turns.rotate, mirror=turns.mirror, progress=self._advance
                )
            except _Stopped:
                log.info("the export was stopped, and nothing is left of it")
            except (EvenlightError, OSError) as error:
                log.warning("%s", error)
            else:
                log.info("exported %s", target)
            finally:
                self.share = None

        self._stopping.clear()
        self.share, self._thread = 0.0, threading.Thread(target=run, name="evenlight-export")
        self._thread.start()
        return f"Exporting to {target}"

    def _advance(self, done: int, total: int | None) -> None:
        if self._stopping.is_set() and done != total:
            raise _Stopped
        self.share = round(min(done / total, 1), 2) if total else 0.0

    def close(self) -> None:
        self._stopping.set()
        if self._thread:
            self._thread.join()
