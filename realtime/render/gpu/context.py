"""An OpenGL context, with its compiled shaders: a window's, or a headless one."""

import os
import re
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numpy as np

from realtime.color import clipping
from realtime.color.transfer import SRGB_OFFSET
from realtime.render.gpu.probe import CANNOT_FILTER, probe_gl
from realtime.render.pyramid import LOG_INTERCEPT, LOG_SLOPE
from realtime.support.arrays import Floats
from realtime.support.errors import EvenlightError
from realtime.support.resources import resource_folder

Value = TypeVar("Value")

_CONSTANTS = {
    **{name: value for name, value in vars(clipping).items() if name.isupper()},
    "SRGB_OFFSET": SRGB_OFFSET,
    "LOG_SLOPE": LOG_SLOPE,
    "LOG_INTERCEPT": LOG_INTERCEPT,
}
_QUAD = np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]], np.float32)
_GL_MAX_TEXTURE_SIZE = 0x0D33
vispy_lock = threading.RLock()  # vispy keeps one current canvas for all threads
_opening = threading.Lock()


@cache
def shader_source(name: str, steps: tuple[str, ...] = ()) -> str:
    """The text of a file in shaders/, with its `#include` lines filled in. chain.frag takes `steps`."""
    if name == "constants":
        return "".join(f"const float {key} = {value};\n" for key, value in _CONSTANTS.items())
    if name == "steps":
        return "".join(shader_source(f"{each}.glsl") for each in steps)
    if name == "calls":
        return "".join(f"color = by_{each}(as_stored(color));\n" for each in steps)
    text = (resource_folder("shaders") / name).read_text(encoding="utf-8")
    return re.sub(
        r'^#include "(.+)"$', lambda match: shader_source(match[1], steps), text, flags=re.MULTILINE
    )


class Target:
    """A texture that shaders can draw into. Row 0 is the top of the picture."""

    def __init__(self, shape: tuple[int, int], precision: str) -> None:
        from vispy import gloo

        self.shape = shape
        self.precision = precision  # "8", "16f" or "32f"
        self.texture = gloo.Texture2D(
            shape=(*shape, 4), internalformat=f"rgba{precision}", interpolation="linear"
        )
        self.framebuffer = gloo.FrameBuffer(self.texture)


class GlContext:
    """Wraps a vispy canvas. With a `thread` of its own any thread may use it; without, only the canvas's."""

    def __init__(self, canvas: Any, thread: ThreadPoolExecutor | None = None) -> None:
        from vispy.gloo import gl

        self.canvas, self._thread = canvas, thread
        self._programs: dict[str, Any] = {}
        self.renderer = str(self.run(gl.glGetParameter, gl.GL_RENDERER))
        self.largest_side = int(self.run(gl.glGetParameter, _GL_MAX_TEXTURE_SIZE))
        # The precision of fields. A Raspberry Pi filters half floats only; None if even those fail.
        self.field_precision = next(filter(self._can_filter, ("32f", "16f")), None)

    def run(self, work: Callable[..., Value], *arguments: Any) -> Value:
        """Call `work` with this context current."""

        def with_context() -> Value:
            with vispy_lock:
                self.canvas.set_current()
                return work(*arguments)

        return self._thread.submit(with_context).result() if self._thread else with_context()

    def _can_filter(self, precision: str) -> bool:
        """A driver that cannot filter a format says nothing, and takes the nearest texel."""
        ends, middle = Target((1, 2), precision), Target((1, 1), precision)
        ends.texture.set_data(np.repeat(np.array([[[1], [4]]], np.float32), 4, 2))
        try:
            self.draw("resample", middle, source=ends.texture)
            return bool(np.abs(self.read(middle) - 2.5).max() < 0.05)
        except Exception:  # drivers and their bindings raise anything
            return False

    def program(self, shader: str) -> Any:
        """It runs shaders/`shader`.frag over the whole viewport. Further words name its steps."""
        from vispy import gloo

        if shader not in self._programs:
            name, *steps = shader.split()
            source = shader_source(f"{name}.frag", tuple(steps))
            self._programs[shader] = gloo.Program(shader_source("quad.vert"), source)
            self._programs[shader]["a_position"] = _QUAD
        return self._programs[shader]

    def draw(self, shader: str, target: Target, **uniforms: Any) -> None:
        """Run one pass. The keyword `name` sets the uniform `u_name`."""
        self.run(self._draw, shader, target, uniforms)

    def _draw(self, shader: str, target: Target, uniforms: dict[str, Any]) -> None:
        program = self.program(shader)
        for name, value in uniforms.items():
            program[f"u_{name}"] = float(value) if isinstance(value, bool) else value
        with target.framebuffer:
            self.canvas.context.set_state(blend=False, depth_test=False)
            self.canvas.context.set_viewport(0, 0, target.shape[1], target.shape[0])
            program.draw("triangle_strip")

    def read(self, target: Target) -> Floats:
        """The target's RGBA pixels, as uint8 or float32. This waits for the GPU."""
        return self.run(self._read, target)

    def _read(self, target: Target) -> Floats:
        from vispy.gloo import gl

        kind, dtype = (
            (gl.GL_UNSIGNED_BYTE, np.uint8) if target.precision == "8" else (gl.GL_FLOAT, np.float32)
        )
        with target.framebuffer:
            self.canvas.context.flush_commands()
            data = gl.glReadPixels(0, 0, target.shape[1], target.shape[0], gl.GL_RGBA, kind)
        return np.frombuffer(data, dtype).reshape(*target.shape, 4)


def _open_hidden_canvas() -> Any:
    if sys.platform == "linux":
        os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    from vispy import app

    with vispy_lock:
        toolkit = app.Application("egl" if sys.platform == "linux" else "glfw")
        return app.Canvas(app=toolkit, size=(1, 1), show=False)


@cache
def _open_headless() -> GlContext:
    """A context lives on one thread, so it gets one that outlasts any caller's."""
    thread = ThreadPoolExecutor(1, thread_name_prefix="evenlight-opengl")
    if sys.platform != "darwin":
        return GlContext(thread.submit(_open_hidden_canvas).result(), thread)
    if threading.current_thread() is not threading.main_thread():
        raise EvenlightError("macOS starts OpenGL on the main thread only; make the first GPU pipeline there")
    import glfw

    canvas = _open_hidden_canvas()
    glfw.make_context_current(None)
    return GlContext(canvas, thread)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_open_headless.cache_clear)


def headless_context() -> GlContext:
    """The context without a window, opened on first use and shared by every pipeline and thread."""
    if problem := probe_gl().problem:
        raise EvenlightError(
            f"the gpu backend cannot start: {problem}; use the cpu backend, or see 'evenlight doctor'"
        )
    with _opening:
        return _open_headless()


def report_renderer() -> None:
    """The probe's child: filter a float texture, then print the renderer or what went wrong."""
    try:
        context = _open_headless()
    except Exception as error:  # drivers and their bindings raise anything
        print("OpenGL is not available (" + " ".join(str(error).split())[:200] + ")")
        sys.exit(1)
    print(context.renderer if context.field_precision else f"{context.renderer} {CANNOT_FILTER}")
    sys.exit(context.field_precision is None)
