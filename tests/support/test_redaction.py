import string

import pytest
from hypothesis import given
from hypothesis import strategies as st

from realtime.support.redaction import redacted

WORDS = st.text(string.ascii_letters + string.digits + "-_.%~", min_size=1)


@pytest.mark.parametrize(
    ("url", "safe"),
    [
        ("rtsp://admin:hunter2@cam:554/live", "rtsp://***@cam:554/live"),
        ("rtsp://me@home.example:hunter2@cam/live", "rtsp://***@cam/live"),
        ("rtsp://admin:hun ter/2@cam/live", "rtsp://***@cam/live"),
        ("https://TOKEN@cam/live", "https://***@cam/live"),
        ("http://:hunter2@[::1]:80/", "http://***@[::1]:80/"),
        (
            "http://cam/video.cgi?psw=a&passcode=b&jwt=c.d==",
            "http://cam/video.cgi?psw=***&passcode=***&jwt=***",
        ),
        ("http://cam:80/live?mail=me@home.example", "http://cam:80/live?mail=***"),
        ("http://cam/live?c2VjcmV0==", "http://cam/live?***"),
        ("rtsp://cam/user=me_password=hunter2_channel=1", "rtsp://cam/user=me_password=***"),
        ("srt://cam:9000?PassPhrase=hunter2", "srt://cam:9000?PassPhrase=***"),
        ("rtmp://studio.example/live/KEY", "rtmp://studio.example/live/***"),
        ("rtsp:/admin:hunter2@cam/live", "rtsp:/***@cam/live"),
    ],
)
def test_secrets_are_hidden_and_the_words_around_them_are_kept(url, safe):
    assert redacted(url, is_address=True) == redacted(safe, is_address=True) == safe
    message = "cannot read {}: it refused the login; write USER:PASSWORD@HOST"
    assert redacted(message.format(url)) == redacted(message.format(safe)) == message.format(safe)


@pytest.mark.parametrize(
    "text",
    [
        "http://cam:8080/video",
        "http://cam/a@2x.png",
        r"C:\clips\me@home.mp4",
        "clips/monkey=1.mp4",
        "12:30@home.mp4",
    ],
)
def test_other_text_is_left_alone(text):
    assert redacted(f"cannot read {text}: ask me@home") == f"cannot read {text}: ask me@home"


def test_an_address_that_lacks_its_scheme():
    assert redacted("admin:hunter2@cam/live", is_address=True) == "***@cam/live"


@given(st.text(min_size=1))
def test_nothing_of_any_password_remains(password):
    assert redacted(f"rtsp://admin:{password}@cam/live", is_address=True) == "rtsp://***@cam/live"


@given(st.lists(st.tuples(WORDS.map(lambda key: key[:30]), WORDS), min_size=1, max_size=4))
def test_every_query_value_goes_and_every_key_stays(pairs):
    query, hidden = (
        "&".join(f"{key}={value or '***'}" for key, value in each)
        for each in (pairs, [(key, "") for key, _ in pairs])
    )
    assert redacted(f"see http://cam/live?{query}0 again") == f"see http://cam/live?{hidden} again"
