"""Tells pictures from videos: by how a file begins where that is clear, and else by its suffix."""

import re
from pathlib import Path

from realtime.media.video_formats import CONTAINERS

HEIF_SUFFIXES = {".heic", ".heif", ".hif"}
RAW_SUFFIXES = {".dng", ".cr2", ".cr3", ".nef", ".nrw", ".arw", ".raf", ".orf", ".rw2", ".pef", ".srw"}
STILL_SUFFIXES = {
    *(".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".mpo", ".tif", ".tiff", ".webp", ".avif", ".bmp", ".gif"),
    *(".tga", ".ppm", ".pgm", ".pnm", ".jp2", ".jxl", ".exr", ".hdr", ".qoi", *HEIF_SUFFIXES, *RAW_SUFFIXES),
}
_JPEG_STREAMS = {".mjpg", ".mjpeg"}
VIDEO_SUFFIXES = {
    *(
        ".mpg",
        ".mpeg",
        ".mts",
        ".m2ts",
        ".m2t",
        ".m2v",
        ".mod",
        ".tod",
        ".vob",
        ".dv",
        ".mxf",
        ".flv",
        ".wmv",
    ),
    *(".asf", ".ogv", ".3gp", ".3g2", ".qt", ".h264", ".264", ".h265", ".265", ".hevc", ".ivf"),
    *CONTAINERS,
    *_JPEG_STREAMS,
}
# They begin as pictures or videos do, and are sound, or a camera's previews of its other files.
_OTHER_SUFFIXES = {".m4a", ".m4b", ".m4r", ".mka", ".wma", ".weba", ".thm", ".lrv", ".sub"}
_PICTURE = re.compile(
    rb"\xff\xd8\xff|\x89PNG\r\n|GIF8[79]a|II[*+]\0|MM\0[*+]|RIFF....WEBP|v/1\x01|\0\0\0\x0c(?:JXL |jP  )"
    rb"|....ftyp(?:hei[cxms]|hev[cx]|m[is]f1|avi[fs])",
    re.DOTALL,
)
_VIDEO = re.compile(
    rb"....(?:ftyp(?!M4[AB]|crx)|moov|mdat)|\x1a\x45\xdf\xa3|RIFF....AVI |FLV\x01|YUV4MPEG2|\x30\x26\xb2\x75"
    rb"|\0\0\x01[\xba\xb3]|\0\0\0\x01(?:[\x67\x27]|\x40\x01)|(?:G.{187}){4}|(?:....G.{187}){4}",
    re.DOTALL,
)


def _beginning(path: Path) -> bytes:
    """Nothing for a pipe, which reading would use up."""
    try:
        if path.is_file() and path.suffix.lower() not in _OTHER_SUFFIXES:
            with path.open("rb") as file:
                return file.read(1024)
    except OSError:
        pass
    return b""


def is_still(path: Path) -> bool:
    suffix, beginning = path.suffix.lower(), _beginning(path)
    if _PICTURE.match(beginning):
        return suffix not in _JPEG_STREAMS
    return suffix in RAW_SUFFIXES or (suffix in STILL_SUFFIXES and not _VIDEO.match(beginning))


def is_video(path: Path) -> bool:
    return not is_still(path) and (
        path.suffix.lower() in VIDEO_SUFFIXES or bool(_VIDEO.match(_beginning(path)))
    )
