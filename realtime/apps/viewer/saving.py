"""The files and outputs that keys start. No file ever replaces another."""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from realtime.apps.live.names import unused_path
from realtime.apps.live.session import Session
from realtime.apps.viewer.export import Export
from realtime.config.saving import save_config
from realtime.media.frame import Frame
from realtime.media.stills.writer import write_still
from realtime.render.backend import Image
from realtime.support.errors import EvenlightError
from realtime.support.notices import log


class Saver:
    def __init__(self, session: Session) -> None:
        self._session, self.export = session, Export(session)
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="evenlight-snapshot")

    def _new_path(self, suffix: str) -> Path:
        folder = self._session.config.outputs.folder or Path()
        return unused_path(folder / f"evenlight-{time.strftime('%Y%m%d-%H%M%S')}{suffix}")

    def snapshot(self, image: Image) -> None:
        self._writer.submit(self._write, Frame(image.to_array(), 0, image.encoding, image.channel_order))

    def _write(self, frame: Frame) -> None:
        try:
            path = self._new_path(".png")
            write_still(path, frame.image, like=frame)
        except (EvenlightError, OSError) as error:
            log.warning("%s", error)
        else:
            log.info("saved %s", path)

    def toggle_virtual_camera(self) -> str | None:
        outputs = self._session.outputs
        if outputs.is_running("virtual_camera"):
            outputs.stop("virtual_camera")
            return "The virtual camera is off"
        outputs.start("virtual_camera", self._session.config.outputs.virtual_camera or True)
        return None

    def toggle_recording(self) -> str | None:
        outputs = self._session.outputs
        if outputs.recording:
            outputs.stop("record")
        else:
            outputs.start("record", self._new_path(".mp4"))
        is_waiting = outputs.recording and self._session.feed.paused
        return "Recording starts when the pause ends" if is_waiting else None

    def settings(self) -> None:
        """Output files are not saved with them: the next run would refuse those."""
        config, path = self._session.pipeline.config_to_save(), self._new_path(".yaml")
        outputs = config.outputs.model_copy(update={"record": None, "stats": None})
        save_config(
            replace(config, outputs=outputs, source=self._session.feed.settings), path, overwrite=False
        )
        log.info("saved the settings; use them with -p %s", path)

    def close(self) -> None:
        self.export.close()
        self._writer.shutdown()
