"""Puts a file's frames through the pipeline, leaving whatever else they carry attached."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from realtime.apps.convert.job import Conversion
from realtime.color import curves
from realtime.color.renditions import changed_like, rendition
from realtime.color.video_tags import BT709, DISPLAY_P3, HLG
from realtime.config.schema import Config
from realtime.media.compose import side_by_side
from realtime.media.frame import Frame
from realtime.media.orientation import swaps_sides
from realtime.media.stills.reader import Still
from realtime.media.stills.xmp import wraps_round
from realtime.media.turning import turned
from realtime.media.video_frame import VideoFrame, only_planes
from realtime.pipeline.depth import at_full_scale
from realtime.pipeline.grading.grader import Graded, Grader
from realtime.pipeline.result import Result
from realtime.pipeline.unchanged import UnchangedWatch
from realtime.support.arrays import from_unit, to_unit
from realtime.support.notices import log

_PRIMARIES = {BT709: curves.BT709_PRIMARIES, DISPLAY_P3: curves.P3_PRIMARIES}


def _hdr_curve(frame: Frame) -> curves.Curve | None:
    if not isinstance(frame, VideoFrame) or frame.mastering is None or frame.color is None:
        return None
    primaries = _PRIMARIES.get(frame.color.primaries, curves.BT2020_PRIMARIES)
    return curves.Curve(curves.hlg if frame.color.transfer == HLG else curves.pq, primaries)


def _tagged_layout(frame: Frame) -> Any:
    if isinstance(frame, Still):
        packet = frame.metadata.get("xmp") or b""
        return "360" if wraps_round(packet.encode() if isinstance(packet, str) else packet) else None
    return getattr(frame, "arrangement", None)


def _in_plain_light(config: Config) -> Config:
    """A rendition has no camera's shoulder to undo, so `balance` is a plain gain on it."""
    stages = (
        replace(each, settings=each.settings.model_copy(update={"shoulder": 0.0}))
        if getattr(each.settings, "shoulder", None) == "auto"
        else each
        for each in config.stages
    )
    return replace(config, stages=tuple(stages))


class Corrector:
    """Gives each frame back with its findings, in order. Looking ahead, they come some seconds late."""

    def __init__(self, conversion: Conversion, *, looks_ahead: bool) -> None:
        self._conversion, self.looks_ahead = conversion, looks_ahead
        self._grader: Grader | None = None
        self._given: deque[tuple[Frame, curves.Curve | None]] = deque()
        self.unchanged = UnchangedWatch(needs_color=bool(conversion.config.color_method))
        self.frames = 0
        self.share = 1.0  # of its shot in the last frame, which is less in a dissolve

    def add(self, frame: Frame) -> Iterator[tuple[Frame, Result]]:
        conversion = self._conversion
        frame = turned(frame, conversion.orientation)
        if conversion.config.bits:  # a file is written at full scale, so that it shows rightly
            frame = at_full_scale(frame, conversion.config.bits)
        curve = _hdr_curve(frame) or conversion.curve
        self._grader = self._grader or self._start(frame, is_rendition=curve is not None)
        self._given.append((frame, curve))
        if curve:
            rgb = frame.image[..., ::-1] if frame.channel_order == "bgr" else frame.image
            frame = Frame(rendition(rgb, curve), frame.timestamp)
        return self._finished(self._grader.add(frame))

    def finish(self) -> Iterator[tuple[Frame, Result]]:
        return self._finished(self._grader.finish() if self._grader else ())

    def _start(self, first: Frame, *, is_rendition: bool) -> Grader:
        conversion, config, shots = self._conversion, self._conversion.config, self._conversion.shots
        if not (config.layout or swaps_sides(conversion.orientation)) and (layout := _tagged_layout(first)):
            log.info("the layout is %s, by the file's own tag", layout)
            config = replace(config, layout=layout)
        if is_rendition:
            config = _in_plain_light(config)
            shots = tuple(replace(each, config=_in_plain_light(each.config)) for each in shots)
        grader = Grader(config, looks_ahead=self.looks_ahead, shots=shots, origin=conversion.span.start)
        log.info("backend: %s", grader.backend)
        return grader

    def _finished(self, ready: Iterable[Graded]) -> Iterator[tuple[Frame, Result]]:
        for graded in ready:
            self.frames, self.share, (frame, curve) = self.frames + 1, graded.share, self._given.popleft()
            planes = graded.after.to_planes() if only_planes(graded.frame) else None
            result, is_watched = graded.result(rendered=planes is None), self.unchanged.wants(frame.timestamp)
            changes: dict[str, Any] = {"image": result.image} | ({"planes": planes} if planes else {})
            if curve:
                changes = self._in_own_curve(frame, graded.frame, result, curve)
            if self._conversion.side_by_side:
                changes |= self._beside(frame, changes["image"])
            done = replace(frame, **changes)
            if is_watched:
                result.image = result.image if planes is None else done.image
                self.unchanged.add(graded.frame.image, result)
            yield done, result

    @staticmethod
    def _in_own_curve(frame: Frame, shown: Frame, result: Result, curve: curves.Curve) -> dict[str, Any]:
        order = np.s_[..., :: -1 if frame.channel_order == "bgr" else 1]
        image = changed_like(frame.image[order], shown.image, result.image, curve)[order]
        if isinstance(frame, VideoFrame) and frame.mastering is not None and frame.layout:
            return {"image": image, "layout": replace(frame.layout, bits=max(frame.layout.bits, 10))}
        return {
            "image": image if frame.image.dtype == np.uint16 else from_unit(to_unit(image), frame.image.dtype)
        }

    @staticmethod
    def _beside(frame: Frame, after: Any) -> dict[str, Any]:
        before = (
            frame.image if frame.image.dtype == after.dtype else from_unit(to_unit(frame.image), after.dtype)
        )
        changes: dict[str, Any] = {"image": side_by_side(before, after)}
        if (alpha := getattr(frame, "alpha", None)) is not None:
            changes["alpha"] = np.hstack([alpha, alpha])
        if isinstance(frame, Still):  # a comparison has no place on the ground, and no use for bands
            kept = {key: each for key, each in frame.metadata.items() if key != "tiff_tags"}
            changes |= {"bands": None, "metadata": kept}
        return changes
