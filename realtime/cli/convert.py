"""evenlight convert"""

from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from realtime.cli.options import (
    Backend,
    CameraProfileFile,
    Curve,
    End,
    Layout,
    Mirror,
    Overrides,
    Overwrite,
    Preset,
    Rotate,
    Start,
    config_from_options,
)
from realtime.media.video_formats import CODECS, DEFAULT_SPEED, SPEEDS
from realtime.support.errors import ConfigError, EvenlightError, with_flags
from realtime.support.notices import log
from realtime.support.progress import progress_bar
from realtime.support.text import printable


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
    keep_date: Annotated[
        bool, typer.Option("--keep-date", help="Give each output its input's file date.")
    ] = False,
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
    start: Start = None,
    end: End = None,
    side_by_side: Annotated[bool, typer.Option("--side-by-side", help="Show before and after.")] = False,
    rotate: Rotate = None,
    mirror: Mirror = False,
    layout: Layout = None,
    look_ahead: Annotated[
        bool | None,
        typer.Option(
            "--look-ahead/--no-look-ahead",
            help="Use later frames too, as is usual for all but bags; or behave as if live.",
        ),
    ] = None,
    shots: Annotated[
        Path | None, _option("--shots", "FILE", "A list of shots from 'evenlight estimate --shots'.")
    ] = None,
    match: Annotated[
        Path | None, _option("--match", "FILE", "Give every shot the light of this picture or clip.")
    ] = None,
    keep_hdr: Annotated[bool, typer.Option("--keep-hdr", help="Keep HLG and PQ video as HDR.")] = False,
    curve: Curve = None,
    fps: Annotated[
        float | None, _option("--fps", "RATE", "The rate of numbered frames, or of a bare stream.")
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
    from realtime.apps.convert.grading import with_grading
    from realtime.apps.convert.job import Conversion, Job
    from realtime.apps.convert.options import encoder_options, rate_of, time_range
    from realtime.apps.convert.plan import plan
    from realtime.media.turning import orientation_for

    config = config_from_options(preset, overrides, backend, camera_profile, layout)
    inputs = inputs or ([] if config.source.input is None else [str(config.source.input)])
    output = output or str(config.outputs.record or "")
    if not inputs or not output:
        raise ConfigError(
            f"give {'-o OUT' if inputs else 'an input'}, as in: evenlight convert in.mp4 -o out.mp4"
        )
    encoder = encoder_options(codec, quality, lossless, speed)
    orientation = orientation_for(rotate or 0, mirror)
    span = time_range(start, end, rate := rate_of(inputs, fps, topic))
    conversion = Conversion(
        config,
        encoder,
        span,
        side_by_side,
        fps,
        topic,
        overwrite,
        keep_date,
        orientation,
        has_start=bool(start),
    )
    conversion = with_grading(
        conversion, rate, look_ahead=look_ahead, shots=shots, match=match, keep_hdr=keep_hdr, curve=curve
    )
    work = plan(inputs, output, formats or [], conversion, cluster)
    if isinstance(work, Job):
        from realtime.apps.convert.single import convert_one

        with progress_bar(work.target.name) as progress:
            convert_one(work, conversion, progress)
        if work.kind != "pipe":
            log.info("wrote %s", work.target)
    else:
        from realtime.apps.convert.archive import convert_archive
        from realtime.compiled.threads import usable_cores

        with progress_bar("converting", "files") as progress:
            outcomes = convert_archive(
                work, conversion, progress, jobs=jobs or usable_cores(), cluster=cluster
            )
        _report(outcomes, work.inputs.ignored)


def _report(outcomes: list[Any], ignored: Counter[str]) -> None:
    from realtime.apps.convert.inputs import named

    counts = Counter(outcome.status for outcome in outcomes)
    troubles = sorted(f"{each.status}: {with_flags(each.message)}" for each in outcomes if each.message)
    for line in troubles:
        print(printable(line))
    tally = ", ".join(
        f"{counts[status]} {status}" for status in ("converted", "skipped", "damaged", "failed")
    )
    print(tally + f"; {ignored.total()} other files ignored ({named(ignored)})" * bool(ignored), flush=True)
    if counts["skipped"]:
        log.info("skipped files have an output already; --overwrite converts them again")
    if troubles:
        raise EvenlightError(
            f"{len(troubles)} of {len(outcomes)} files failed or are damaged; see the report"
        )
