"""Reads a camera's spectral sensitivities from a table, as a spreadsheet or a person would save it."""

import csv
import re
from pathlib import Path

import numpy as np

from realtime.support.arrays import Floats
from realtime.support.errors import ConfigError

MAX_BYTES = 5_000_000
_FORM = "each line needs a wavelength in nm, then red, green and blue, or columns with those names"
_NAMES = {"wavelength", "wavelengths", "nm", "lambda", "wl"}, {"r", "red"}, {"g", "green"}, {"b", "blue"}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)
# A spreadsheet's error fills a cell, in any language: #DIV/0!, #N/A, #NAME?, #WERT!, or just ####.
_ERROR = re.compile(r"""#(?:[^\s,;#a-z]+[!?]|N/?[ADV]\b|##+(?=["']?[,;\t]))""")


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
    line = _ERROR.sub("?", line).partition("#")[0].strip()
    words = line.split()
    is_spaced = "," not in line or (len(words) >= 4 and all(map(_NUMBER.fullmatch, words)))
    separator = next((each for each in ";\t" if each in line), None if is_spaced else ",")
    cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), []) if separator else words
    cells = [cell.strip(" \"'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _columns(header: list[str], count: int) -> list[int] | None:
    """Those of the wavelength, red, green and blue: by name, or else in that order if there are just four."""
    names = [re.findall("[a-z]+", name.lower()) for name in header]
    found = [[n for n, words in enumerate(names) if set(words) & wanted] for wanted in _NAMES]
    colors = [each[0] for each in found[1:] if len(each) == 1]
    if len(set(colors)) < 3:
        return [0, 1, 2, 3] if count == 4 else None
    shift = (
        count - len(header) if count == 4 and len(header) != 4 else 0
    )  # "wavelength (nm)" may be two words
    colors = [each + shift for each in colors]
    others = [n for n in range(count) if n not in colors]
    return [next((n for n in found[0] if n in others), others[0]), *colors]


def _table(path: Path) -> Floats:
    """Rows of wavelength, red, green and blue. The last line of words above them names the columns."""
    header: list[str] = []
    rows: list[list[float]] = []
    columns = None
    for number, line in enumerate(_lines(path), 1):
        cells = _cells(line)
        numbers = [bool(_NUMBER.fullmatch(cell)) for cell in cells]
        if cells and not (rows or numbers[0] or sum(numbers) >= 2 or cells[0] == "?"):
            header = cells
        elif cells:
            if not rows and len(cells) >= 4:
                columns = _columns(header, len(cells))
            # A decimal comma among commas shows as a cell too many.
            fits = columns and min(columns) >= 0 and max(columns) < len(cells) <= max(len(header), 4)
            if not (columns and fits and all(numbers[n] for n in columns)):
                raise ConfigError(f"{path}, line {number}: cannot read {line.strip()[:40]!a}; {_FORM}")
            rows.append([float(cells[n].replace(",", ".")) for n in columns])
    if len(rows) < 6:
        raise ConfigError(f"{path} has {len(rows)} lines of numbers, too few for a curve; {_FORM}")
    return np.array(sorted(rows))


def read_curves(path: Path) -> tuple[Floats, Floats]:
    """Rising wavelengths (N) in nanometres, and the red, green and blue sensitivities (3, N)."""
    table = _table(path)
    wavelengths, curves = table[:, 0], np.maximum(table[:, 1:].T, 0)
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
