"""Converts anything with frames into a video, a pipe or numbered pictures."""

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from itertools import chain
from typing import Any

from realtime.apps.convert.corrector import Corrector
from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.overlap import run_overlapped
from realtime.apps.sources import open_clip
from realtime.color.video_tags import HLG, PQ
from realtime.media.clip import WHOLE, Clip, TimeRange
from realtime.media.frame import Frame
from realtime.media.kinds import is_still
from realtime.media.stills.animation import write_animation
from realtime.media.stills.sequence_reader import PictureSequence
from realtime.media.stills.sequence_writer import FrameWriter
from realtime.media.stills.writer import write_still
from realtime.media.turning import UNTURNED
from realtime.media.video.reader import VideoFile
from realtime.media.video.tracks import Tracks
from realtime.media.video.writer import VideoWriter, write_video
from realtime.media.video_formats import video_format
from realtime.ros.bag_names import is_bag
from realtime.support.errors import ConfigError, DamagedInput, EvenlightError
from realtime.support.progress import Progress, counter


def convert_clip(job: Job, conversion: Conversion, progress: Progress | None) -> None:
    with _open_source(job, conversion) as clip:
        conversion = _for_hdr(job, conversion, clip)
        items, tracks = _items(clip, job, conversion)
        with _open_sink(job, conversion, clip, tracks) as sink:
            corrector = Corrector(conversion, looks_ahead=_looks_ahead(job, conversion))
            advance = counter(progress, _expected_frames(clip, conversion.span))
            _pump(items, corrector, sink.write, advance, overlap=conversion.encoder.threads != 1)
            if not corrector.frames and conversion.span != WHOLE and not clip.damage:
                raise ConfigError(f"{job.name} has no frames in that time range; check `start` and `end`")
            if not corrector.frames:
                raise EvenlightError(f"cannot read {job.name}: no frame of it can be decoded")
        damage = ", and ".join(filter(None, [clip.damage, tracks.damage if tracks else ""]))
    corrector.unchanged.give_notice(job.name)
    if isinstance(sink, FrameWriter):
        sink.notice_older_files()
    if damage:
        saved = "were written" if job.kind == "pipe" else f"are saved in {job.target}"
        raise DamagedInput(f"{job.name} is damaged: {damage}; {corrector.frames} frames {saved}")


def _open_source(job: Job, conversion: Conversion) -> AbstractContextManager[Clip]:
    source = job.sources[0] if job.sources else None
    if source and is_bag(source):
        return open_clip(source, topic=conversion.topic)
    if source and is_still(source):
        return nullcontext(PictureSequence(job.sources, conversion.fps))
    to_video = job.kind in ("video", "pipe")
    return VideoFile(
        source,
        span=conversion.span,
        threads=conversion.encoder.threads,
        fps=conversion.fps,
        keeps_planes=to_video and not (conversion.side_by_side or conversion.config.bits or conversion.curve),
        keeps_hdr=to_video and conversion.keep_hdr,
    )


def _looks_ahead(job: Job, conversion: Conversion) -> bool:
    """A bag stands in for a live robot."""
    return not any(map(is_bag, job.sources)) if conversion.look_ahead is None else conversion.look_ahead


def _for_hdr(job: Job, conversion: Conversion, clip: Clip) -> Conversion:
    """Few players take H.264 in 10 bits, so HDR goes into HEVC unless another codec is named."""
    is_hdr = (
        conversion.keep_hdr
        and isinstance(clip, VideoFile)
        and clip.stream.codec_context.color_trc in (PQ, HLG)
    )
    if not is_hdr or conversion.encoder.codec or job.kind not in ("video", "pipe"):
        return conversion
    container, usual = video_format(job.target, conversion.encoder)
    codec = "hevc" if usual.name == "h264" else "ffv1" if container.muxer == "avi" else None
    return replace(conversion, encoder=replace(conversion.encoder, codec=codec))


def convert_frame(job: Job, conversion: Conversion) -> None:
    """The first frame of the time range, as a picture."""
    with _open_source(job, conversion) as clip:
        frames = clip.frames() if isinstance(clip, VideoFile) else _within(clip.frames(), conversion.span)
        corrector = Corrector(conversion, looks_ahead=_looks_ahead(job, conversion))
        ready = chain.from_iterable(
            corrector.add(each) if each else corrector.finish() for each in chain(frames, [None])
        )
        frame, _ = next(ready, (None, None))
    if frame is None:
        raise ConfigError(f"{job.name} has no frames in that time range; check `start` and `end`")
    options = conversion.encoder
    write_still(
        job.target,
        frame.image,
        like=frame,
        overwrite=conversion.overwrite,
        quality=options.quality,
        lossless=options.lossless,
    )


def _items(clip: Clip, job: Job, conversion: Conversion) -> tuple[Iterator, Tracks | None]:
    """The frames in the time range, and from video to video the packets of other tracks between them."""
    if not isinstance(clip, VideoFile):
        return _within(clip.frames(), conversion.span), None
    if job.kind in ("frames", "animation"):
        return clip.frames(), None
    container, codec = video_format(job.target, conversion.encoder)
    keeps_shape = job.kind == "video" and conversion.orientation == UNTURNED and not conversion.side_by_side
    tracks = Tracks(clip, container, keeps_shape=keeps_shape)
    return clip.read(
        tracks.copied_tracks, keep_fields=codec.fields and conversion.orientation == UNTURNED
    ), tracks


def _within(frames: Iterator[Frame], span: TimeRange) -> Iterator[Frame]:
    for frame in frames:
        if span.locate(frame.timestamp) > 0:
            return
        if span.locate(frame.timestamp) == 0:
            yield replace(frame, timestamp=max(frame.timestamp - span.start, 0.0))


def _open_sink(job: Job, conversion: Conversion, clip: Clip, tracks: Tracks | None) -> AbstractContextManager:
    options, overwrite = conversion.encoder, conversion.overwrite
    if job.kind == "frames":
        return nullcontext(FrameWriter(job.target, overwrite=overwrite, options=options))
    if job.kind == "animation":
        return write_animation(job.target, rate=clip.rate, overwrite=overwrite, options=options)
    if job.kind == "pipe":
        return closing(VideoWriter(job.target, rate=clip.rate, options=options, piped=True, tracks=tracks))
    return write_video(job.target, rate=clip.rate, overwrite=overwrite, options=options, tracks=tracks)


def _expected_frames(clip: Clip, span: TimeRange) -> int | None:
    if clip.frame_count is None:
        return None
    return round(max(min(clip.frame_count, span.end * clip.rate) - span.start * clip.rate, 0))


def _pump(
    items: Iterator, corrector: Corrector, write: Callable, advance: Callable, *, overlap: bool
) -> None:
    waiting: deque[Any] = deque()  # packets, and a None in the place of each frame that is not yet ready

    def released(ready: Iterator[tuple[Frame, Any]]) -> Iterator:
        for frame in chain([None], (each[0] for each in ready)):
            if frame is not None:
                waiting[0] = frame
                advance()
            while waiting and waiting[0] is not None:
                yield waiting.popleft()

    def process(item: Any) -> Iterator:
        waiting.append(None if isinstance(item, Frame) else item)
        return released(corrector.add(item) if isinstance(item, Frame) else iter(()))

    def processed(given: Iterator) -> Iterator:
        for item in given:
            yield from process(item)
        yield from released(corrector.finish())

    if overlap:
        run_overlapped(
            items,
            processed,
            write,
            is_first_frame=lambda item: isinstance(item, Frame),
            reads_early=corrector.looks_ahead,
        )
    else:
        for each in processed(items):
            write(each)
