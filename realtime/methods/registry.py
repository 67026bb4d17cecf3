"""Every method that a config can name. Ours load on first use, which keeps start-up short."""

from functools import cache
from importlib import import_module
from typing import Any

from realtime.methods.stage import Stage

METHODS: dict[str, str | type[Stage[Any]]] = {
    "balance": "balance.stage.Balance",
    "exposure": "exposure.stage.Exposure",
    "steady": "steady.stage.Steady",
    "features": "features.stage.Features",
    "gray-world": "classic.stage.GrayWorld",
    "white-patch": "classic.stage.WhitePatch",
    "local-divide": "local_average.stage.LocalDivide",
    "local-subtract": "local_average.stage.LocalSubtract",
    "local-shift": "local_average.stage.LocalShift",
    "retinex-grid": "retinex_grid.stage.RetinexGrid",
    "specular": "specular.stage.Specular",
    "sun-and-sky": "sun_and_sky.stage.SunAndSky",
    "invariant": "invariant.grey_stage.Invariant",
    "chromaticity": "invariant.color_stage.Chromaticity",
    "shadow-edges": "shadows.edge_stage.ShadowEdges",
    "shadow-mask": "shadows.mask_stage.ShadowMask",
    "shadow-free": "shadows.removal_stage.ShadowFree",
    "shadow-free-poisson": "shadows.poisson_stage.ShadowFreePoisson",
    "flash-pairs": "flash.stage.FlashPairs",
}


def stage_type(method: str) -> type[Stage[Any]]:
    entry = METHODS[method]
    return _built_in(entry) if isinstance(entry, str) else entry


@cache
def _built_in(entry: str) -> type[Stage[Any]]:
    module, name = entry.rsplit(".", 1)
    return getattr(import_module(f"realtime.methods.{module}"), name)


def is_built_in(method: str) -> bool:
    return isinstance(METHODS.get(method), str)
