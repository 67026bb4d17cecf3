"""Frames in textures."""

from collections.abc import Sequence
from functools import cached_property
from importlib import import_module
from typing import Any

import numpy as np

from realtime.color.ycbcr import Planes
from realtime.media.frame import Frame
from realtime.render.backend import ROWS_PER_CELL, Backend, Image
from realtime.render.corrections import Correction
from realtime.render.cpu.image import CpuImage
from realtime.render.cpu.planar import PlanarImage
from realtime.render.gpu.context import GlContext, Target, vispy_lock
from realtime.render.gpu.planar import PlaneTextures, fits_textures
from realtime.render.gpu.steps import STEPS, in_passes
from realtime.support.arrays import Encoding, Floats, LinearImage, Pixels, from_unit, to_unit
from realtime.support.errors import FrameError

_PRECISION = {np.dtype(np.uint8): "8", np.dtype(np.uint16): "16", np.dtype(np.float32): "32f"}


class GpuBackend(Backend):
    """Owns one pipeline's textures, by name, and reuses them from frame to frame."""

    name = "gpu"

    def __init__(self, context: GlContext) -> None:
        self.context = context
        self._field_precision = context.field_precision or "8"  # enough for a window to show pictures
        self.description = (
            f"gpu ({context.renderer}{', in half floats' * (context.field_precision == '16f')})"
        )
        self._textures: dict[str, tuple[Any, Any]] = {}
        self._targets: dict[str, Target] = {}

    @cached_property
    def twin(self) -> Backend:
        return GpuBackend(self.context)

    def upload(self, name: str, values: Pixels, *, interpolation: str = "linear") -> Any:
        """An array of up to four channels as a texture, valid until the next upload of that name."""
        from vispy import gloo

        values = np.atleast_3d(values if values.dtype in _PRECISION else values.astype(np.float32))
        layout = values.shape, values.dtype
        if name not in self._textures or self._textures[name][0] != layout:
            is_field = values.dtype.kind == "f" and interpolation == "linear"
            precision = self._field_precision if is_field else _PRECISION[values.dtype]
            internal = ("r", "rg", "rgb", "rgba")[values.shape[2] - 1] + precision
            texture = gloo.Texture2D(shape=values.shape, internalformat=internal, interpolation=interpolation)
            self._textures[name] = layout, texture
        texture = self._textures[name][1]
        with vispy_lock:  # every texture in use shares one queue of commands
            texture.set_data(np.ascontiguousarray(values))
        return texture

    def target(self, name: str, shape: tuple[int, int], precision: str | None = None) -> Target:
        """Without a `precision`, it is for a field that will be filtered."""
        precision = precision or self._field_precision
        kept = self._targets.get(name)
        if kept is None or (kept.shape, kept.precision) != (shape, precision):
            kept = self._targets[name] = Target(shape, precision)
        return kept

    def load(self, frame: Frame) -> "GpuImage":
        host = CpuImage(frame.image, frame.encoding, frame.channel_order)
        if max(host.shape) > self.context.largest_side:
            raise FrameError(
                f"the frame is {host.shape[1]}x{host.shape[0]}, and this GPU takes at most "
                f"{self.context.largest_side} pixels a side; use the cpu backend"
            )
        # GLSL leaves NaN undefined, so floats are cleaned first.
        pixels = to_unit(host.pixels) if host.dtype.kind == "f" else host.pixels
        return GpuImage(self, host, self.upload("frame", pixels, interpolation="nearest"))

    def load_planes(self, planes: Planes) -> "GpuImage":
        host = PlanarImage(planes)
        if not fits_textures(planes, self.context.largest_side):
            return self.load(Frame(host.to_array()))
        textures = PlaneTextures(self, planes)
        return GpuImage(self, host, textures.rgb, textures)


class GpuImage(Image):
    """Valid until its backend loads the next frame.

    `texture` holds encoded values, top row first. A loaded frame keeps its channel order; a
    stage's output is RGB, with grey in all three channels.
    """

    def __init__(
        self, backend: GpuBackend, host: Image, texture: Any, planes: PlaneTextures | None = None
    ) -> None:
        self.backend = backend
        self.texture = texture
        self.shape, self.dtype = host.shape, host.dtype
        self.encoding, self.channel_order = host.encoding, host.channel_order
        self.is_grey = host.is_grey
        self._host, self._planes = host, planes
        self._drawn: Target | None = None
        self._depth = 0  # passes so far

    @property
    def is_bgr(self) -> bool:
        """Of the texture."""
        return self.channel_order == "bgr" and self._drawn is None

    def draw(self, shader: str, target: Target, **uniforms: Any) -> None:
        """Run a pass that includes frame.glsl, with this image as its source."""
        self.backend.context.draw(
            shader,
            target,
            frame=self.texture,
            srgb=self.encoding == "srgb",
            channels=2.0 if self.is_grey else float(self.is_bgr),
            **uniforms,
        )

    def draw_steps(self, kinds: Sequence[str], target: Target, **uniforms: Any) -> None:
        self.draw(" ".join(["chain", *kinds]), target, levels=255.0 * (self.dtype == np.uint8), **uniforms)

    def draw_reduced(
        self, target: Target, domain: Encoding, *, average: bool = True, rows: int = ROWS_PER_CELL
    ) -> None:
        self.draw(
            "reduce",
            target,
            size=self.shape[::-1],
            cells=target.shape[::-1],
            rows_per_cell=float(rows),
            average=average,
            encoded=domain == "srgb",
        )

    def _read_reduced(
        self, shape: tuple[int, int], domain: Encoding, *, average: bool, rows: int = 1
    ) -> Floats:
        target = self.backend.target(f"reduced {self._depth} {max(shape)}", shape, "32f")
        self.draw_reduced(target, domain, average=average, rows=rows)
        return self.backend.context.read(target)[..., :3].copy()

    # A captured frame is still in main memory, so analysing it needs no readback.
    def reduced(
        self, shape: tuple[int, int], domain: Encoding = "linear", rows: int = ROWS_PER_CELL
    ) -> Floats:
        if self._drawn is None:
            return self._host.reduced(shape, domain, rows)
        return self._read_reduced(shape, domain, average=True, rows=rows)

    def sampled(self, shape: tuple[int, int]) -> LinearImage:
        if self._drawn is None:
            return self._host.sampled(shape)
        return self._read_reduced(shape, "linear", average=False)

    def fuses(self, correction: Correction) -> bool:
        return correction.kind in STEPS

    def corrected(self, correction: Correction, out: Pixels | None = None) -> Image:
        return self.corrected_by([correction])

    def corrected_by(self, chain: Sequence[Correction], out: Pixels | None = None) -> Image:
        image = self
        for each in in_passes(chain):
            image = image._passed(each)
        return image

    def _passed(self, steps: list[Correction]) -> "GpuImage":
        first, precision = steps[0], "8" if self.dtype == np.uint8 else "32f"
        target = self.backend.target(f"output {self._depth % 2}", self.shape, precision)
        if self.fuses(first):
            uniforms = {name: value for each in steps for name, value in STEPS[each.kind](self, each).items()}
            self.draw_steps([each.kind for each in steps], target, **uniforms)
        else:
            getattr(import_module("realtime.render.gpu.passes"), first.kind)(self, first, target)
        result = GpuImage(self.backend, self._host, target.texture, self._planes)
        result.is_grey = self.is_grey or first.gives_grey
        result._drawn, result._depth = target, self._depth + 1
        return result

    def to_array(self, out: Pixels | None = None) -> Pixels:
        if self._drawn is None:
            return self._host.to_array(out)
        import cv2

        rgba = self.backend.context.read(self._drawn)
        if self.is_grey:
            pixels = rgba[..., 0].copy()
        else:
            code = cv2.COLOR_RGBA2BGR if self.channel_order == "bgr" else cv2.COLOR_RGBA2RGB
            is_direct = out is not None and out.dtype == np.uint8 and out.flags.c_contiguous
            pixels = cv2.cvtColor(rgba, code, out if is_direct else None)
        if self.dtype != np.uint8:
            pixels = from_unit(pixels, self.dtype)
        return CpuImage(pixels, self.encoding, self.channel_order).to_array(out)

    def to_planes(self) -> Planes | None:
        if self._planes is None or self.is_grey:
            return None
        return self._host.to_planes() if self._drawn is None else self._planes.read(self.texture)
