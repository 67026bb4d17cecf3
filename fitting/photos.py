"""Reading the photos that several fits share."""

from pathlib import Path

import cv2
import numpy as np

from benchmarks.splits import Part, files_of

LABELS = Path(__file__).with_name("labels")
_WITH_CASTS = set((LABELS / "photos_with_casts.txt").read_text().splitlines())


def read(path: Path) -> np.ndarray:
    """RGB, at the file's own depth."""
    image = cv2.imread(str(path), cv2.IMREAD_COLOR | cv2.IMREAD_ANYDEPTH)
    if image is None:
        raise SystemExit(f"cannot read {path}; see 'Fitting them again' in docs/models.md")
    return cv2.cvtColor(image, cv2.COLOR_BGR2RGB)


def sound_photos(data: Path, pattern: str, part: Part) -> list[Path]:
    """Those that have no cast of their own."""
    return [
        path for path in files_of(data, pattern, part) if path.relative_to(data).as_posix() not in _WITH_CASTS
    ]
