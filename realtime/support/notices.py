"""Things that the user should know but that stop nothing. The command line prints them to stderr."""

import logging

log = logging.getLogger("evenlight")


def _make_printable(record: logging.LogRecord) -> bool:
    """A file name may hold bytes that are not text, which would break whatever handles the notice."""
    record.msg, record.args = record.getMessage().encode(errors="backslashreplace").decode(), ()
    return True


log.addFilter(_make_printable)
