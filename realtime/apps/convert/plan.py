"""Turns the arguments into jobs, refusing whatever is wrong before any work starts."""

import os
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from realtime.apps.convert.inputs import Inputs, find_inputs
from realtime.apps.convert.job import Conversion, Job
from realtime.apps.convert.options import check_number
from realtime.media.clip import WHOLE
from realtime.media.kinds import RAW_SUFFIXES, is_still, is_video
from realtime.media.stills.animation import ANIMATED
from realtime.media.stills.decoders import has_pages
from realtime.media.stills.sequence_reader import is_pattern, matching_files
from realtime.media.stills.writer import STILL_FORMATS, still_format
from realtime.media.turning import UNTURNED
from realtime.media.video_formats import CONTAINERS, video_format
from realtime.ros.bag_names import is_bag
from realtime.support.atomic import refuse_address
from realtime.support.errors import ConfigError, nearest_choice
from realtime.support.ordering import natural_order

PIPE = "-"
_STDIN = 0  # its file descriptor, which the shell may have opened on a file
_SUFFIXES = (*CONTAINERS, *STILL_FORMATS)


@dataclass(frozen=True)
class Archive:
    jobs: list[Job]
    inputs: Inputs


def plan(
    arguments: Sequence[str], output: str, formats: Sequence[str], conversion: Conversion, cluster: str | None
) -> Job | Archive:
    """One job if the output is a file, a pattern or a pipe; an archive if it is a folder."""
    suffixes = [_suffix(name) for name in formats]
    if PIPE in arguments and (len(arguments) > 1 or sys.stdin.isatty()):
        raise ConfigError("'-' reads one video from a pipe; give it alone, after 'ffmpeg ... - |'")
    if output == PIPE and sys.stdout.isatty():
        raise ConfigError(
            "'-' as `target` writes a video to standard output; pipe it to a program such as ffmpeg"
        )
    refuse_address(Path(output))
    inputs = Inputs() if PIPE in arguments else find_inputs(arguments, Path(output))
    work = _work(inputs, output, suffixes, conversion)
    check_number("fps", conversion.fps, 0.001, 1000)
    _check(work.jobs if isinstance(work, Archive) else [work], conversion)
    if isinstance(work, Job) and work.kind == "still" and conversion.span != WHOLE:
        raise ConfigError("a single picture has no time range; leave out `start` and `end`")
    if isinstance(work, Job) and cluster:
        raise ConfigError("`cluster` shares out the files of an archive; give a folder as `target`")
    if conversion.shots and not (isinstance(work, Job) and work.kind not in ("still", "bag")):
        raise ConfigError("`shots` lists the shots of one clip; give one, and a video or frames as `target`")
    if conversion.keep_hdr and isinstance(work, Job) and work.kind not in ("video", "pipe"):
        raise ConfigError("`keep_hdr` needs a video as `target`; pictures are written as SDR")
    return work


def _work(inputs: Inputs, output: str, suffixes: Sequence[str], conversion: Conversion) -> Job | Archive:
    sources, target = tuple(inputs.files), Path(output)
    if output == PIPE:
        return _clip_job(sources, Path("output" + (suffixes[-1] if suffixes else ".mkv")), "pipe", conversion)
    if len(sources) == 1 and not inputs.many and _is_bag_to_bag(sources[0], target, output):
        return Job(sources, target, "bag")
    if _is_folder(output, inputs):
        if not sources and not inputs.many:
            raise ConfigError(f"{output} is a folder; a pipe has no name, so give a file such as out.mkv")
        return Archive(_mirrored(inputs, target, suffixes, conversion), inputs)
    if suffixes and target.suffix.lower() not in suffixes:
        raise ConfigError(f"`format` is for folders and pipes; the name {output} already sets the format")
    return _file_job(sources, inputs.many, target, conversion)


def _suffix(name: str) -> str:
    suffix = "." + name.lower().lstrip(".")
    if suffix not in _SUFFIXES:
        raise ConfigError(
            f"`format` cannot be '{name}'; {nearest_choice(name, (each[1:] for each in _SUFFIXES))}"
        )
    return suffix


def _is_bag_to_bag(source: Path, target: Path, output: str) -> bool:
    if not is_bag(source) or output.endswith(("/", os.sep)) or (target.is_dir() and not is_bag(target)):
        return False
    from realtime.ros.bag_targets import is_bag_output

    return is_bag_output(source, target)


def _is_folder(output: str, inputs: Inputs) -> bool:
    target = Path(output)
    if target.is_dir() or output.endswith(("/", os.sep)):
        return True
    return not target.suffix or (inputs.many and target.suffix.lower() not in _SUFFIXES)


def _file_job(sources: tuple[Path, ...], many: bool, target: Path, conversion: Conversion) -> Job:
    suffix = target.suffix.lower()
    if suffix not in _SUFFIXES:
        raise ConfigError(f"cannot write {target}; {nearest_choice(suffix, _SUFFIXES)}")
    if suffix in CONTAINERS:
        return _clip_job(sources, target, "video", conversion)
    if len(sources) == 1 and _is_one_picture(sources[0]) and not (many and is_pattern(target)):
        return Job(sources, target, "still")
    if not is_pattern(target) and _asks_for_an_animation(sources, suffix):
        return _clip_job(sources, target, "animation", conversion)
    if not is_pattern(target) and conversion.has_start and len(sources) <= 1:
        still_format(target, lossless=conversion.encoder.lossless)
        return Job(sources, target, "frame")
    if not is_pattern(target):
        cause = (
            "there are several"
            if len(sources) != 1
            else f"{sources[0]} has several frames"
            if is_still(sources[0]) or is_video(sources[0]) or is_bag(sources[0])
            else f"{sources[0]} is no picture of a known format"
        )
        raise ConfigError(
            f"{target} holds one picture, and {cause}; "
            f"give a folder, a video, or a numbered name such as frames/%04d{suffix}"
            + ("; `start` picks one frame" if len(sources) == 1 and is_video(sources[0]) else "")
        )
    return _clip_job(sources, target, "frames", conversion)


def _asks_for_an_animation(sources: tuple[Path, ...], suffix: str) -> bool:
    """Whoever names a PNG expects one picture, unless the source is an animated PNG."""
    own = sources[0].suffix.lower() if len(sources) == 1 else ""
    return suffix == ".gif" or (own in ANIMATED and suffix in (".webp", own))


def _is_one_picture(path: Path) -> bool:
    return is_still(path) and not has_pages(path)


def _clip_job(sources: tuple[Path, ...], target: Path, kind: str, conversion: Conversion) -> Job:
    if len(sources) > 1 and not all(map(is_still, sources)):
        raise ConfigError("only pictures can be joined into one output; give a folder as `target`")
    if len({source.parent for source in sources}) > 1 and kind != "frames":
        raise ConfigError("the pictures of one video must be in one folder; give a folder as `target`")
    if kind == "animation":
        still_format(target, lossless=conversion.encoder.lossless)
    elif kind != "frames":
        video_format(target, conversion.encoder)
    return Job(tuple(sorted(sources, key=natural_order)), target, kind)


def _mirrored(inputs: Inputs, folder: Path, suffixes: Sequence[str], conversion: Conversion) -> list[Job]:
    """Where a new suffix would make two names one, the old suffix stays in front of it."""
    if folder.exists() and not folder.is_dir():
        raise ConfigError(f"{folder} is a file; give a folder for the results")
    kinds = {source: _kind_and_suffix(source, suffixes, conversion) for source in inputs.files}
    wanted = {source: folder / place.with_suffix(kinds[source][1]) for source, place in inputs.files.items()}
    uses = Counter(str(target).casefold() for target in wanted.values())
    if suffixes and not any(suffix in suffixes for _, suffix in kinds.values()):
        raise ConfigError(
            f"no input can become {suffixes[0]}; for the frames of a video, make `target` FOLDER/%04d.png"
        )
    jobs = []
    for source, target in wanted.items():
        if uses[str(target).casefold()] > 1 and target.suffix != source.suffix:
            target = target.with_name(source.name + target.suffix)
        jobs.append(Job((source,), target, kinds[source][0]))
    for target, count in Counter(job.target for job in jobs).items():
        if count > 1:
            raise ConfigError(
                f"{count} inputs would be written to {target}; give the folder that holds them all"
            )
    return jobs


def _kind_and_suffix(source: Path, suffixes: Sequence[str], conversion: Conversion) -> tuple[str, str]:
    """A file keeps its format unless `format` names another, or it cannot be written as asked."""
    own = source.suffix.lower()
    if is_bag(source) and not CONTAINERS.keys() & suffixes:
        return "bag", "" if own in (".active", ".zstd") else source.suffix
    if _is_one_picture(source):
        usable = own in STILL_FORMATS.keys() - {".gif"} and (
            STILL_FORMATS[own].lossless or not conversion.encoder.lossless
        )
        usual = source.suffix if usable else ".tiff" if own in RAW_SUFFIXES else ".png"
        return "still", next((each for each in reversed(suffixes) if each in STILL_FORMATS), usual)
    asked = next(
        (each for each in reversed(suffixes) if each in CONTAINERS or each in ANIMATED), source.suffix
    )
    can_animate = asked.lower() in ANIMATED and (
        STILL_FORMATS[asked.lower()].lossless or not conversion.encoder.lossless
    )
    if is_still(source) and own in ANIMATED and can_animate and not conversion.encoder.codec:
        return "animation", asked
    try:
        video_format(source, conversion.encoder)
        usual = source.suffix
    except ConfigError:
        usual = ".mkv"
    return "video", next((each for each in reversed(suffixes) if each in CONTAINERS), usual)


def _check(jobs: Sequence[Job], conversion: Conversion) -> None:
    """No option may go unused, and no output may be an input, under any name or link."""
    sources = [source for job in jobs for source in job.sources]
    if conversion.fps and sources and not any(map(_takes_a_rate, sources)):
        raise ConfigError(
            "`fps` is the rate of numbered frames or a bare stream; a video keeps its own timestamps"
        )
    if conversion.topic and not any(map(is_bag, sources)):
        raise ConfigError("`topic` applies only to bags; leave it out")
    settings = (value for stage in conversion.config.stages for _, value in stage.settings)
    named_in_settings = [value for value in (*settings, *conversion.other_inputs) if isinstance(value, Path)]
    inputs = set(map(_identity, sources)) or {_identity(_STDIN)}
    inputs = (inputs | set(map(_identity, named_in_settings))) - {None}
    for job in jobs:
        if job.kind == "bag" and (
            conversion.side_by_side
            or conversion.orientation != UNTURNED
            or conversion.span != WHOLE
            or conversion.encoder.codec
            or conversion.curve
        ):
            raise ConfigError(
                "`codec`, `curve`, `start`, `end`, `rotate`, `mirror` and `side_by_side` "
                "apply to a bag only when it becomes a video"
            )
        for target in matching_files(job.target) if job.kind == "frames" else [job.target]:
            if job.kind != "pipe" and _identity(target) in inputs:
                raise ConfigError(f"{target} is an input, which is never replaced; choose another output")


def _takes_a_rate(source: Path) -> bool:
    if is_still(source) or not source.is_file() or is_bag(source):
        return is_still(source)
    from realtime.media.video.reader import is_bare_stream

    return is_bare_stream(source)


def _identity(file: Path | int) -> tuple[int, int] | None:
    try:
        status = os.stat(file)  # noqa: PTH116
    except OSError:
        return None
    return status.st_dev, status.st_ino
