"""Copy fitted networks from the work folder into the package. Score them first, and ship only what improves.

python -m benchmarks.score --data DIR --weights WORK SUITE ...
python -m fitting.ship --work WORK NAME ...
"""

import argparse
import shutil
from pathlib import Path

import onnxruntime

import realtime

MOST_BYTES = 12e6


def shipped() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(realtime.__file__).parent.rglob("*.onnx"))}


def interface(path: Path) -> list[tuple[str, int]]:
    try:
        session = onnxruntime.InferenceSession(path)
    except Exception as error:  # ONNX Runtime's errors share no narrower base
        raise SystemExit(f"{path} cannot be loaded: {error}") from None
    return [(each.name, len(each.shape)) for each in (*session.get_inputs(), *session.get_outputs())]


def ship(work: Path, names: list[str], targets: dict[str, Path]) -> None:
    """Nothing is copied unless all can be."""
    if (work / "trial").exists():
        raise SystemExit(f"{work} holds a trial, whose networks have learnt nothing")
    sources = targets | {name: work / f"{name}.onnx" for name in names}
    for name in names:
        if not sources[name].is_file():
            raise SystemExit(f"{sources[name]} is not there; has its fit ended?")
        if interface(sources[name]) != interface(targets[name]):
            raise SystemExit(f"{sources[name]} takes or gives other things than the product expects")
    if (size := sum(path.stat().st_size for path in sources.values())) > MOST_BYTES:
        raise SystemExit(f"the networks would take {size / 1e6:.1f} MB, and may take {MOST_BYTES / 1e6:.0f}")
    for name in names:
        shutil.copyfile(sources[name], targets[name])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="+", choices=list(shipped()))
    parser.add_argument("--work", type=Path, required=True)
    arguments = parser.parse_args()
    ship(arguments.work, arguments.names, shipped())


if __name__ == "__main__":
    main()
