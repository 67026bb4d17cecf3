"""Lists a video's tags and boxes, so that the list for an output can be taken from that for its input."""

import re
from pathlib import Path

import av

from realtime.media.boxes import mapped
from realtime.media.video.ffmpeg import open_container
from realtime.media.video.movie_boxes import is_movie, movie_contents

# Tags that describe the old file's encoding, and would be false of the new one.
STALE_TAGS = re.compile(
    r"encoder|major_brand|minor_version|compatible_brands|vendor_id|rotate|alpha_mode"
    r"|(duration|bps|number_of_\w+|_statistics_\w+)(-\w+)?",
    re.IGNORECASE,
)
_EMPTY_TAGS = re.compile(r"handler_name|service_(name|provider)|software|.*-(eng|und)|stereo_mode")


def _tags(container: av.container.InputContainer) -> dict[str, str]:
    tags: dict[str, str] = {}
    for part in (*container.streams.video[:1], container):
        tags |= {key.lower(): text for key, text in part.metadata.items() if text not in ("", "und")}
    return {
        key: text
        for key, text in tags.items()
        if not (STALE_TAGS.fullmatch(key) or _EMPTY_TAGS.fullmatch(key))
    }


def video_contents(path: Path) -> dict[str, str]:
    """Each thing's name, with its text if it has one: a container may keep a tag under another name."""
    with mapped(path) as data:
        found = dict.fromkeys(movie_contents(data) if is_movie(data) else (), "")
    try:
        with open_container(f"file:{path}", container_options={"protocol_whitelist": "file"}) as container:
            found |= {f"the tag '{key}'": text for key, text in _tags(container).items()}
            found |= {"chapters": ""} if container.chapters() else {}
            found |= {"sound": ""} if container.streams.audio else {}
            found |= {"subtitles": ""} if container.streams.subtitles else {}
    except av.FFmpegError:
        pass
    return found
