"""An OpenGL context, with its compiled shaders: a window's, or a headless one."""

import os
import re
import sys
import threading
from functools import cache
from typing import Any

import numpy as np

from realtime.arrays import Floats
from realtime.backends.gpu.probe import probe_gl
from realtime.errors import EvenlightError
from realtime.resources import resource_folder

_QUAD = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]], np.float32)
_GL_MAX_TEXTURE_SIZE = 0x0D33
_per_thread = threading.local()


@cache
def shader_source(name: str) -> str:
    """The text of a file in shaders/, with its `#include "file"` lines filled in."""
    text = (resource_folder("shaders") / name).read_text(encoding="utf-8")
    return re.sub(r'^#include "(.+)"$', lambda match: shader_source(match[1]), text, flags=re.MULTILINE)


class Target:
    """A texture that shaders can draw into. Row 0 is the top of the picture."""

    def __init__(self, shape: tuple[int, int], *, eight_bit: bool = False) -> None:
        from vispy import gloo

        self.shape = shape
        self.eight_bit = eight_bit
        self.texture = gloo.Texture2D(
            shape=(*shape, 4), internalformat="rgba8" if eight_bit else "rgba32f", interpolation="linear"
        )
        self.framebuffer = gloo.FrameBuffer(self.texture)


class GlContext:
    """Wraps a vispy canvas. Use it only on the thread that made the canvas."""

    def __init__(self, canvas: Any) -> None:
        from vispy.gloo import gl

        self.canvas = canvas
        canvas.set_current()
        self.renderer = str(gl.glGetParameter(gl.GL_RENDERER))
        self.largest_side = int(gl.glGetParameter(_GL_MAX_TEXTURE_SIZE))
        self._programs: dict[str, Any] = {}

    def program(self, shader: str) -> Any:
        """The program that runs shaders/`shader`.frag over the whole viewport."""
        from vispy import gloo

        if shader not in self._programs:
            self._programs[shader] = gloo.Program(shader_source("quad.vert"), shader_source(f"{shader}.frag"))
            self._programs[shader]["a_position"] = _QUAD
        return self._programs[shader]

    def draw(self, shader: str, target: Target, **uniforms: Any) -> None:
        """Run one pass. The keyword `name` sets the uniform `u_name`."""
        self.canvas.set_current()
        program = self.program(shader)
        for name, value in uniforms.items():
            program[f"u_{name}"] = float(value) if isinstance(value, bool) else value
        with target.framebuffer:
            self.canvas.context.set_state(blend=False, depth_test=False)
            self.canvas.context.set_viewport(0, 0, target.shape[1], target.shape[0])
            program.draw("triangle_strip")

    def read(self, target: Target) -> Floats:
        """The target's RGBA pixels, as uint8 or float32. This waits for the GPU."""
        from vispy.gloo import gl

        self.canvas.set_current()
        with target.framebuffer:
            self.canvas.context.flush_commands()
            kind = gl.GL_UNSIGNED_BYTE if target.eight_bit else gl.GL_FLOAT
            data = gl.glReadPixels(0, 0, target.shape[1], target.shape[0], gl.GL_RGBA, kind)
        return np.frombuffer(data, np.uint8 if target.eight_bit else np.float32).reshape(*target.shape, 4)


def _open_hidden_canvas() -> Any:
    if sys.platform == "linux":
        os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    from vispy import app

    toolkit = app.Application("egl" if sys.platform == "linux" else "glfw")
    return app.Canvas(app=toolkit, size=(1, 1), show=False)


def headless_context() -> GlContext:
    """This thread's context without a window, opened on first use and shared by its pipelines."""
    if not hasattr(_per_thread, "context"):
        if problem := probe_gl().problem:
            raise EvenlightError(
                f"the gpu backend cannot start: {problem}; use the cpu backend, or see 'evenlight doctor'"
            )
        _per_thread.context = GlContext(_open_hidden_canvas())
    return _per_thread.context


def report_renderer() -> None:
    """The probe's child: draw into a float texture, then print the renderer or what went wrong."""
    black = np.zeros((1, 1, 4), np.float32)
    try:
        context, target = GlContext(_open_hidden_canvas()), Target((1, 1))
        context.draw("blend", target, before=black, after=black, weight=0.5)
        context.read(target)
    except Exception as error:  # drivers and their bindings raise anything
        print("OpenGL is not available (" + " ".join(str(error).split())[:200] + ")")
        sys.exit(1)
    print(context.renderer)
