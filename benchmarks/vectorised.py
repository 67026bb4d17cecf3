"""Compile the full-size passes afresh, and read their vector width from the generated code.

    python -m benchmarks.vectorised

Exits 1 if a pass has no vector arithmetic.
"""

import importlib
import os
import re
import sys
import tempfile

# The loops that touch every pixel, and the two that dominate analysis.
HOT = {
    "render.cpu.gain": ["_multiply_levels", "_multiply"],
    "render.cpu.polynomial": ["_map"],
    "render.cpu.polynomial_levels": ["_map_tiles"],
    "render.cpu.offset": ["_add_levels", "_add"],
    "render.cpu.replacement": ["_show_grey"],
    "render.cpu.projection": ["_render"],
    "render.cpu.range_normalisation": ["_normalise", "_normalise_levels"],
    "render.cpu.reduce": ["_reduce", "_reduce_levels"],
    "render.cpu.matte": ["_show"],
    "render.cpu.relight": ["_relight", "_relight_levels"],
    "compiled.matrix": ["add_product"],
    "render.cpu.denoise": ["_denoise"],
    "render.cpu.denoise_levels": ["denoise_levels"],
    "render.cpu.lift": ["_lift"],
    "render.cpu.lift_levels": ["lift_levels"],
}
PRESETS = (
    "balance",
    "local-divide",
    "local-shift",
    "retinex-grid",
    "invariant",
    "shadow-edges",
    "shadow-mask",
    "shadow-free",
    "exposure",
)
ARITHMETIC = re.compile(r"= (?:f?mul|f?add)[a-z ]* <(\d+) x (float|i16|i32)>")


def run_presets():
    import numpy as np

    from realtime import Pipeline

    for preset in PRESETS:
        for dtype in (np.uint8, np.uint16):
            settings = {"light": 3000} if preset == "balance" else {}
            Pipeline(preset, backend="cpu", settings=settings).warm_up(np.zeros((90, 160, 3), dtype))


def main():
    with tempfile.TemporaryDirectory() as cache:
        os.environ["NUMBA_CACHE_DIR"] = cache  # cached kernels cannot be inspected
        run_presets()
    scalar = []
    for module, names in HOT.items():
        for name in names:
            code = "".join(
                getattr(importlib.import_module(f"realtime.{module}"), name).inspect_llvm().values()
            )
            widest = {
                kind: int(lanes) for lanes, kind in sorted(ARITHMETIC.findall(code), key=lambda x: int(x[0]))
            }
            print(
                f"{module}.{name}:",
                ", ".join(f"{lanes} x {kind}" for kind, lanes in widest.items()) or "scalar",
            )
            scalar += [] if widest else [name]
    return bool(scalar)


if __name__ == "__main__":
    sys.exit(main())
