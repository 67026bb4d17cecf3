"""`realtime.convert`."""

import numbers
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from realtime.apps.convert.archive import convert_archive
from realtime.apps.convert.grading import with_grading
from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.options import check_number, encoder_options, rate_of, time_range
from realtime.apps.convert.plan import plan
from realtime.apps.convert.single import convert_one
from realtime.config.loading import ConfigSource, load_config, with_overrides
from realtime.media.turning import orientation_for
from realtime.media.video_formats import DEFAULT_SPEED
from realtime.methods.registry import is_built_in
from realtime.render.choice import BackendName
from realtime.support.errors import ConfigError, EvenlightError
from realtime.support.progress import Progress

AnyPath: TypeAlias = str | os.PathLike[str]


def convert(
    source: AnyPath | Sequence[AnyPath],
    target: AnyPath,
    config: ConfigSource = "balance",
    *,
    settings: Mapping[str, Any] | None = None,
    backend: BackendName = "auto",
    camera_profile: AnyPath | None = None,
    overwrite: bool = False,
    format: str | Sequence[str] = (),
    codec: str | None = None,
    quality: int | None = None,
    lossless: bool = False,
    speed: str = DEFAULT_SPEED,
    start: float | str | None = None,
    end: float | str | None = None,
    side_by_side: bool = False,
    fps: float | None = None,
    topic: str | None = None,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Progress | None = None,
    keep_date: bool = False,
    rotate: int = 0,
    mirror: bool = False,
    layout: str | None = None,
    look_ahead: bool | None = None,
    shots: AnyPath | None = None,
    match: AnyPath | None = None,
    keep_hdr: bool = False,
    curve: str | None = None,
) -> list[Path]:
    """Correct videos, pictures, bags or folders as `evenlight convert` does, and return the outputs' paths.

    `progress(done, total)` counts frames, or the files of an archive; `total` may be None. An archive is
    converted in this process, unless `jobs` or `cluster` asks for others. It carries on past bad files,
    and then raises `EvenlightError` with a line for each. It looks ahead in all but bags, unless
    `look_ahead` says otherwise.
    """
    sources: list[Any] = list(source) if isinstance(source, list | tuple) else [source]
    if not sources or not all(
        isinstance(each, str | os.PathLike) and each != "" for each in (*sources, target)
    ):
        raise ConfigError("`source` must be a path or a list of paths, and `target` a path")
    check_number("fps", fps, 0.001, 1000)
    check_number("jobs", jobs, 1, 4096, numbers.Integral)
    loaded = load_config(config, settings, backend=backend, camera_profile=camera_profile)
    loaded = with_overrides(loaded, {"layout": layout}) if layout else loaded
    if (jobs or cluster) and not all(is_built_in(stage.method) for stage in loaded.stages):
        raise ConfigError("other processes do not know a registered method; leave out `jobs` and `cluster`")
    encoder = encoder_options(codec, quality, lossless, speed)
    conversion = Conversion(
        loaded,
        encoder,
        time_range(start, end, rate := rate_of(sources, fps, topic)),
        side_by_side,
        fps,
        topic,
        overwrite,
        keep_date,
        orientation_for(rotate, mirror),
        has_start=start is not None,
    )
    conversion = with_grading(
        conversion, rate, look_ahead=look_ahead, shots=shots, match=match, keep_hdr=keep_hdr, curve=curve
    )
    formats = [format] if isinstance(format, str) else format
    work = plan([str(os.fspath(each)) for each in sources], os.fspath(target), formats, conversion, cluster)
    if isinstance(work, Job):
        convert_one(work, conversion, progress)
        return [] if work.kind == "pipe" else [work.target]
    outcomes = convert_archive(work, conversion, progress, jobs=jobs, cluster=cluster)
    if troubles := sorted(each.message for each in outcomes if each.message):
        raise EvenlightError(
            "\n".join([f"{len(troubles)} of {len(outcomes)} files failed or are damaged:", *troubles])
        )
    return [job.target for job in work.jobs]
