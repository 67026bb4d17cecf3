"""The order in which people expect numbered files."""

import re
from pathlib import Path


def natural_order(path: Path) -> tuple:
    """A sort key by which frame2 comes before frame10."""
    words = re.split(r"(\d+)", str(path).casefold())
    return [int(word) if place % 2 else word for place, word in enumerate(words)], str(path)
