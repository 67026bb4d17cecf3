"""evenlight convert"""

import math
import re
from typing import Annotated, Any

import typer

from realtime.cli.options import Backend, CameraProfileFile, Overrides, Overwrite, Preset, config_from_options
from realtime.media.video_formats import CODECS, DEFAULT_SPEED, SPEEDS, EncoderOptions, named_codec
from realtime.support.errors import ConfigError, nearest_choice
from realtime.support.notices import log


def _option(name: str, metavar: str, text: str, **limits: Any) -> Any:
    return typer.Option(name, metavar=metavar, help=text, **limits)


def convert(
    inputs: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="INPUT...",
            help="Videos, pictures, bags, folders, globs, numbered frames (f%04d.png), or - for a pipe.",
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option(
            "--output", "-o", metavar="OUT", help="A file, a folder, numbered frames, or - for a pipe."
        ),
    ] = None,
    preset: Preset = "balance",
    overrides: Overrides = None,
    backend: Backend = "auto",
    camera_profile: CameraProfileFile = None,
    overwrite: Overwrite = False,
    formats: Annotated[
        list[str] | None,
        _option(
            "--format", "SUFFIX", "The format in a folder or a pipe, such as mp4 or jpg. May be repeated."
        ),
    ] = None,
    codec: Annotated[str | None, _option("--codec", "NAME", f"One of {', '.join(CODECS)}.")] = None,
    quality: Annotated[
        int | None,
        _option(
            "--quality",
            "0..100",
            "Higher is better: 80 for video (H.264 CRF 18), 95 for pictures.",
            min=0,
            max=100,
        ),
    ] = None,
    lossless: Annotated[bool, typer.Option("--lossless", help="Compress without loss.")] = False,
    speed: Annotated[
        str, _option("--speed", "NAME", f"The encoder's pace: {', '.join(SPEEDS)}.")
    ] = DEFAULT_SPEED,
    start: Annotated[str | None, _option("--start", "TIME", "Where to begin: seconds, or H:MM:SS.s.")] = None,
    end: Annotated[str | None, _option("--end", "TIME", "Where to stop.")] = None,
    side_by_side: Annotated[bool, typer.Option("--side-by-side", help="Show before and after.")] = False,
    fps: Annotated[
        float | None, _option("--fps", "RATE", "The rate of numbered frames; 30 if not given.")
    ] = None,
    topic: Annotated[
        str | None, _option("--topic", "NAME", "The image topic of a bag; a glob is allowed.")
    ] = None,
    jobs: Annotated[
        int | None, _option("--jobs", "N", "Files at a time; one for each core if not given.", min=1)
    ] = None,
    cluster: Annotated[
        str | None, _option("--cluster", "ADDRESS", "A Dask scheduler, or 'local' to start one.")
    ] = None,
) -> None:
    """Correct videos, pictures, bags or whole folders, and save the results."""
    from realtime.apps.convert.job import Conversion, Job
    from realtime.apps.convert.plan import plan
    from realtime.media.clip import TimeRange

    config = config_from_options(preset, overrides, backend, camera_profile)
    inputs = inputs or ([] if config.source.input is None else [str(config.source.input)])
    output = output or str(config.outputs.record or "")
    if not inputs or not output:
        raise ConfigError(
            f"give {'-o OUT' if inputs else 'an input'}, as in: evenlight convert in.mp4 -o out.mp4"
        )
    span = TimeRange(_seconds("--start", start, 0.0), _seconds("--end", end, math.inf))
    if span.end <= span.start:
        raise ConfigError("--end must be later than --start")
    if fps is not None and not 0.001 <= fps <= 1000:
        raise ConfigError(f"--fps cannot be {fps:g}; give a rate from 0.001 to 1000")
    encoder = _encoder_options(codec, quality, lossless, speed.lower())
    conversion = Conversion(config, encoder, span, side_by_side, fps, topic, overwrite)
    work = plan(inputs, output, formats or [], conversion)
    if not isinstance(work, Job):
        from realtime.apps.convert.archive import convert_archive

        convert_archive(work, conversion, jobs=jobs, cluster=cluster)
    elif work.kind == "still" and (start or end):
        raise ConfigError("a single picture has no time range; leave out --start and --end")
    elif cluster:
        raise ConfigError("--cluster shares out the files of an archive; give a folder after -o")
    else:
        from realtime.apps.convert.single import convert_one
        from realtime.apps.progress import progress

        convert_one(work, conversion, progress)
        if work.kind != "pipe":
            log.info("wrote %s", work.target)


def _seconds(flag: str, text: str | None, default: float) -> float:
    if text is None:
        return default
    if not re.fullmatch(r"(\d{1,6}:){0,2}(\d{1,9}([.,]\d*)?|[.,]\d+)", text):
        raise ConfigError(
            f"{flag} cannot be '{text}'; write seconds such as 12.5, or a time such as 1:02:03.5"
        )
    return sum(
        float(part) * 60**place for place, part in enumerate(reversed(text.replace(",", ".").split(":")))
    )


def _encoder_options(codec: str | None, quality: int | None, lossless: bool, speed: str) -> EncoderOptions:
    if speed not in SPEEDS:
        raise ConfigError(f"--speed cannot be '{speed}'; {nearest_choice(speed, SPEEDS)}")
    if lossless and quality is not None:
        raise ConfigError("--quality has no meaning with --lossless; give one or the other")
    return EncoderOptions(codec and named_codec(codec).name, quality, lossless, speed)
