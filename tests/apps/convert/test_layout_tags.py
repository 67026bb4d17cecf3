import struct

import numpy as np
from PIL import Image

from tests.helpers.edits import saved
from tests.helpers.footage import lit
from tests.helpers.media import H264, exiftool, picture_stream, shown, tags
from tests.helpers.pictures import photo

HALF = photo("coffee", (160, 160))
RING = lit(
    np.hstack([HALF, HALF[:, ::-1]]), np.exp(1.2 * np.sin(np.linspace(0, 2 * np.pi, 320)) - 1.8)[:, None]
)


def seam(image):
    return np.abs(image[:, 0].astype(int) - image[:, -1]).mean()


def box(kind, *parts):
    return struct.pack(">I4s", 8 + sum(map(len, parts)), kind) + b"".join(parts)


def as_sphere(path):
    """Google's second form of the tag, in the sample entry. The index is last, so no offset moves."""
    whole = bytes(4)
    tag = box(
        b"sv3d", box(b"svhd", whole, b"a\0"), box(b"proj", box(b"prhd", bytes(16)), box(b"equi", bytes(20)))
    )
    data, place = bytearray(path.read_bytes()), path.read_bytes().rindex(b"moov")
    for kind in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"avc1"):
        place = data.index(kind, place)
        (size,) = struct.unpack_from(">I", data, place - 4)
        struct.pack_into(">I", data, place - 4, size + len(tag))
    path.write_bytes(data[: place - 4 + size] + tag + data[place - 4 + size :])
    return path


def test_a_photos_own_tag_makes_it_wrap_and_is_kept(tmp_path, convert):
    Image.fromarray(RING).save(tmp_path / "in.png")
    exiftool("-XMP-GPano:ProjectionType=equirectangular", "-overwrite_original", tmp_path / "in.png")
    target, _ = convert(tmp_path / "in.png", "out.png", "-p", "exposure")
    flat, _ = convert(tmp_path / "in.png", "flat.png", "-p", "exposure", "--layout", "flat")
    assert seam(np.asarray(Image.open(target))) < 2 < seam(np.asarray(Image.open(flat)))
    assert tags(target, "ProjectionType")["ProjectionType"] == "equirectangular"


def test_so_does_a_videos(tmp_path, convert):
    source = as_sphere(saved(tmp_path / "in.mp4", [RING] * 2, *H264, "-crf", 4))
    target, notices = convert(source, "out.mp4", "-p", "exposure", "--lossless")
    assert "the layout is 360" in notices and seam(shown(target)[0]) < seam(shown(source)[0]) + 2
    assert picture_stream(target)["side_data_list"][0]["projection"] == "equirectangular"


def test_a_stereo_videos_tag_gives_both_views_one_correction_and_is_kept(tmp_path, convert):
    pair = np.hstack([RING[:, :160]] * 2)
    source = saved(tmp_path / "in.mkv", [pair] * 2, "-c:v", "ffv1", "-metadata:s:v", "stereo_mode=left_right")
    target, _ = convert(source, "out.mkv", "-p", "exposure", "--codec", "ffv1")
    assert np.abs(np.subtract(*np.split(shown(target)[0], 2, 1))).mean() < 0.5
    assert picture_stream(target)["side_data_list"][0]["type"] == "side by side"
