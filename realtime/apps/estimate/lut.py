"""Saves a correction as a .cube LUT. A LUT knows no places, so it holds only what is the same everywhere."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from realtime.render.corrections import Correction, NoChange
from realtime.render.cpu.image import CpuImage
from realtime.support.arrays import Encoding
from realtime.support.atomic import atomic_output

SIDE = 33


def write_lut(path: Path, corrections: Sequence[Correction], encoding: Encoding, *, overwrite: bool) -> None:
    """`corrections` are each a stage's `overall` one."""
    levels = np.linspace(0, 1, SIDE, dtype=np.float32)
    blue, green, red = np.meshgrid(levels, levels, levels, indexing="ij")  # red changes fastest
    image = CpuImage(np.stack([red, green, blue], -1).reshape(SIDE, -1, 3), encoding, "rgb")
    for correction in corrections:
        image = image if isinstance(correction, NoChange) else image.corrected(correction)
    kind = "sRGB or BT.709" if encoding == "srgb" else "linear"
    heading = f'TITLE "Evenlight"\n# For {kind} RGB, from 0 to 1\nLUT_3D_SIZE {SIDE}'
    with atomic_output(path, overwrite=overwrite) as partial:
        np.savetxt(partial, image.to_array().reshape(-1, 3), "%.6f", header=heading, comments="")
