"""Names for files that the user did not name."""

import itertools
import os
from pathlib import Path


def unused_path(wanted: Path) -> Path:
    """That path, or else the first of NAME-2, NAME-3 and so on that is free."""
    numbered = (wanted.with_stem(f"{wanted.stem}-{number}") for number in itertools.count(2))
    return next(path for path in itertools.chain([wanted], numbered) if not os.path.lexists(path))
