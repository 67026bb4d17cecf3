"""Converts anything with frames into a video, a pipe or numbered pictures."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import replace
from typing import Any

from realtime.apps.convert.corrector import Corrector
from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.overlap import run_overlapped
from realtime.apps.sources import open_clip
from realtime.media.clip import WHOLE, Clip, TimeRange
from realtime.media.frame import Frame
from realtime.media.kinds import is_still
from realtime.media.stills.animation import write_animation
from realtime.media.stills.sequence_reader import PictureSequence
from realtime.media.stills.sequence_writer import FrameWriter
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
        items, tracks = _items(clip, job, conversion)
        with _open_sink(job, conversion, clip, tracks) as sink:
            corrector = Corrector(conversion)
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
    to_video = job.kind in ("video", "pipe") and not (conversion.side_by_side or conversion.config.bits)
    threads = conversion.encoder.threads
    return VideoFile(source, span=conversion.span, threads=threads, fps=conversion.fps, keeps_planes=to_video)


def _items(clip: Clip, job: Job, conversion: Conversion) -> tuple[Iterator, Tracks | None]:
    """The frames in the time range, and from video to video the packets of other tracks between them."""
    if not isinstance(clip, VideoFile):
        return _within(clip.frames(), conversion.span), None
    if job.kind in ("frames", "animation"):
        return clip.frames(), None
    container, codec = video_format(job.target, conversion.encoder)
    tracks = Tracks(clip, container)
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
    def process(item: Any) -> Any:
        if not isinstance(item, Frame):
            return item
        advance()
        return corrector(item)

    # The first frame goes through alone: the header is copied from streams that reading may change.
    for item in items:
        write(process(item))
        if overlap and corrector.frames:
            run_overlapped(items, process, write)
