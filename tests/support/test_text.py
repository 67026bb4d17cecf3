import unicodedata

from hypothesis import given
from hypothesis import strategies as st

from realtime.support.notices import log
from realtime.support.text import printable
from tests.helpers.media import QUICK

NASTY = "\x1b]0;title\x07\x9b2J\u202e"
SHOWN = r"\x1b]0;title\x07\x9b2J\u202e"


@given(st.text(st.characters(max_codepoint=0x2100) | st.characters(categories=["Cs", "Cc"])))
def test_any_text_becomes_one_line_that_no_terminal_obeys(text):
    shown = printable(text)
    assert not {unicodedata.category(each) for each in shown} & {"Cc", "Cs", "Zl", "Zp"}
    assert printable(shown) == shown


def test_names_in_any_script_are_left_alone():
    assert printable("会议 café مرحبا 👩‍🚀.mp4") == "会议 café مرحبا 👩‍🚀.mp4"


def test_notices_are_escaped_and_redacted(caplog):
    log.warning("%s from %s", NASTY, "http://cam/?jwt=abc")
    assert caplog.messages == [f"{SHOWN} from http://cam/?jwt=***"]


def test_so_are_errors_and_reports(evenlight, tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / f"{NASTY}.png").write_bytes(b"nothing")
    alone = evenlight("convert", tmp_path / "in" / f"{NASTY}.png", "-o", tmp_path / "out.png", *QUICK)
    archive = evenlight("convert", tmp_path / "in", "-o", tmp_path / "out", "--jobs", 1, *QUICK)
    assert SHOWN in alone.stderr and SHOWN in archive.stdout
    assert "\x1b" not in alone.stderr + archive.stdout + archive.stderr
