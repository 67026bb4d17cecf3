"""Video files through PyAV, with their colour tags, timing and other tracks."""

import os
import sys
from importlib import import_module

# OpenCV and PyAV each bundle FFmpeg's device classes, and macOS prints a warning as the second loads.
# Cameras are opened through OpenCV's own classes, so the twins do no harm.
if sys.platform == "darwin" and "av" not in sys.modules:
    import_module("cv2")
    with open(os.devnull, "wb") as _nowhere:  # noqa: PTH123
        _stderr = os.dup(2)
        os.dup2(_nowhere.fileno(), 2)
        try:
            import_module("av")
        finally:
            os.dup2(_stderr, 2)
            os.close(_stderr)
