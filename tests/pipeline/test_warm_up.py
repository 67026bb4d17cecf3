import subprocess
import sys

from realtime.config.presets import preset_names

# In a new process, because in this one other tests have already loaded the kernels.
SCRIPT = """
import numpy as np
from numba.core.dispatcher import Dispatcher
from realtime import Pipeline
from realtime.apps.demo.scene import DemoScene
from tests.helpers.footage import hand_held
from tests.helpers.sitter import sitter

frames = [DemoScene(320, 180).frame(seconds).image for seconds in (0, 0.1, 2)]
frames += hand_held(sitter(0.1), 0.1)
loaded, load = [], Dispatcher.compile
Dispatcher.compile = lambda self, types: loaded.append(self.__name__) or load(self, types)
for name in {names}:
    Pipeline(name).warm_up(np.full_like(frames[0], 128))
    print(len(loaded), end=" ")
    loaded.clear()
    pipeline = Pipeline(name, backend="cpu")
    for frame, seconds in zip(frames, (0, 0.1, 2, 2.1, 2.2, 2.3)):
        result = pipeline.process(frame, seconds)
        result.shadow_mask, result.illuminant_map
    print(name, *loaded)
"""


def test_after_a_warm_up_on_a_blank_frame_no_preset_needs_another_kernel():
    script = SCRIPT.format(names=preset_names())
    lines = subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()
    assert int(lines[0].split()[0]) > 0  # the watch on the compiler works
    assert len(lines) == len(preset_names())
    assert [line for line in lines if line.split()[2:]] == []
