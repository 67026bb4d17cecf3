"""Render rooms, calls and yards into WORK/renders, of 2.6 MB each. It needs LLVM's shared library.

    python -m fitting.rendering.render --data DIR --work WORK

Each scene follows from its number. Those that are there already are kept.
"""

import numpy as np

from fitting import options
from fitting.rendering.denoising import developed
from fitting.rendering.passes import SUN, Kind
from fitting.rendering.rooms import call, room
from fitting.rendering.stage import Stage
from fitting.rendering.textures import Textures
from fitting.rendering.tracer import Tracer
from fitting.rendering.yards import yard

SCENES = 3000
SETTINGS = room, yard, room, call, yard


def _is_blocked(pixels: np.ndarray) -> bool:
    """Whether the camera stands inside something, or against it."""
    is_dark = np.float32(pixels["passes"][::4, ::4, SUN + 1 :]).sum((2, 3)) < 1e-3
    return is_dark.mean() > 0.3 or (pixels["kind"] == Kind.FOLIAGE).mean() > 0.6


def main() -> None:
    chosen = options.read(__doc__, shares=True)
    textures, folder = Textures(chosen.data, chosen.work), chosen.work / "renders"
    tracer = Tracer(textures, threads=1)
    folder.mkdir(exist_ok=True)
    for number in range(chosen.few(SCENES, 15))[chosen.share]:
        build = SETTINGS[number % len(SETTINGS)]
        path = folder / f"{build.__name__}_{number:05}.npy"
        random = np.random.default_rng(number)
        while not path.exists():
            build(stage := Stage(random, textures))
            if not _is_blocked(pixels := developed(tracer.trace(stage), is_hazy=stage.is_hazy)):
                with path.with_suffix(".new").open("wb") as file:
                    np.save(file, pixels)
                path.with_suffix(".new").replace(path)
        if number % 200 >= 198:
            print(f"{number + 1} scenes", flush=True)


if __name__ == "__main__":
    main()
