"""Puts frames where the backend keeps them, as their layout asks."""

from collections.abc import Callable
from functools import cache

from realtime.color.ycbcr import Planes
from realtime.media.frame import Frame
from realtime.methods.timeline.motion import carried, find_flow
from realtime.methods.timeline.thumbnail import Thumbnail
from realtime.render.backend import Backend, Image
from realtime.render.cpu.image import CpuImage
from realtime.render.layouts import VIEW_AXES, FrameLayout, Panorama, StereoPair, two_views
from realtime.support.arrays import Floats


def load(backend: Backend, frame: Frame, layout: FrameLayout | None, planes: Planes | None = None) -> Image:
    """If a video's `planes` are given, they stand in for the frame's image."""
    if layout not in VIEW_AXES:
        image = backend.load(frame) if planes is None else backend.load_planes(planes)
        return Panorama(image) if layout == "360" else image
    first, second = two_views(frame, VIEW_AXES[layout])
    return StereoPair(
        backend.load(first), backend.twin.load(second), VIEW_AXES[layout], _across(first, second)
    )


def _across(*views: Frame) -> Callable[[Floats], Floats]:
    """Moves a map from the first view to the second. The disparity is found only if a map needs it."""
    thumbnails = [Thumbnail(CpuImage(each.image, each.encoding, each.channel_order)) for each in views]

    @cache
    def flow() -> Floats:
        return find_flow(*(each.detail for each in thumbnails))

    return lambda values: (
        values if values.shape[:2] == (1, 1) else carried(values, flow()).reshape(values.shape)
    )
