import pytest

from tests.helpers.media import frame_times, make_video


@pytest.mark.parametrize(
    ("arguments", "remedy"),
    [
        ("", "give an input"),
        ("in.mp4", "give -o OUT"),
        ("absent.mp4 -o out.mp4", "there is no file absent.mp4"),
        ("rtsp://127.0.0.1/camera -o out.mp4", "evenlight live"),
        ("in.mp4 -o out.mp5", "did you mean '.mp4'"),
        ("in.mp4 -o out.png", "frames/%04d.png"),
        ("in.mp4 -o out.mp4 --codec h246", "did you mean 'h264'"),
        ("in.mp4 -o out.webm --codec h264", "write .mkv"),
        ("in.mp4 -o out.mp4 --codec av1 --lossless", "not written losslessly"),
        ("in.mp4 -o out.mp4 --quality 101", "100"),
        ("in.mp4 -o out.mp4 --quality 50 --lossless", "one or the other"),
        ("in.mp4 -o out.mp4 --speed slw", "did you mean 'slow'"),
        ("in.mp4 -o out.mp4 --start soon", "write seconds"),
        ("in.mp4 -o out.mp4 --start 2 --end 1", "later than --start"),
        ("in.mp4 -o out.mp4 --fps nan", "give a number"),
        ("in.mp4 -o out.mp4 --fps 10", "numbered frames"),
        ("in.mp4 -o out.mp4 --topic /camera", "only to bags"),
        ("in.mp4 -o out.mp4 --format mkv", "already sets the format"),
        ("in.mp4 -o out --format png", "FOLDER/%04d.png"),
        ("in.mp4 -o out --format mvk", "--format cannot be"),
        ("in.mp4 -o out.mp4 --cluster local", "give a folder"),
        ("in.mp4 other.mp4 -o out.mp4", "give a folder"),
        ("in.mp4 - -o out.mp4", "give it alone"),
    ],
)
def test_a_wrong_call_gets_one_line_with_the_remedy(evenlight, tmp_path, monkeypatch, arguments, remedy):
    monkeypatch.chdir(tmp_path)
    for name in ("in.mp4", "other.mp4"):
        (tmp_path / name).touch()
    outcome = evenlight("convert", *arguments.split())
    assert (outcome.status, outcome.stderr.count("\n")) == (2, 1)
    assert remedy in outcome.stderr
    assert len(list(tmp_path.iterdir())) == 2


def test_a_config_can_name_the_input_and_the_output(evenlight, tmp_path):
    make_video(tmp_path / "in.mp4", seconds=0.3)
    config = "version: 1\nextends: gray-world\nsource: {input: in.mp4}\noutputs: {record: out.mkv}\n"
    (tmp_path / "job.yaml").write_text(config)
    assert evenlight("convert", "-p", tmp_path / "job.yaml").status == 0
    assert len(frame_times(tmp_path / "out.mkv")) == 3
