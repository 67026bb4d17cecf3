import numpy as np
import pytest

from realtime.apps.calibrate.curve_table import read_curves
from realtime.methods.invariant.calibration.spectra import WAVELENGTHS_NM, gaussian_camera
from realtime.support.errors import ConfigError

CURVES = gaussian_camera(width_nm=30).round(6)
ROWS = [[f"{value:g}" for value in row] for row in np.column_stack([WAVELENGTHS_NM, CURVES.T])]
HEADER = ["wavelength", "red", "green", "blue"]


def text(rows=(HEADER, *ROWS), separator=","):
    return "".join(separator.join(row) + "\n" for row in rows)


def read(tmp_path, content):
    path = tmp_path / "curves.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_curves(path)


FORMS = {
    "plain": text(),
    "no header, with a mark": text(ROWS).encode("utf-8-sig"),
    "utf-16": text(separator="\t").replace("\n", "\r\n").encode("utf-16"),
    "code page": ("Kamera für außen\n" + text()).encode("cp1252"),
    "decimal commas": text(separator=";").replace(".", ","),
    "spaces and decimal commas": text(separator="  ").replace(".", ","),
    "quoted decimal commas": text([[f'"{cell}"' for cell in row] for row in ROWS]).replace(".", ","),
    "typed": "#####\n# mine\n\n" + text(separator=", ") + "\n\n",
    "empty cells": text().replace("\n", ",,\n") + ",,,,,\n",
    "falling": text(ROWS[::-1]),
    "wavelength last": text([[*row[1:], row[0]] for row in (HEADER, *ROWS)]),
    "further columns": text([["id", "G", "nm", "NIR", "B", "R", "note"]])
    + text([[str(n), green, nm, "0.1", blue, red, "ok"] for n, (nm, red, green, blue) in enumerate(ROWS)]),
    "blue first": text([[row[0], *row[:0:-1]] for row in (HEADER, *ROWS)]),
}


@pytest.mark.parametrize("form", FORMS)
def test_reads_the_ways_that_people_save_tables(tmp_path, form):
    wavelengths, curves = read(tmp_path, FORMS[form])
    assert np.array_equal(wavelengths, WAVELENGTHS_NM)
    assert np.allclose(curves, CURVES)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "too few"),
        (b"PK\3\4", "as CSV"),
        (text() + "705,nan,0,0\n", "line 63"),
        (text([row[:3] for row in ROWS]), "line 1"),
        (text([HEADER, ["n/a", *ROWS[0][1:]], *ROWS[1:]]), "line 2: cannot read 'n/a,"),
        *(
            (text([HEADER, [error, *ROWS[0][1:]], *ROWS[1:]], separator), "line 2: cannot read '#")
            for error, separator in (("#DIV/0!", ","), ("#N/A", ";"), ("#WERT!", " "), ("#####", "\t"))
        ),
        (text([HEADER, ["#REF!"] * 4, *ROWS[1:]]), "line 2: cannot read '#REF!"),
        (text(ROWS + ROWS), "twice"),
        (text(ROWS[:30]), "must span"),
        (text([[row[0], *row[:0:-1]] for row in ROWS]), "in that order"),
        (text([[*row[:3], "0"] for row in ROWS]), "in that order"),
    ],
    ids=range(14),
)
def test_refuses_what_it_would_misread(tmp_path, content, message):
    with pytest.raises(ConfigError, match=message):
        read(tmp_path, content)
