"""Finds out whether OpenGL works, in a child process, because a broken driver can crash its caller."""

import os
import subprocess
import sys
from dataclasses import dataclass
from functools import cache

SOFTWARE_RENDERERS = (
    "llvmpipe",
    "softpipe",
    "swrast",
    "swiftshader",
    "software",
    "gdi generic",
    "basic render",
)
CANNOT_FILTER = "cannot filter float textures"
_PROBE = "from realtime.render.gpu.context import report_renderer; report_renderer()"
_PATIENCE_SECONDS = 60


@dataclass(frozen=True)
class GlStatus:
    renderer: str = ""
    problem: str = ""

    @property
    def is_hardware(self) -> bool:
        return bool(self.renderer) and not any(name in self.renderer.lower() for name in SOFTWARE_RENDERERS)


@cache
def probe_gl() -> GlStatus:
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    try:
        child = subprocess.run(
            [sys.executable, "-c", _PROBE],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_PATIENCE_SECONDS,
            env=environment,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return GlStatus(problem=f"the test of OpenGL did not finish ({type(error).__name__})")
    answer = child.stdout.strip().rpartition("\n")[2]
    if child.returncode == 0 and answer:
        return GlStatus(renderer=answer)
    return GlStatus(problem=answer or f"the OpenGL driver crashed (exit status {child.returncode})")
