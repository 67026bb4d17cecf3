"""Everything in a video besides its picture: time, sound, subtitles, chapters, tags and covers."""

import numpy as np
import pytest

from tests.helpers.media import (
    H264,
    SOUND,
    ffmpeg,
    frame_times,
    make_video,
    onset_seconds,
    picture_stream,
    probe,
    sound_packets,
    streams,
)
from tests.helpers.requirements import public_data

BEEP_AT_ONE = ("-f", "lavfi", "-i", "aevalsrc=gte(t\\,1)*0.5*sin(3000*t):s=44100")
SUBTITLES = "1\n00:00:00,200 --> 00:00:00,800\nGrüße\n\n2\n00:00:01,200 --> 00:00:01,700\nsecond\n\n"
METADATA = ";FFMETADATA1\ntitle=Märchen\ncreation_time=2021-03-04T05:06:07Z\n" + "".join(
    f"[CHAPTER]\nTIMEBASE=1/10\nSTART={start}\nEND={start + 10}\ntitle=part {start}\n" for start in (0, 10)
)


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv", "out.webm", "out.avi"])
def test_a_variable_rate_keeps_every_timestamp(convert, tmp_path, name):
    uneven = ("-vf", "settb=1/1000,setpts=N*N*7+N*20", "-vsync", "passthrough", "-enc_time_base", "1/1000")
    source = make_video(tmp_path / "in.mkv", *uneven, *H264)
    assert np.diff(frame_times(source)).std() > 0.02
    assert frame_times(convert(source, name)[0]) == pytest.approx(frame_times(source), abs=0.0011)


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv", "out.avi"])
def test_a_steady_rate_keeps_its_rate_and_length(convert, tmp_path, name):
    source = make_video(tmp_path / "in.mp4", rate="30000/1001")
    result = probe(convert(source, name)[0])
    assert result["streams"][0]["r_frame_rate"] == "30000/1001"
    assert float(result["format"]["duration"]) == pytest.approx(1.001, abs=0.002)


def test_b_frames_in_avi_stay_evenly_spaced(convert, tmp_path):
    source = make_video(tmp_path / "in.avi", *H264, "-bf", 3, "-b_strategy", 0)
    assert np.diff(frame_times(convert(source, "out.mp4")[0])) == pytest.approx([0.1] * 9)


def test_sound_that_an_edit_list_hides_stays_out(convert, tmp_path):
    whole = make_video(tmp_path / "whole.mp4", *SOUND, *H264, seconds=2)
    ffmpeg("-ss", 1, "-i", whole, "-c", "copy", tmp_path / "in.mp4")
    result, _ = convert(tmp_path / "in.mp4", "out.mkv")
    assert len(frame_times(result)) == 10
    assert float(streams(result, "audio")[0]["start_time"]) > -0.07


def test_a_browser_recording_with_no_duration(convert, tmp_path):
    options = ("-t", 1, "-c:v", "libvpx", "-c:a", "libopus", "-f", "webm", "-live", 1, "-")
    (source := tmp_path / "in.webm").write_bytes(
        ffmpeg("-f", "lavfi", "-i", "testsrc2=96x64:10", *SOUND, *options)[:-20]
    )
    assert "duration" not in probe(source)["format"]
    result, notices = convert(source, "out.webm")
    assert "stops in mid-frame" in notices
    assert frame_times(result) == pytest.approx(frame_times(source), abs=0.008)  # Opus's own delay


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv"])
def test_every_sound_track_is_copied_from_an_audio_first_file(convert, tmp_path, name):
    tracks = ("-map", "1", "-map", "0", "-map", "1", "-c:a:1", "ac3", "-metadata:s:a:1", "language=deu")
    source = make_video(tmp_path / "in.mp4", *SOUND, *tracks, *H264)
    result, _ = convert(source, name)
    assert [sound_packets(result, track) for track in (0, 1)] == [
        sound_packets(source, track) for track in (0, 1)
    ]
    assert streams(result, "audio")[1]["tags"]["language"] == "deu"
    assert frame_times(result) == pytest.approx(frame_times(source), abs=0.001)


@pytest.mark.parametrize(
    ("given", "codec", "name", "expected"),
    [
        ("in.mp4", "aac", "out.mp4", "aac"),
        ("in.mp4", "aac", "out.mkv", "aac"),
        ("in.mp4", "aac", "out.webm", "opus"),
        ("in.mp4", "aac", "out.avi", "pcm_s16le"),
        ("in.mp4", "aac", "out.ts", "aac"),
        ("in.ts", "aac", "out.mp4", "aac"),
        ("in.mkv", "libvorbis", "out.mp4", "aac"),
        ("in.mov", "pcm_s16le", "out.mp4", "aac"),
        ("in.mov", "pcm_s24le", "out.mov", "pcm_s24le"),
    ],
)
def test_sound_stays_in_sync(convert, tmp_path, given, codec, name, expected):
    source = make_video(tmp_path / given, *BEEP_AT_ONE, *H264, "-c:a", codec, seconds=1.5)
    result, _ = convert(source, name)
    assert streams(result, "audio")[0]["codec_name"] == expected
    before, after = (onset_seconds(path) - frame_times(path)[0] for path in (source, result))
    assert after == pytest.approx(before, abs=0.008)


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv", "out.webm"])
def test_a_time_range_starts_at_zero_and_in_sync(convert, tmp_path, name):
    beep = (*BEEP_AT_ONE[:3], BEEP_AT_ONE[3].replace(",1)", ",4)"))
    source = make_video(tmp_path / "in.mp4", *beep, *H264, "-g", 7, seconds=8)
    result, _ = convert(source, name, "--start", "0:03.5", "--end", 4.5)
    assert frame_times(result) == pytest.approx(np.arange(10) / 10, abs=0.008)
    assert onset_seconds(result) - frame_times(result)[0] == pytest.approx(0.5, abs=0.008)
    assert float(probe(result)["format"]["duration"]) == pytest.approx(1, abs=0.06)


def test_a_time_range_past_the_end_is_refused(convert, tmp_path):
    result, message = convert(make_video(tmp_path / "in.mp4"), "out.mp4", "--start", 60, status=2)
    assert "no frames in that time range" in message
    assert not result.exists()


def described_video(path):
    (path.parent / "in.srt").write_text(SUBTITLES, encoding="utf-8")
    (path.parent / "tags.txt").write_text(METADATA, encoding="utf-8")
    inputs = ("-i", path.parent / "in.srt", "-i", path.parent / "tags.txt", "-map_metadata", 2)
    return make_video(path, *inputs, *H264, "-c:s", "mov_text" if path.suffix == ".mp4" else "ass", seconds=2)


def subtitles_of(path):
    return ffmpeg("-i", path, "-map", "0:s:0", "-c:s", "text", "-f", "srt", "-").decode()


@pytest.mark.parametrize("given", ["in.mkv", "in.mp4"])
@pytest.mark.parametrize("name", ["out.mkv", "out.mp4", "out.webm"])
def test_subtitles_chapters_and_creation_time(convert, tmp_path, given, name):
    result, notices = convert(described_video(tmp_path / given), name)
    facts = probe(result)
    assert "left out" not in notices
    assert subtitles_of(result) == SUBTITLES
    assert [(float(each["start_time"]), each["tags"]["title"]) for each in facts["chapters"]] == [
        (0, "part 0"),
        (1, "part 10"),
    ]
    assert facts["format"]["tags"]["creation_time"].startswith("2021-03-04T05:06:07")
    assert facts["format"]["tags"]["title"] == "Märchen"


def test_a_time_range_moves_subtitles_and_chapters(convert, tmp_path):
    result, _ = convert(described_video(tmp_path / "in.mkv"), "out.mkv", "--start", 1)
    assert subtitles_of(result) == "1\n00:00:00,200 --> 00:00:00,700\nsecond\n\n"
    assert [(float(each["start_time"]), each["tags"]["title"]) for each in probe(result)["chapters"]] == [
        (0, "part 10")
    ]


def test_what_a_container_cannot_hold_is_named(convert, tmp_path):
    assert "track 1 (ass) cannot be carried" in convert(described_video(tmp_path / "in.mkv"), "out.avi")[1]


@pytest.mark.parametrize("name", ["out.mp4", "out.mkv"])
def test_a_cover_and_a_further_picture_track_are_kept(convert, tmp_path, name):
    ffmpeg("-f", "lavfi", "-i", "color=red:200x200", "-frames:v", 1, tmp_path / "cover.png")
    small = make_video(tmp_path / "small.mp4", size="32x32")
    inputs = ("-i", tmp_path / "cover.png", "-i", small, "-i", make_video(tmp_path / "main.mp4"))
    ffmpeg(
        *inputs,
        "-map",
        0,
        "-map",
        1,
        "-map",
        2,
        "-c",
        "copy",
        "-disposition:0",
        "attached_pic",
        tmp_path / "in.mp4",
    )
    result, notices = convert(tmp_path / "in.mp4", name)
    found = [(each["width"], each["disposition"]["attached_pic"]) for each in streams(result, "video")]
    assert found == [(96, 0), (32, 0), (200, 1)]
    assert "copied without correction" in notices


def test_attachments_and_timecode_are_kept(convert, tmp_path):
    (tmp_path / "font.ttf").write_bytes(b"not really a font")
    attached = make_video(
        tmp_path / "in.mkv", "-attach", tmp_path / "font.ttf", "-metadata:s:t", "mimetype=font/ttf", *H264
    )
    assert streams(convert(attached, "out.mkv")[0], "attachment")[0]["tags"]["filename"] == "font.ttf"
    coded = make_video(tmp_path / "in.mov", "-timecode", "01:02:03:04", *H264, rate=25, seconds=0.2)
    assert streams(convert(coded, "out.mov")[0], "video")[0]["tags"]["timecode"] == "01:02:03:04"


@pytest.mark.parametrize(
    "name", ["bt601.mov", "dolbyVision-hdr.MOV", "sample_android_slow_motion.mp4", "bird.mkv"]
)
def test_public_recordings(convert, name):
    source = public_data(f"video/{name}")
    result, _ = convert(source, name, "--speed", "ultrafast")
    assert frame_times(result) == pytest.approx(frame_times(source), abs=0.001)
    assert len(streams(result, "audio")) == len(streams(source, "audio"))


def test_text_carried_inside_the_picture_track_gets_a_notice(convert, tmp_path):
    source = make_video(tmp_path / "in.h264", *H264, "-bf", "0")
    assert "captions" not in convert(source, "plain.mp4")[1]
    captions = b"\xb5\x00\x31GA94\x03\x41\xff\xfc\xc8\xe9\xff"  # ATSC A/53: one pair of characters
    message = b"\0\0\1\x06\x04" + bytes([len(captions)]) + captions + b"\x80"
    before, later_picture, after = source.read_bytes().rpartition(b"\0\0\1\x41")
    source.write_bytes(before + message + later_picture + after)
    assert "has closed captions" in convert(source, "out.mp4")[1]


def test_360_degree_metadata_is_kept_or_gets_a_notice(convert, tmp_path):
    tags = {
        "Spherical": "true",
        "Stitched": "true",
        "StitchingSoftware": "x",
        "ProjectionType": "equirectangular",
    }
    text = "".join(f"<GSpherical:{key}>{value}</GSpherical:{key}>" for key, value in tags.items())
    body = b"uuid" + bytes.fromhex("ffcc8263f8554a938814587a02521fdd") + text.encode()
    box = (len(body) + 4).to_bytes(4, "big") + body
    source = make_video(tmp_path / "in.mp4")
    data = bytearray(source.read_bytes())
    for name in (b"moov", b"trak"):  # the box goes at the end of the track, so both grow
        start = data.rindex(name) - 4
        size = int.from_bytes(data[start : start + 4], "big")
        data[start : start + 4] = (size + len(box)).to_bytes(4, "big")
    source.write_bytes(data[: start + size] + box + data[start + size :])
    kept, notices = convert(source, "out.mp4")
    assert picture_stream(kept)["side_data_list"][0]["projection"] == "equirectangular"
    assert "has 360" not in notices and "has 360-degree metadata" in convert(source, "out.mkv")[1]


@pytest.mark.parametrize(("name", "kept"), [("out.mkv", True), ("out.mp4", False)])
def test_a_stereo_layout_is_kept_or_gets_a_notice(convert, tmp_path, name, kept):
    source = make_video(tmp_path / "in.mkv", *H264, "-metadata:s:v", "stereo_mode=left_right")
    output, notices = convert(source, name)
    assert ("Stereo 3D" in str(streams(output, "video"))) == kept
    assert ("has stereo 3D metadata" in notices) != kept
