"""Every method that a config can name. Classes load on first use, which keeps start-up short."""

from importlib import import_module
from typing import Any

from realtime.stages.base import Stage

METHODS = {
    "balance": "balance.Balance",
    "gray-world": "classic.GrayWorld",
    "white-patch": "classic.WhitePatch",
    "local-divide": "local_average.LocalDivide",
    "local-subtract": "local_average.LocalSubtract",
    "local-shift": "local_average.LocalShift",
    "retinex-grid": "retinex_grid.RetinexGrid",
    "specular": "specular.Specular",
    "sun-and-sky": "sun_and_sky.SunAndSky",
    "invariant": "invariant.Invariant",
    "chromaticity": "chromaticity.Chromaticity",
    "shadow-edges": "shadow_edges.ShadowEdges",
    "shadow-mask": "shadow_mask.ShadowMask",
    "shadow-free": "shadow_free.ShadowFree",
    "shadow-free-poisson": "shadow_free_poisson.ShadowFreePoisson",
    "flash-pairs": "flash_pairs.FlashPairs",
}


def stage_type(method: str) -> type[Stage[Any]]:
    module, name = METHODS[method].split(".")
    return getattr(import_module(f"realtime.stages.{module}"), name)
