"""Reads a camera's spectral sensitivities from a table, as a spreadsheet or a person would save it."""

import re
from pathlib import Path

import numpy as np

from realtime.support.arrays import Floats
from realtime.support.errors import ConfigError

MAX_BYTES = 5_000_000
_FORM = "each line needs a wavelength in nm, then red, green and blue"
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)


def _lines(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise ConfigError(f"cannot read {path}: {error.strerror}; check the path") from None
    if len(data) > MAX_BYTES or data.startswith(b"PK"):
        raise ConfigError(f"{path} is not a small text table; save the curves as CSV")
    # All that matters is ASCII, so this reads UTF-16 and code pages too. Anything else stays as a mark.
    data = data.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    return data.decode("ascii", errors="replace").replace("\x1a", "").splitlines()


def _cells(line: str) -> list[str]:
    """Where semicolons, tabs or spaces part the cells, a comma is a decimal comma."""
    line = line.partition("#")[0].strip()
    if line.count('"') >= 8:
        return [cell.strip() for cell in line.split('"')[1::2]]
    for separator in (";", "\t", "," if len(line.split()) != 4 or ", " in line else None):
        if separator is None or separator in line:
            return [
                cell.strip(" \"'") for cell in line.rstrip(";\t, ").split(separator) if line.strip(";\t, ")
            ]
    return line.split()


def _table(path: Path) -> tuple[list[str], Floats]:
    """The last line of words above the numbers, and the numbers."""
    header: list[str] = []
    rows = []
    for number, line in enumerate(_lines(path), 1):
        cells = _cells(line)
        if len(cells) == 4 and all(map(_NUMBER.fullmatch, cells)):
            rows.append([float(cell.replace(",", ".")) for cell in cells])
        elif cells and (rows or _NUMBER.fullmatch(cells[0])):
            raise ConfigError(f"{path}, line {number}: cannot read {line.strip()[:40]!a}; {_FORM}")
        elif cells:
            header = cells
    if len(rows) < 6:
        raise ConfigError(f"{path} has {len(rows)} lines of numbers, too few for a curve; {_FORM}")
    return header, np.array(sorted(rows))


def read_curves(path: Path) -> tuple[Floats, Floats]:
    """Rising wavelengths (N) in nanometres, and the red, green and blue sensitivities (3, N)."""
    header, table = _table(path)
    wavelengths, curves = table[:, 0], np.maximum(table[:, 1:].T, 0)
    initials = [name[:1].lower() for name in header[-3:]]
    if sorted(initials) == ["b", "g", "r"]:
        curves = curves[[initials.index(initial) for initial in "rgb"]]
    if (np.diff(wavelengths) == 0).any():
        raise ConfigError(f"{path}: a wavelength appears twice; keep one camera in a file")
    if wavelengths[0] > 430 or wavelengths[-1] < 650:
        raise ConfigError(
            f"{path} covers {wavelengths[0]:g} to {wavelengths[-1]:g}; the curves must span 430 to 650 nm"
        )
    visible = curves * ((wavelengths >= 400) & (wavelengths <= 700))
    if not visible.any(1).all() or (np.diff(visible @ wavelengths / visible.sum(1)) > -10).any():
        raise ConfigError(f"{path}: these are not red, green and blue curves in that order; name the columns")
    return wavelengths, curves
