"""Things that the user should know but that stop nothing. The command line prints them to stderr."""

import logging

log = logging.getLogger("evenlight")
