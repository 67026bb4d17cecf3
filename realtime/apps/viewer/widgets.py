"""Dear ImGui in the window: its look, its input, and its triangles drawn through vispy.

slimgui's own renderer needs OpenGL 3.3 and PyOpenGL, and the window asks only for 2.1.
"""

import ctypes
import time
from pathlib import Path
from typing import Any

import numpy as np
from slimgui import imgui
from vispy import gloo

from realtime.apps.viewer.fonts import own_font
from realtime.apps.viewer.window import Key, Pointer, Wheel
from realtime.render.gpu.context import GlContext, shader_source

TEXT_SIZE = 19  # design pixels, from a line's top to its bottom
_VERTEX = np.dtype([("a_position", "f4", 2), ("a_uv", "f4", 2), ("a_color", "u1", 4)])
_WIDE_VERTEX = np.dtype([("a_position", "f4", 2), ("a_uv", "f4", 2), ("a_color", "f4", 4)])
_EDITING_KEYS = {
    "backspace": "KEY_BACKSPACE",
    "enter": "KEY_ENTER",
    "left": "KEY_LEFT_ARROW",
    "right": "KEY_RIGHT_ARROW",
}
_COLORS = {
    (28, 30, 34): "WINDOW_BG",
    (36, 39, 44): "POPUP_BG",
    (245, 245, 245): "TEXT",
    (166, 171, 180): "TEXT_DISABLED",
    (50, 54, 61): "FRAME_BG BUTTON SEPARATOR BORDER HEADER",
    (64, 69, 78): "FRAME_BG_HOVERED FRAME_BG_ACTIVE BUTTON_HOVERED HEADER_HOVERED SCROLLBAR_GRAB",
    (52, 78, 112): "BUTTON_ACTIVE HEADER_ACTIVE",
    (70, 122, 190): "SLIDER_GRAB PLOT_HISTOGRAM",
    (110, 170, 240): "SLIDER_GRAB_ACTIVE CHECK_MARK",
}


def _array(address: int, count: int, dtype: Any) -> Any:
    return np.frombuffer(ctypes.string_at(address, count * np.dtype(dtype).itemsize), dtype)


class Widgets:
    """Widgets are laid out in design pixels, and drawn `scale` times as large."""

    def __init__(self, context: GlContext) -> None:
        self._context, self._imgui = context, imgui.create_context()
        self._io = imgui.get_io()
        self._io.ini_filename = None
        self._io.backend_flags |= imgui.BackendFlags.RENDERER_HAS_TEXTURES
        self._fonts: dict[Path, Any] = {}
        self.font(own_font())
        style = imgui.get_style()
        style.window_padding, style.frame_padding, style.item_spacing = (14, 12), (8, 3), (8, 6)
        style.grab_min_size = 18
        style.window_border_size, style.scrollbar_size = 0, 10
        style.frame_rounding = style.grab_rounding = style.popup_rounding = 5
        for (red, green, blue), names in _COLORS.items():
            for name in names.split():
                style.colors[getattr(imgui.Col, name)] = red / 255, green / 255, blue / 255, 1.0
        self._program = gloo.Program(shader_source("widgets.vert"), shader_source("widgets.frag"))
        self._vertices, self._indices = gloo.VertexBuffer(np.zeros(1, _WIDE_VERTEX)), gloo.IndexBuffer()
        self._textures: dict[int, Any] = {}
        self._began = time.perf_counter()
        self.scale = 1.0

    def font(self, path: Path) -> Any:
        if path not in self._fonts:
            atlas = self._io.fonts
            has_file = path.is_file()
            self._fonts[path] = (
                atlas.add_font_from_memory_ttf(path.read_bytes(), TEXT_SIZE)
                if has_file
                else atlas.add_font_default()
            )
        return self._fonts[path]

    def feed(self, event: Key | Pointer | Wheel) -> None:
        if isinstance(event, Key):
            self._io.add_input_characters_utf8(event.text)
            for is_down in (True, False) if event.name in _EDITING_KEYS else ():
                self._io.add_key_event(getattr(imgui.Key, _EDITING_KEYS[event.name]), is_down)
            return
        if isinstance(event, Wheel):
            self._io.add_mouse_wheel_event(0, event.steps)
            return
        self._io.add_mouse_pos_event(event.x / self.scale, event.y / self.scale)
        if event.action != "move":
            self._io.add_mouse_button_event(0, event.action == "press")

    def begin(self, size: tuple[int, int]) -> None:
        now, io = time.perf_counter(), self._io
        io.display_size, io.display_framebuffer_scale = (
            (size[0] / self.scale, size[1] / self.scale),
            (self.scale,) * 2,
        )
        io.delta_time, self._began = min(max(now - self._began, 1e-4), 0.1), now
        imgui.new_frame()

    def draw(self, size: tuple[int, int]) -> None:
        imgui.render()
        data, gl, program = imgui.get_draw_data(), self._context.canvas.context, self._program
        for texture in data.textures or []:
            self._update(texture)
        gl.set_viewport(0, 0, *size)
        gl.set_state(blend=True, scissor_test=True)
        gl.set_blend_func("src_alpha", "one_minus_src_alpha", "zero", "one")
        program["u_size"] = self._io.display_size
        for shapes in data.commands_lists:
            vertices = _array(shapes.vtx_buffer_data, shapes.vtx_buffer_size, _VERTEX).astype(_WIDE_VERTEX)
            vertices["a_color"] /= 255
            indices = _array(shapes.idx_buffer_data, shapes.idx_buffer_size, f"u{imgui.INDEX_SIZE}")
            self._vertices.set_data(vertices)
            program.bind(self._vertices)
            for command in shapes.commands:
                left, top, right, bottom = (round(each * self.scale) for each in command.clip_rect)
                if command.elem_count and right > left and bottom > top:
                    gl.set_scissor(left, size[1] - bottom, right - left, bottom - top)
                    program["u_atlas"] = self._textures[command.tex_ref.get_tex_id()]
                    self._indices.set_data(indices[command.idx_offset :][: command.elem_count])
                    program.draw("triangles", self._indices)
        gl.set_state(scissor_test=False)

    def _update(self, texture: Any) -> None:
        status = imgui.TextureStatus
        if texture.status in (status.WANT_CREATE, status.WANT_UPDATES):
            number = texture.get_tex_id() or max(self._textures, default=0) + 1
            pixels = np.array(texture.get_pixels()).reshape(texture.height, texture.width, 4)
            self._textures[number] = gloo.Texture2D(pixels, interpolation="linear")
            texture.set_tex_id(number)
            texture.set_status(status.OK)
        elif texture.status == status.WANT_DESTROY and texture.unused_frames > 0:
            self._textures.pop(texture.get_tex_id(), None)
            texture.set_tex_id(0)
            texture.set_status(status.DESTROYED)

    def close(self) -> None:
        imgui.destroy_context(self._imgui)
