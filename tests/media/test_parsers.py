"""Our own parsers, on files that they must read rightly and on any damage to those."""

import io
import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from realtime.media.boxes import boxes
from realtime.media.stills import exif, xmp
from realtime.media.stills.carried import carried_blocks, carried_tags
from realtime.media.stills.contents import picture_contents
from realtime.media.stills.tiff_directory import Tiff
from realtime.media.stills.tiff_pixels import read_samples
from realtime.media.video.crops import matroska_crop
from realtime.media.video.movie_boxes import clean_aperture, movie_contents
from tests.helpers.media import make_video
from tests.helpers.tiffs import canon_exif, tiff

MANY = settings(max_examples=300)
EDITS = st.lists(st.tuples(st.floats(0, 0.999), st.integers(0, 255)), max_size=12)


def damaged(data, edits, share):
    data = bytearray(data)
    for place, value in edits:
        data[int(place * len(data))] = value
    return bytes(data[: round(share * len(data))])


def picture(kind):
    file = io.BytesIO()
    Image.new("RGB", (8, 8)).save(file, kind, exif=b"Exif\0\0" + canon_exif(), xmp=b"<x/>")
    return file.getvalue()


PICTURES = [*map(picture, ("JPEG", "PNG", "WEBP", "AVIF")), canon_exif(), tiff(np.zeros((2, 2, 5), np.uint8))]
SHARES = st.just(1) | st.floats(0, 1)


@given(
    st.tuples(st.integers(1, 40), st.integers(1, 40), st.integers(3, 6)),
    st.sampled_from([(np.uint8, 1), (np.uint8, 2), (np.uint16, 1), (np.uint16, 2), (np.float32, 1)]),
    st.sampled_from("<>"),
    st.booleans(),
    st.sampled_from([0, 16]),
)
def test_tiff_samples_come_back_in_any_layout(shape, storage, order, planar, tile):
    samples = np.random.default_rng(0).uniform(0, 255, shape).astype(storage[0])
    extras = {338: (3, [0] * (shape[2] - 3))} if shape[2] > 3 else {}
    file = Tiff(tiff(samples, extras, order=order, planar=planar, tile=tile, predictor=storage[1]))
    read = read_samples(file, file.directory(file.first))
    np.testing.assert_array_equal(
        read.color if read.bands is None else np.dstack([read.color, read.bands]), samples
    )


def test_so_do_floats_under_their_own_predictor():
    values, file = np.random.default_rng(0).random((5, 7), np.float32), io.BytesIO()
    Image.fromarray(values).save(file, "TIFF", compression="tiff_adobe_deflate", tiffinfo={317: 3})
    stored = Tiff(file.getvalue())
    tags = stored.directory(stored.first)
    assert stored.numbers(tags, 317) == (3,)
    np.testing.assert_array_equal(read_samples(stored, tags).color, values)


@MANY
@given(st.sampled_from(PICTURES), EDITS, SHARES)
def test_any_damaged_picture_can_be_listed(data, edits, share):
    data, file = damaged(data, edits, share), Tiff(damaged(data, edits, share))
    assert all(isinstance(name, str) for name in picture_contents(data))
    assert isinstance(carried_blocks(data) | carried_tags(file, file.directory(file.first)), dict)


@MANY
@given(EDITS, SHARES)
def test_patching_any_exif_block_leaves_it_upright(edits, share):
    block = damaged(canon_exif(orientation=6), edits, share)
    for each in (block, exif.from_directories(block)):
        patched = Tiff(exif.patched(each, (3, 4), lambda: b"\xff\xd8new"))
        is_cut = patched.rows(patched.first).stop + 4 > len(each)
        assert is_cut or 274 not in patched.directory(patched.first)


@given(st.text(max_size=30))
def test_any_xmp_loses_what_points_at_a_video_or_goes_whole(text):
    packet = (
        f'<a xmlns:c="http://ns.google.com/photos/1.0/camera/" c:MotionPhoto="1"><c:MicroVideo/>{text}</a>'
    )
    assert b"c:M" not in xmp.patched(packet.encode(), (1, 1))


@given(st.lists(st.tuples(st.binary(min_size=4, max_size=4), st.binary(max_size=20), st.booleans())))
def test_boxes_of_either_size_come_back(given):
    data = b"".join(
        (struct.pack(">I4sQ", 1, kind, 16 + len(body)) if wide else struct.pack(">I4s", 8 + len(body), kind))
        + body
        for kind, body, wide in given
    )
    assert [(box.kind, data[box.body : box.end]) for box in boxes(data)] == [each[:2] for each in given]


@pytest.fixture(scope="module")
def headers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("videos")
    movie = make_video(folder / "a.mp4").read_bytes()
    return movie[movie.rindex(b"moov") - 4 :], make_video(folder / "a.mkv").read_bytes()[:600]


@MANY
@given(edits=EDITS, share=SHARES)
def test_any_damaged_video_header_gives_a_crop_or_none(headers, edits, share):
    movie, matroska = (damaged(each, edits, share) for each in headers)
    assert all(isinstance(name, str) for name in movie_contents(movie))
    for crop in (clean_aperture(movie, 0, 96, 64), matroska_crop(matroska, 0, 96, 64)):
        assert crop is None or len(crop) == 4
