import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.support.redaction import redacted


@pytest.mark.parametrize(
    ("text", "safe"),
    [
        ("rtsp://admin:hunter2@cam:554/live", "rtsp://admin:***@cam:554/live"),
        ("rtsp://me@home.example:hunter2@cam/live", "rtsp://me@home.example:***@cam/live"),
        ("http://:hunter2@[::1]:80/", "http://:***@[::1]:80/"),
        ("http://cam/video.cgi?user=me&pwd=hunter2&rate=5", "http://cam/video.cgi?user=me&pwd=***&rate=5"),
        ("rtsp://cam/user=me_password=hunter2_channel=1", "rtsp://cam/user=me_password=***"),
        ("srt://cam:9000?PassPhrase=hunter2", "srt://cam:9000?PassPhrase=***"),
        ("no camera called 'admin:hunter2@cam/live'", "no camera called 'admin:***@cam/live'"),
        ("rtsp:/admin:hunter2@cam/live", "rtsp:/admin:***@cam/live"),
    ],
)
def test_passwords_are_hidden(text, safe):
    assert redacted(text) == safe


@pytest.mark.parametrize(
    "text", ["http://cam:8080/video?size=large", r"C:\clips\me@home.mp4", "write it as KEY=VALUE", "a@2x.png"]
)
def test_other_text_is_left_alone(text):
    assert redacted(text) == text


@given(st.text(min_size=1))
def test_nothing_of_any_password_remains(password):
    assert redacted(f"rtsp://admin:{password}@cam/live") == "rtsp://admin:***@cam/live"
