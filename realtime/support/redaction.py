"""Hides what may be secret in URLs: all user info, every query value, and a stream's key."""

import re

HIDDEN = "***"

# A Path leaves one slash of the two. A password may hold spaces, which shows as a port that is no number.
_SCHEME = r"(?:[a-z][a-z0-9+.-]{1,20}://|(?:https?|rt[sm]ps?|srt|udp|tcp):/)"
_IN_TEXT = re.compile(rf"{_SCHEME}(?:[^\s:/@]*:(?!\d*(?:[/?\s:;,']|$))(?:(?!://)[^@])*@)?\S*", re.IGNORECASE)
_PLAIN_HOST = re.compile(r"(?:[^:/?@]*|\[[\w:.%]*\](?::\d+)?)(?:[/?]|$)|[^:/?@]*:\d+/[^@]*\?")
_QUERY_VALUE = re.compile(r"(^|&)([\w.~%\[\]-]{1,40}=(?=[^=&]))?[^&]+")
_IN_PATH = re.compile(r"((?:pass(?:word|wd)?|pwd)=)[^?]+", re.IGNORECASE)  # as in /user=admin_password=...
_PUNCTUATION = ":;,.')\""


def redacted(text: str, *, is_address: bool = False) -> str:
    """A message that may quote URLs, fit for logs, screens and saved files.

    With `is_address`, the whole text is one, even if it has spaces or lacks its scheme.
    """
    if not is_address:
        return _IN_TEXT.sub(_redacted_match, text)
    scheme = re.match(_SCHEME, text, re.IGNORECASE)
    if not scheme:
        return re.sub(r"^[^\s:/\\]{2,}:(?![/\\]).*@", f"{HIDDEN}@", text, flags=re.DOTALL)
    rest, login = text[scheme.end() :], ""
    if "@" in rest and not _PLAIN_HOST.match(rest):  # up to the last, since people paste @ and / unescaped
        login, rest = f"{HIDDEN}@" * bool(rest.rpartition("@")[0]) or "@", rest.rpartition("@")[2]
    place, mark, query = rest.partition("?")
    place = _IN_PATH.sub(rf"\1{HIDDEN}", place)
    if scheme[0].lower().startswith("rtmp") and place.count("/") > 1:
        place = f"{place.rpartition('/')[0]}/{HIDDEN}"
    return scheme[0] + login + place + mark + _QUERY_VALUE.sub(rf"\1\2{HIDDEN}", query)


def _redacted_match(match: re.Match[str]) -> str:
    address = match[0].rstrip(_PUNCTUATION)
    return redacted(address, is_address=True) + match[0][len(address) :]
