"""Things that the user should know but that stop nothing. The command line prints them to stderr."""

import logging

from realtime.support.redaction import redacted
from realtime.support.text import printable

log = logging.getLogger("evenlight")


def _make_safe(record: logging.LogRecord) -> bool:
    record.msg, record.args = printable(redacted(record.getMessage())), ()
    return True


log.addFilter(_make_safe)
