import gc
import weakref

import pytest

from realtime import Pipeline
from realtime.compiled.threads import set_thread_count
from realtime.config.presets import preset_names
from tests.helpers.edits import RATE, WARM, shot


def frames_seen_by(preset):
    pipeline, seen = Pipeline(preset, backend="cpu"), []
    for index, image in enumerate(shot("astronaut", WARM, 0.5)):
        pipeline.process(image, timestamp=index / RATE)
        seen.append(weakref.ref(image))
    return seen


@pytest.mark.parametrize("preset", preset_names())
def test_a_dropped_pipeline_frees_its_frames_without_the_collector(preset):
    """Looking ahead drops one every two seconds, and full collections are rare."""
    set_thread_count(1)  # or a helper may still be at work on a frame
    try:
        frames_seen_by(preset)  # compiling leaves cycles of its own
        gc.disable()
        assert not any(each() is not None for each in frames_seen_by(preset))
    finally:
        gc.enable()
        set_thread_count(None)
