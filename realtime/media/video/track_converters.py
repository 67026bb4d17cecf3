"""Re-encodes sound and subtitles for a container that cannot hold them as they are."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

import av

BITS_PER_CHANNEL_SECOND = 96_000
_LAYOUTS = ("mono", "stereo", "3.0", "quad", "5.0", "5.1", "6.1", "7.1")


class SoundConverter:
    """Keeps sync by timestamps: a gap becomes silence. With `from_zero`, so does a late start."""

    def __init__(
        self, source: av.AudioStream, output: av.container.OutputContainer, encoder: str, *, from_zero: bool
    ) -> None:
        self._decoder, self._from_zero = source.codec_context, from_zero
        rates = av.Codec(encoder, "w").audio_rates
        rate = self._decoder.rate if not rates or self._decoder.rate in rates else 48000
        channels = min(self._decoder.channels, len(_LAYOUTS))
        self.stream = output.add_stream(
            encoder,
            rate,
            layout=_LAYOUTS[channels - 1],
            bit_rate=BITS_PER_CHANNEL_SECOND * channels,
            time_base=Fraction(1, rate),
        )
        if encoder == "flac" and self._decoder.format.bits > 16:
            self.stream.codec_context.format = "s32"
        self._graph: av.filter.Graph | None = None
        self._kind: tuple = ()
        self.bad_packets = 0

    def __call__(self, packet: av.Packet | None) -> Iterator[av.Packet]:
        """None ends the track."""
        try:
            frames = self._decoder.decode(packet)
        except av.FFmpegError:
            frames, self.bad_packets = [], self.bad_packets + 1
        for frame in frames:
            kind = (frame.format.name, frame.layout.name, frame.rate)
            if kind != self._kind:  # broadcasts switch between stereo and surround
                yield from self._encoded(None)
                self._graph, self._kind, self._from_zero = self._resampler(frame), kind, False
            yield from self._encoded(frame)
        if packet is None:
            yield from self._encoded(None)
            yield from self.stream.encode(None)

    def _resampler(self, like: av.AudioFrame) -> av.filter.Graph:
        graph, wanted = av.filter.Graph(), self.stream.codec_context
        graph.threads = 1
        graph.link_nodes(
            graph.add_abuffer(
                sample_rate=like.rate,
                format=like.format.name,
                layout=like.layout.name,
                time_base=like.time_base or Fraction(1, like.rate),
            ),
            graph.add(
                "aresample", f"{wanted.rate}:async=1:min_hard_comp=0.02" + ":first_pts=0" * self._from_zero
            ),
            graph.add("aformat", f"sample_fmts={wanted.format.name}:channel_layouts={wanted.layout.name}"),
            graph.add("abuffersink"),
        ).configure()
        return graph

    def _encoded(self, frame: av.AudioFrame | None) -> Iterator[av.Packet]:
        if self._graph is not None:
            self._graph.push(frame)
            with suppress(BlockingIOError, EOFError):
                while True:
                    yield from self.stream.encode(self._graph.pull())


class SubtitleConverter:
    """Between text formats."""

    def __init__(self, source: av.stream.Stream, output: av.container.OutputContainer, encoder: str) -> None:
        self._decoder = source.codec_context
        self._decoder.open(strict=False)
        self.stream = output.add_stream(encoder, time_base=Fraction(1, 1000))
        self.stream.codec_context.subtitle_header = self._decoder.subtitle_header
        self.bad_packets = 0

    def __call__(self, packet: av.Packet | None) -> Iterator[av.Packet]:
        try:
            subtitle = packet and self._decoder.decode2(packet)
        except av.FFmpegError:
            subtitle, self.bad_packets = None, self.bad_packets + 1
        if (
            packet and subtitle and any(line.dialogue for line in subtitle)
        ):  # MP4 fills pauses with empty lines
            converted = self.stream.codec_context.encode_subtitle(subtitle)
            converted.time_base, converted.duration = packet.time_base, packet.duration
            converted.pts = converted.dts = packet.pts
            yield converted
