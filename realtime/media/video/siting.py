"""Where a video's chroma samples lie. Corrections leave them there, so the tag is passed on."""

import io
import re
from contextlib import suppress

import av

_PLACES = {(1, 2): "left", (2, 2): "center", (1, 1): "topleft"}  # by Matroska's ChromaSitingHorz and Vert


def chroma_siting(stream: av.VideoStream) -> str | None:
    """PyAV does not show it, but a Matroska header made from the stream does."""
    header = io.BytesIO()
    with (
        suppress(av.FFmpegError, ValueError),
        av.open(header, "w", "matroska", container_options={"allow_raw_vfw": "1"}) as trial,
    ):
        trial.add_stream_from_template(stream, True)
        trial.start_encoding()
    found = re.search(rb"\x55\xb7\x81(.)\x55\xb8\x81(.)", header.getvalue(), re.DOTALL)
    return _PLACES.get((ord(found[1]), ord(found[2]))) if found else None
