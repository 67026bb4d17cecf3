"""Whether error falls as confidence rises: python -m benchmarks.confidence --data DIR

Photos that no weights were fitted on are sorted by confidence and cut into thirds.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks import color_suites as suites
from realtime import Pipeline
from realtime.color.chromaticity import angular_error


def of_one_light(data: Path, preset: str, **settings: float) -> Iterator[tuple[float, float]]:
    for name in ("sfu_lab", "intel_tau"):
        for image, truth in suites.measured_photos(data, name):
            result = Pipeline(preset, encoding="linear", settings=settings).estimate(image)
            yield (
                result.confidence,
                angular_error(np.ones(3) if result.illuminant is None else result.illuminant, truth),
            )


def of_rendered(data: Path) -> Iterator[tuple[float, float]]:
    pairs = [each[1:] for each in suites.miscast_photos(data)] + [
        (each, each) for each in suites.everyday(data)[::3]
    ]
    for picture, truth in pairs:
        result = Pipeline("balance").process(picture)
        yield result.confidence, suites.degrees_apart(result.image, truth)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, required=True)
    data = parser.parse_args().data
    runs = {
        "balance": of_rendered(data),
        "balance-global": of_one_light(data, "balance-global"),
        "specular": of_one_light(data, "specular", least_confidence=0),
    }
    for preset, run in runs.items():
        ranked = np.array(sorted(run, key=lambda pair: pair[0]))
        thirds = (f"{each[:, 1].mean():.1f} at {each[:, 0].mean():.2f}" for each in np.array_split(ranked, 3))
        print(f"| `{preset}` | {len(ranked)} | {' | '.join(thirds)} |")


if __name__ == "__main__":
    main()
