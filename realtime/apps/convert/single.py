"""Does one job. Each kind imports only what it needs, so that a still starts quickly."""

from realtime.apps.convert.corrector import Corrector
from realtime.apps.convert.damage_notes import forget_damage
from realtime.apps.convert.job import Conversion, Job
from realtime.media.stills.reader import read_still
from realtime.media.stills.writer import still_format, write_still
from realtime.support.atomic import refuse_existing
from realtime.support.progress import Progress, counter


def convert_one(job: Job, conversion: Conversion, progress: Progress | None = None) -> None:
    if job.kind in ("still", "video"):
        refuse_existing(job.target, overwrite=conversion.overwrite)
    if job.kind == "still":
        _convert_still(job, conversion)
        counter(progress, 1)()
    elif job.kind == "bag":
        _convert_bag(job, conversion, progress)
    else:
        from realtime.apps.convert.clips import convert_clip

        convert_clip(job, conversion, progress)
    if job.kind != "pipe":
        forget_damage(job.target)


def _convert_still(job: Job, conversion: Conversion) -> None:
    options = conversion.encoder
    kind = still_format(job.target, lossless=options.lossless)
    still = read_still(job.sources[0], keep_gamut=kind.metadata)
    corrector = Corrector(conversion)
    corrected = corrector(still)
    corrector.unchanged.give_notice(job.name)
    write_still(
        job.target,
        corrected.image,
        like=corrected,
        overwrite=conversion.overwrite,
        quality=options.quality,
        lossless=options.lossless,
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
        progress=progress,
    )
