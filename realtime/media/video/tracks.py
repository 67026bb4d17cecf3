"""Carries the rest of a video file into the output: sound, subtitles, chapters, tags and covers."""

import io
import re
from fractions import Fraction

import av

from realtime.media.boxes import mapped
from realtime.media.clip import WHOLE
from realtime.media.video.contents import STALE_TAGS
from realtime.media.video.main_track import is_cover
from realtime.media.video.movie_boxes import projection_boxes
from realtime.media.video.reader import VideoFile
from realtime.media.video.track_converters import SoundConverter, SubtitleConverter
from realtime.media.video.unpacking import SPHERE, STEREO
from realtime.media.video_formats import Container
from realtime.support.notices import log

LEAD_IN_SECONDS = 0.06  # what a sound decoder needs before its first audible packet


class Tracks:
    """Decides at once what each stream's fate is, and gives a notice for any that is changed or left out."""

    def __init__(self, video: VideoFile, kind: Container, *, keeps_shape: bool = False) -> None:
        """`keeps_shape` is for a file whose picture is neither turned nor doubled."""
        self._video, self._kind = video, kind
        self.source, self.keeps_projection = video.path, False
        if keeps_shape and self.source and kind.muxer in ("mp4", "mov"):
            with mapped(self.source) as data:
                self.keeps_projection = any(projection_boxes(data))
        self.time_base: Fraction = video.stream.time_base
        self.steady_rate = (
            bool(video.stream.frames) and video.stream.average_rate == video.stream.guessed_rate
        )
        others = [stream for stream in video.container.streams if stream.index != video.stream.index]
        self._fates = {stream.index: fate for stream in others if (fate := self._fate(stream))}
        self._outputs: dict[int, av.stream.Stream] = {}
        self._converters: dict[int, SoundConverter | SubtitleConverter] = {}
        self._last_dts: dict[int, int] = {}
        self._waiting: list[av.Packet] | None = []  # what comes before the first frame

    @property
    def copied_tracks(self) -> set[int]:
        return set(self._fates)

    @property
    def damage(self) -> str:
        count = sum(converter.bad_packets for converter in self._converters.values())
        return f"{count} packets of sound or subtitles could not be decoded" if count else ""

    @property
    def has_vendor_tags(self) -> bool:
        """Such as a phone's model and location, which MP4 stores in a way that leaves no room for a cover."""
        container = self._video.container
        return any(key.startswith("com.") for key in container.metadata) and not any(
            map(is_cover, container.streams)
        )

    def _fate(self, stream: av.stream.Stream) -> str | None:
        codec, muxer = stream.codec_context, self._kind.muxer
        content = codec.codec.canonical_name if codec else stream.type
        what = f"{self._video.name}: track {stream.index} ({content})"
        if stream.type == "data" and self._is_rebuilt(stream):
            return None
        if is_cover(stream) and muxer == "matroska":
            return "attach"
        if self._can_copy(stream):
            if stream.type == "video" and not is_cover(stream):
                log.warning("%s is a further picture track; it is copied without correction", what)
            return "copy"
        if stream.type == "audio" and self._kind.audio and codec and codec.sample_rate:
            log.info("%s is re-encoded, since %s does not take it", what, muxer)
            return "convert"
        if stream.type == "subtitle" and self._kind.subtitles and codec and codec.codec.text_sub:
            return "convert"
        log.warning("%s cannot be carried into this %s file, and is left out", what, muxer)
        return None

    def _is_rebuilt(self, stream: av.stream.Stream) -> bool:
        return "timecode" in stream.metadata or (
            stream.name == "bin_data" and bool(self._video.container.chapters())
        )

    def _can_copy(self, stream: av.stream.Stream) -> bool:
        muxer, codec = self._kind.muxer, stream.codec_context
        same_kind = muxer in self._video.container.format.name.split(",") and muxer != "webm"
        if is_cover(stream):
            return muxer == "mp4"
        if stream.type == "audio" and codec and (muxer == "mp4" or not same_kind):  # MOV opens as MP4 too
            fits = bool(re.fullmatch(self._kind.plays_audio, codec.codec.canonical_name))
        elif stream.type == "data":
            fits = same_kind and stream.name is not None
        elif stream.type == "video":  # it cannot be cut between key frames
            fits = self._video.span == WHOLE and self._kind.audio is not None
        else:
            fits = same_kind or muxer == "matroska"
        return fits and _muxer_accepts(stream, muxer)

    def add_to(self, output: av.container.OutputContainer, picture: av.VideoStream) -> None:
        """Call once the video stream is there, before the header is written."""
        source = self._video.container
        output.metadata.update(self._fresh(source.metadata))
        output.set_chapters(self._chapters())
        picture.metadata.update(self._fresh(self._video.stream.metadata))
        picture.disposition = av.stream.Disposition.default
        for index, fate in self._fates.items():
            stream = source.streams[index]
            if fate != "attach" and stream.type != "attachment":
                added = (
                    output.add_stream_from_template(stream, True)
                    if fate == "copy"
                    else self._convert(stream, output)
                )
                added.metadata.update(self._fresh(stream.metadata))
                added.disposition = stream.disposition
                self._outputs[index] = added
        self._attach(output)
        self._output = output

    def _convert(self, stream: av.stream.Stream, output: av.container.OutputContainer) -> av.stream.Stream:
        kind = self._kind
        if stream.type == "audio":
            from_zero = kind.muxer == "avi" or self._video.span.start > 0
            self._converters[stream.index] = SoundConverter(
                stream, output, str(kind.audio), from_zero=from_zero
            )
        else:
            self._converters[stream.index] = SubtitleConverter(stream, output, str(kind.subtitles))
        return self._converters[stream.index].stream

    def _attach(self, output: av.container.OutputContainer) -> None:
        """Fonts, and covers, which Matroska stores as files. Its muxer wants them after every track."""
        for stream in self._video.container.streams.attachments:
            if stream.index in self._fates:
                output.add_stream_from_template(stream)
        for packet in self._waiting or ():
            if self._fates[packet.stream_index] == "attach":
                tags, kind = packet.stream.metadata, packet.stream.codec_context.name.replace("mjpeg", "jpeg")
                output.add_attachment(tags.get("filename", f"cover.{kind}"), f"image/{kind}", bytes(packet))

    def _fresh(self, tags: dict[str, str]) -> dict[str, str]:
        stale = {"timecode"} if self._video.span.start else set()
        return {
            key: text
            for key, text in tags.items()
            if not STALE_TAGS.fullmatch(key) and key.lower() not in stale
        }

    def _chapters(self) -> list[dict]:
        timeline, kept = self._video.timeline, []
        for chapter in self._video.container.chapters():
            start, end = (chapter[key] * chapter["time_base"] - timeline.origin for key in ("start", "end"))
            start, end = max(start, 0), min(end, timeline.end)
            if start < end or self._video.span == WHOLE:
                times = {
                    "start": round(start * 1000),
                    "end": round(end * 1000),
                    "time_base": Fraction(1, 1000),
                }
                kept.append({**chapter, **times})
        return kept

    def begin(self) -> None:
        """Call once the header is written."""
        waiting, self._waiting = self._waiting or [], None
        for packet in waiting:
            self.write(packet)

    def write(self, packet: av.Packet) -> None:
        index = packet.stream_index
        if self._waiting is not None:
            self._waiting.append(packet)
        elif index in self._outputs and not self._is_cut_off(packet):
            if packet.stream.type == "subtitle" and packet.pts is not None and packet.pts < 0:
                packet.duration, packet.pts, packet.dts = (packet.duration or 0) + packet.pts, 0, 0
            for each in self._converters[index](packet) if index in self._converters else [packet]:
                self._mux(each, index)

    def _is_cut_off(self, packet: av.Packet) -> bool:
        """Sound that an edit list hides, which only MP4 and MOV can go on hiding."""
        hidden = (
            packet.is_discard and packet.stream.type == "audio" and self._kind.muxer not in ("mp4", "mov")
        )
        return hidden and (packet.pts or 0) * packet.time_base < -LEAD_IN_SECONDS

    def _notice_lost_extras(self) -> None:
        lost = self._video.extras - ({STEREO, SPHERE} if self.keeps_projection else set())
        if self._kind.muxer in ("matroska", "webm") and "stereo_mode" in self._video.stream.metadata:
            lost.discard(STEREO)  # the muxer writes it again from that tag
        for extra in sorted(lost):
            log.warning("%s has %s, which the output does not keep", self._video.name, extra)

    def finish(self) -> None:
        self._notice_lost_extras()
        for index, converter in self._converters.items():
            for packet in converter(None):
                self._mux(packet, index)

    def _mux(self, packet: av.Packet, index: int) -> None:
        """Muxers refuse times that repeat or are absent, which real recordings have."""
        stream, last = self._outputs[index], self._last_dts.get(index)
        scale = packet.time_base / stream.time_base
        given = packet.dts if packet.dts is not None else packet.pts
        dts = round((given or 0) * scale)
        self._last_dts[index] = dts = dts if last is None else max(dts, last + (stream.type != "subtitle"))
        pts = dts if packet.pts is None else max(round(packet.pts * scale), dts)
        duration = round((packet.duration or 0) * scale)
        packet.stream, packet.time_base = stream, stream.time_base
        packet.pts, packet.dts, packet.duration = pts, dts, duration
        self._output.mux(packet)


def _muxer_accepts(stream: av.stream.Stream, muxer: str) -> bool:
    """Only writing a header tells for certain."""
    try:
        with av.open(io.BytesIO(), "w", muxer) as trial:
            if stream.type == "attachment":
                return muxer == "matroska"
            trial.add_stream_from_template(stream, True)
            trial.start_encoding()
    except (av.FFmpegError, ValueError):
        return False
    return True
