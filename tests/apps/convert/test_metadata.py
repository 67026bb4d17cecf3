"""All that a file holds is kept, or named as dropped. exiftool and ffprobe are the judges."""

import io
import os
import struct

import numpy as np
import pytest
from PIL import Image, PngImagePlugin

from realtime.media.stills.blocks import jpeg_segment
from tests.helpers.media import (
    H264,
    SOUND,
    UNCHANGED,
    decoded,
    exiftool,
    ffmpeg,
    make_video,
    picture_stream,
    shown,
    sound_packets,
    tags,
)
from tests.helpers.pictures import photo
from tests.helpers.tiffs import canon_exif, tiff

PICTURE = photo(size=(64, 48))
LOST = "does not keep: "
GEO = {
    33550: (12, [0.05, 0.05, 0]),
    33922: (12, [0, 0, 0, 5e5, 4e6, 0]),
    34735: (3, [1, 1, 0, 1, 3072, 0, 1, 32633]),
}


def lost(notices):
    return next((line.partition(LOST)[2] for line in notices.splitlines() if LOST in line), "")


def jpeg(**options):
    file = io.BytesIO()
    Image.fromarray(PICTURE).save(file, "JPEG", **options)
    return file.getvalue()


def xmp(description):
    names = (
        'xmlns:GCamera="http://ns.google.com/photos/1.0/camera/" xmlns:dc="http://purl.org/dc/elements/1.1/" '
    )
    names += 'xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" dc:source="mine"'
    body = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
    body += f"<rdf:Description {names} {description}/></rdf:RDF>"
    return f'<x:xmpmeta xmlns:x="adobe:ns:meta/">{body}</x:xmpmeta>'.encode()


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp", ".avif", ".heic"])
def test_a_maker_note_is_still_read_and_exif_is_true_of_the_turned_picture(convert, tmp_path, suffix):
    (tmp_path / "in.jpg").write_bytes(jpeg(exif=b"Exif\0\0" + canon_exif(orientation=6)))
    middle, notices = convert(tmp_path / "in.jpg", f"middle{suffix}")
    for path in (middle, convert(middle, "out.jpg")[0]):
        found = tags(path, "LensModel", "Orientation", "ExifImageWidth", "ExifImageHeight")
        assert list(found.values())[1:] == ["Test lens 50 mm", 48, 64]
    assert not lost(notices)


def test_the_thumbnail_shows_the_corrected_picture(convert, tmp_path):
    (tmp_path / "in.jpg").write_bytes(jpeg(exif=b"Exif\0\0" + canon_exif()))
    out, _ = convert(tmp_path / "in.jpg", "out.jpg")
    thumbnail = np.asarray(Image.open(io.BytesIO(exiftool("-b", "-ThumbnailImage", out))))
    assert np.abs(thumbnail.mean((0, 1)) - np.asarray(Image.open(out)).mean((0, 1))).max() < 3
    assert b"\xd8old" not in out.read_bytes()


@pytest.mark.parametrize(
    ("description", "trailer", "name"),
    [
        (
            'GCamera:MicroVideo="1" GCamera:MicroVideoOffset="24"',
            b"\0\0\0\x18ftypmp42" + bytes(12),
            "a motion photo's video",
        ),
        ('hdrgm:Version="1.0"', jpeg(xmp=xmp('hdrgm:GainMapMax="2"')), "an HDR gain map"),
        ("", jpeg(), "further pictures"),
        ("", b"some camera's own notes", "data after the picture"),
    ],
    ids=["video", "gain map", "stereo", "unknown"],
)
def test_what_follows_a_picture_is_named_and_the_xmp_no_longer_points_at_it(
    convert, tmp_path, description, trailer, name
):
    (tmp_path / "in.mpo").write_bytes(jpeg(xmp=xmp(description)) + trailer)
    out, notices = convert(tmp_path / "in.mpo", "out.jpg")
    assert lost(notices) == name
    assert list(tags(out, "XMP:all").items())[1:] == [("Source", "mine")]


def test_captions_are_kept_where_they_can_be_and_unknown_blocks_are_named(convert, tmp_path):
    source = tmp_path / "in.jpg"
    source.write_bytes(jpeg()[:2] + jpeg_segment(0xE7, b"Vendor\0data") + jpeg(comment="hello")[2:])
    exiftool("-overwrite_original", "-IPTC:Keywords=harbour", source)
    out, notices = convert(source, "out.jpg")
    assert lost(notices) == "an APP7 block (Vendor)"
    assert (
        tags(out, "Keywords")["Keywords"]
        == tags(convert(out, "out.tif")[0], "Keywords")["Keywords"]
        == "harbour"
    )
    assert lost(convert(out, "out.png")[1]) == "IPTC captions"
    assert lost(convert(out, "out.mp4")[1]) == "IPTC captions, a comment"


def test_a_pngs_own_chunks_are_kept_if_they_say_that_they_survive_an_edit(convert, tmp_path):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"prVt", b"safe")
    chunks.add(b"prVT", b"unsafe")
    Image.fromarray(PICTURE).save(tmp_path / "in.png", pnginfo=chunks)
    out, notices = convert(tmp_path / "in.png", "out.png")
    assert Image.open(out).private_chunks == [(b"prVt", b"safe")] and lost(notices) == "a prVT chunk"


@pytest.mark.parametrize("order", ["<", ">"])
def test_georeferencing_and_a_fourth_band_are_kept(convert, tmp_path, order):
    samples = np.dstack([PICTURE, PICTURE[::-1, :, 0]])
    (tmp_path / "in.tif").write_bytes(tiff(samples, {**GEO, 338: (3, [0])}, order=order))
    out, notices = convert(tmp_path / "in.tif", "out.tif", *UNCHANGED)
    names = "PixelScale", "ModelTiePoint", "ProjectedCSType", "ExtraSamples"
    assert list(tags(out, *names).values())[1:] == list(tags(tmp_path / "in.tif", *names).values())[1:]
    assert len(tags(out, *names)) == 5 and not lost(notices)
    np.testing.assert_array_equal(decoded(out, "rgba").reshape(samples.shape), samples)
    assert lost(convert(out, "out.png")[1]) == "further bands, georeferencing"
    assert "georeferencing" in lost(convert(out, "both.tif", "--side-by-side")[1])


def test_a_movies_xmp_make_and_model_are_kept_and_it_still_plays(convert, tmp_path):
    source = make_video(tmp_path / "in.mp4", *SOUND, *H264)
    plain, _ = convert(source, "plain.mp4")
    exiftool("-overwrite_original", "-XMP:Rating=4", "-UserData:Make=Maker", "-UserData:Model=Drone", source)
    out, notices = convert(source, "out.mp4")
    assert list(tags(out, "Rating", "Make", "Model").values())[1:] == [4, "Maker", "Drone"] and not lost(
        notices
    )
    np.testing.assert_array_equal(shown(out), shown(plain))
    assert sound_packets(out) == sound_packets(source)
    assert lost(convert(source, "out.mkv")[1]) == "XMP"
    assert {"XMP", "sound", "the tag 'make'"} <= set(lost(convert(source, "%d.png")[1]).split(", "))


def test_a_clean_aperture_is_applied(convert, tmp_path):
    data = bytearray(make_video(tmp_path / "whole.mov", *H264, "-qp", 0).read_bytes())
    clap = struct.pack(">I4s8i", 40, b"clap", 64, 1, 40, 1, 4, 1, -2, 1)
    for kind in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", b"avc1"):
        place = data.index(kind, data.rindex(b"moov")) - 4
        (size,) = struct.unpack_from(">I", data, place)
        struct.pack_into(">I", data, place, size + len(clap))
    (tmp_path / "in.mov").write_bytes(data[: place + size] + clap + data[place + size :])
    out, _ = convert(tmp_path / "in.mov", "out.mkv", *UNCHANGED, "--lossless")
    np.testing.assert_array_equal(
        decoded(out, "yuv420p"), decoded(tmp_path / "whole.mov", "yuv420p", "-vf", "crop=64:40:20:10")
    )


def test_so_is_matroskas_crop(convert, tmp_path):
    data = make_video(
        tmp_path / "whole.mkv", *H264, "-color_range", "tv", "-color_primaries", "bt709", "-write_crc32", 0
    ).read_bytes()
    place = data.index(b"\x55\xb0")  # the colour element gives way to a left margin of 16, and a void
    size = 3 + (data[place + 2] & 127)
    margin = b"\x54\xcc\x81\x10\xec" + bytes([128 + size - 6]) + bytes(size - 6)
    (tmp_path / "in.mkv").write_bytes(data[:place] + margin + data[place + size :])
    stream = picture_stream(convert(tmp_path / "in.mkv", "out.mp4")[0])
    assert (stream["width"], stream["height"]) == (80, 64)


def test_the_files_date_is_kept_if_asked(convert, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=32x32", "-frames", 1, tmp_path / "in.png")
    os.utime(tmp_path / "in.png", (1e9, 1e9))
    assert convert(tmp_path / "in.png", "dated.jpg", "--keep-date")[0].stat().st_mtime == 1e9
    assert convert(tmp_path / "in.png", "new.jpg")[0].stat().st_mtime > 1.5e9
