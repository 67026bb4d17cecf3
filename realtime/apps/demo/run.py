"""The demo scene, in the live window or as a before-and-after video."""

import itertools
from pathlib import Path

from realtime.apps.demo.scene import DemoScene
from realtime.apps.live.names import unused_path
from realtime.apps.live.outputs import wanted_outputs
from realtime.apps.live.run import run
from realtime.apps.live.session import Request
from realtime.apps.viewer.window import why_no_window
from realtime.media.cameras.playback import Playback
from realtime.media.compose import side_by_side
from realtime.media.frame import Frame
from realtime.media.live_settings import SourceSettings
from realtime.media.video.writer import write_video
from realtime.media.video_formats import EncoderOptions
from realtime.pipeline.pipeline import Pipeline
from realtime.support.notices import log
from realtime.support.progress import progress
from realtime.support.text import printable

DEFAULT_VIDEO = Path("evenlight-demo.mp4")
_FRAME_RATE = 30


def run_demo(request: Request, output: Path | None) -> None:
    if output is None:
        outputs = request.config.outputs
        reason = why_no_window() if outputs.window else "outputs.window is off"
        if not reason or wanted_outputs(outputs):
            run(request, _playback, windowed=not reason)
            return
        output = DEFAULT_VIDEO if request.overwrite else unused_path(DEFAULT_VIDEO)
        log.info("%s, so the demo goes to a video", reason)
    _write(request, output)


def _scene(settings: SourceSettings) -> DemoScene:
    return DemoScene(settings.width or DemoScene.width, settings.height or DemoScene.height)


def _playback(settings: SourceSettings) -> Playback:
    scene = _scene(settings)
    return Playback("demo", lambda start: scene.frames(_FRAME_RATE))


def _write(request: Request, path: Path) -> None:
    config, scene = request.config, _scene(request.config.source)
    count = request.frames or round(scene.period * _FRAME_RATE)
    options = EncoderOptions(speed="veryfast")
    with write_video(path, rate=_FRAME_RATE, overwrite=request.overwrite, options=options) as video:
        pipeline = Pipeline(config)
        log.info("backend: %s", pipeline.backend)
        with progress("demo", count) as advance:
            for frame in itertools.islice(scene.frames(_FRAME_RATE), count):
                after = pipeline.process(frame).image
                video.write(Frame(side_by_side(frame.image, after), frame.timestamp))
                advance()
    log.info("wrote %d frames, before on the left and after on the right:", count)
    print(printable(path.resolve()))
