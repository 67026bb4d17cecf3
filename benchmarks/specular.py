"""Tan's method on rendered spheres and the SFU photos: python -m benchmarks.specular --data DIR"""

import argparse
import csv
from pathlib import Path

import numpy as np

from benchmarks.scoring import read
from realtime import Pipeline
from realtime.color.chromaticity import angular_error
from tests.helpers.glossy import mean_error

GLOSSY = ("apples2", "ball", "plastic")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    folder = parser.parse_args().data / "photos" / "sfu_lab"
    for textured in (False, True):
        print("textured" if textured else "one colour", mean_error(textured=textured, spheres=10).round(4))
    errors = []
    for row in csv.DictReader((folder / "gt.csv").read_text().splitlines()):
        if row["file"].startswith(GLOSSY):
            pipeline = Pipeline("specular", encoding="linear", settings={"least_confidence": 0})
            result, truth = pipeline.process(read(folder / row["file"])), [float(row[key]) for key in "rgb"]
            errors.append(np.abs(result.illuminant - truth))
            degrees = angular_error(result.illuminant, truth)
            print(f"{row['file']:34}{degrees:5.1f} degrees, confidence {result.confidence:.2f}")
    print("glossy photos", np.mean(errors, axis=0).round(4))


if __name__ == "__main__":
    main()
