"""Draws pictures and overlay panels into the window."""

from collections.abc import Sequence
from typing import Any

from realtime.apps.viewer.layout import Box, Pane
from realtime.apps.viewer.panels import Placed
from realtime.render.backend import Image
from realtime.render.gpu.context import GlContext
from realtime.render.gpu.image import GpuBackend, GpuImage
from realtime.support.arrays import Pixels, reduced_shape, resized, to_unit

BACKGROUND = (17 / 255, 18 / 255, 20 / 255, 1.0)
_ALIASING_STARTS = 1.6  # picture pixels to one screen pixel


class Painter:
    def __init__(self, context: GlContext) -> None:
        self._context = context
        self._gl = context.canvas.context
        self._store = GpuBackend(context)
        self._uploaded: dict[str, tuple[Pixels, Any]] = {}
        self._height = 0

    def clear(self, size: tuple[int, int]) -> None:
        self._height = size[1]
        self._context.canvas.set_current()
        self._gl.set_state(blend=False, depth_test=False)
        self._gl.clear(color=BACKGROUND, depth=False, stencil=False)

    def picture(self, image: Image, pane: Pane, *, is_input: bool) -> None:
        whole, visible = pane.picture, pane.visible
        if visible.width <= 0:
            return
        if isinstance(image, GpuImage):
            texture, is_grey, is_bgr = image.texture, image.is_grey, image.is_bgr
        else:
            pixels = image.to_array()
            texture = self._texture("before" if is_input else "after", pixels)
            is_grey, is_bgr = pixels.ndim == 2, image.channel_order == "bgr"
        is_reduced = image.whole_shape[1] > _ALIASING_STARTS * whole.width
        own_filter, texture.interpolation = texture.interpolation, "linear"
        self._draw(
            "view",
            visible,
            frame=texture,
            strip=[(edge - whole.left) / whole.width for edge in (visible.left, visible.right)],
            spread=(0.25 / whole.width, 0.25 / whole.height) if is_reduced else (0.0, 0.0),
            channels=2.0 if is_grey else float(is_bgr),
            srgb=float(image.encoding == "srgb"),
        )
        texture.interpolation = own_filter

    def panels(self, panels: Sequence[Placed]) -> None:
        self._gl.set_state(blend=True)
        self._gl.set_blend_func("src_alpha", "one_minus_src_alpha", "zero", "one")
        for panel in panels:
            self._draw("panel", panel.box, panel=self._texture(panel.name, panel.pixels))

    def _texture(self, name: str, pixels: Pixels) -> Any:
        if name not in self._uploaded or self._uploaded[name][0] is not pixels:
            values = to_unit(pixels) if pixels.dtype.kind == "f" else pixels
            if max(pixels.shape) > self._context.largest_side:
                values = resized(to_unit(pixels), reduced_shape(pixels.shape, self._context.largest_side))
            self._uploaded[name] = pixels, self._store.upload(name, values)
        return self._uploaded[name][1]

    def _draw(self, shader: str, box: Box, **uniforms: Any) -> None:
        program = self._context.program(shader)
        for name, value in uniforms.items():
            program[f"u_{name}"] = value
        self._gl.set_viewport(box.left, self._height - box.bottom, box.width, box.height)
        program.draw("triangle_strip")
