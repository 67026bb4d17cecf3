"""Does one job. Each kind imports only what it needs, so that a still starts quickly."""

import os
from itertools import chain

from realtime.apps.convert.corrector import Corrector
from realtime.apps.convert.damage_notes import forget_damage
from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.losses import notice_losses
from realtime.media.frame import Frame
from realtime.media.stills.reader import read_still
from realtime.media.stills.sequence_reader import matching_files
from realtime.media.stills.writer import still_format, write_still
from realtime.support.atomic import explaining_failures, refuse_existing
from realtime.support.errors import DamagedInput, explaining_memory
from realtime.support.progress import Progress, counter


def convert_one(job: Job, conversion: Conversion, progress: Progress | None = None) -> None:
    if job.kind in ("still", "frame", "animation", "video"):
        refuse_existing(job.target, overwrite=conversion.overwrite)
    try:
        with explaining_memory(job.name):
            _convert(job, conversion, progress)
    except DamagedInput:
        _finish(job, conversion)
        raise
    _finish(job, conversion)
    if job.kind != "pipe":
        forget_damage(job.target)


def _convert(job: Job, conversion: Conversion, progress: Progress | None) -> None:
    if job.kind == "still":
        _convert_still(job, conversion)
        counter(progress, 1)()
    elif job.kind == "frame":
        from realtime.apps.convert.clips import convert_frame

        convert_frame(job, conversion)
        counter(progress, 1)()
    elif job.kind == "bag":
        _convert_bag(job, conversion, progress)
    else:
        from realtime.apps.convert.clips import convert_clip

        convert_clip(job, conversion, progress)


def _finish(job: Job, conversion: Conversion) -> None:
    notice_losses(job, conversion)
    if conversion.keep_date and job.sources and job.kind != "pipe":
        sources = job.sources
        for number, target in enumerate(matching_files(job.target) if job.kind == "frames" else [job.target]):
            status = sources[number if number < len(sources) else 0].stat()
            with explaining_failures(target):
                os.utime(target, ns=(status.st_atime_ns, status.st_mtime_ns))


def _convert_still(job: Job, conversion: Conversion) -> None:
    options = conversion.encoder
    kind = still_format(job.target, lossless=options.lossless)
    still: Frame = read_still(job.sources[0], keep_gamut=kind.metadata)
    corrector = Corrector(conversion, looks_ahead=False)
    (still,) = (each for each, _ in chain(corrector.add(still), corrector.finish()))  # the input's pixels go
    corrector.unchanged.give_notice(job.name)
    del corrector
    write_still(
        job.target,
        still.image,
        like=still,
        overwrite=conversion.overwrite,
        quality=options.quality,
        lossless=options.lossless,
        is_scratch=True,
    )


def _convert_bag(job: Job, conversion: Conversion, progress: Progress | None) -> None:
    from realtime.ros.bags.converting import convert_bag

    convert_bag(
        job.sources[0],
        job.target,
        conversion.config,
        topic=conversion.topic,
        overwrite=conversion.overwrite,
        quality=conversion.encoder.quality,
        lossless=conversion.encoder.lossless,
        looks_ahead=bool(conversion.look_ahead),
        progress=progress,
    )
