"""Which scenes are fitted on, which choose thresholds, and which are scored.

Only a hash of the scene's name decides, so adding or removing pictures moves no other.
"""

import re
import zlib
from contextvars import ContextVar
from pathlib import Path
from typing import Literal, TypeAlias

Part: TypeAlias = Literal["fit", "tune", "test"]

FOLDS = 3  # the sets with a measured light are small, so they are cross-validated
FITTED_SUITES = "one-light", "two-lights"  # fitting/light/validate.py scores these fairly
# These score nothing but `scored_files` while thresholds are being chosen.
TUNED_SUITES = "harm", "casts", "upsets", "shadows", "edges", "poisson", "removal"

# For each folder, one scene in so many is for testing; and of the rest, one in so many for tuning. 0 is none.
_ONE_IN = {
    "everyday/ordinary": (4, 6),
    "everyday/mood": (4, 5),
    "more_photos": (0, 6),
    "cutouts/img": (0, 8),
    "panoramas": (0, 8),
    "faces/fairface": (10, 9),
    "faces/synthetic": (10, 9),
    "shadows/sbu_web/shadow": (5, 10),
    "shadows/sbu/shadow": (2, 6),
    "shadows/uiuc/shadow": (2, 6),
    "rough_pairs/shadow": (0, 0),
    "cars/img": (0, 0),
    "one_light": (0, 8),
    "renders": (0, 12),
}
# What tells apart the shots of one scene, at the end of a file's name.
_SHOT = {
    "shadows": r"-\d+$",
    "two_lights/lab": r"_.*",
    "rough_pairs": r"_.*",
    "more_photos/dreambooth": r"_\d+$",
}
_SAME_SCENE = {"lssd33": "lssd32", "lssd47": "lssd46", "lssd48": "lssd46"}
_RUN = 16  # neighbouring thumbnails show the same place


def scene_of(path: Path) -> str:
    """`path` is within the data folder."""
    shot = next((pattern for start, pattern in _SHOT.items() if path.as_posix().startswith(start)), "$")
    name = re.sub(shot, "", path.stem)
    return _SAME_SCENE.get(name, name)


def thumbnail(archive: str, index: int) -> Path:
    """A name for the scene of one picture in an archive of one_light."""
    return Path("one_light", f"{archive}_{index // _RUN}")


def _hashed(path: Path) -> int:
    return zlib.crc32(scene_of(path).encode())


def part_of(path: Path) -> Part:
    """Any folder that is not listed above is only ever scored."""
    tested, tuned = _ONE_IN.get(path.parent.as_posix(), (1, 0))
    rest, remainder = divmod(_hashed(path), tested or 1)
    if tested and not remainder:
        return "test"
    return "tune" if tuned and not rest % tuned else "fit"


def fold_of(path: Path) -> int:
    return _hashed(path) % FOLDS


def files_of(data: Path, pattern: str, part: Part) -> list[Path]:
    return [path for path in sorted(data.glob(pattern)) if part_of(path.relative_to(data)) == part]


scored_part: ContextVar[Part] = ContextVar("scored_part", default="test")


def scored_files(data: Path, pattern: str) -> list[Path]:
    return files_of(data, pattern, scored_part.get())
