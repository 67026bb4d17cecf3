"""Names whatever an input holds and its output does not, by listing both files."""

from pathlib import Path

from realtime.apps.convert.job import Conversion, Job
from realtime.media.boxes import mapped
from realtime.media.clip import WHOLE
from realtime.media.kinds import is_still
from realtime.media.stills.contents import picture_contents
from realtime.media.stills.sequence_reader import numbered
from realtime.ros.bag_names import is_bag
from realtime.support.notices import log

_TRACKS = {"sound", "subtitles", "stereo 3D metadata", "360-degree metadata"}  # each has its own notice
_OF_THE_WHOLE = {"chapters", "the tag 'timecode'"}  # a time range may rightly leave these behind


def _contents(path: Path) -> dict[str, str]:
    if not path.is_file() or is_bag(path):
        return {}
    if is_still(path):
        with mapped(path) as data:
            return dict.fromkeys(picture_contents(data), "")
    from realtime.media.video.contents import video_contents

    return video_contents(path)


def notice_losses(job: Job, conversion: Conversion) -> None:
    """Of numbered pictures, the first stands for all. A pipe cannot be read back; it keeps tags."""
    if not job.sources or job.kind == "frame":
        return
    source, target = job.sources[0], numbered(job.target, 1) if job.kind == "frames" else job.target
    before, after = _contents(source), {} if job.kind == "pipe" else _contents(target)
    texts = {text.casefold() for text in after.values() if text}
    lost = {name for name, text in before.items() if name not in after and text.casefold() not in texts}
    if job.kind in ("video", "pipe"):
        is_kept = ("the tag ", "chapters") if job.kind == "pipe" and not is_still(source) else ()
        lost = {name for name in lost - _TRACKS if not name.startswith(is_kept)}
    lost -= _OF_THE_WHOLE if conversion.span != WHOLE else set()
    if lost:
        where = "the pipe" if job.kind == "pipe" else job.target.name
        log.warning("%s has what %s does not keep: %s", source, where, ", ".join(sorted(lost)))
