"""Each paper's method beats trivial answers, and stops beating them when it is broken."""

from pkgutil import resolve_name

import numpy as np
import pytest

from benchmarks import baselines
from tests.helpers.requirements import require_module

IDEAL_CAMERA = np.array([-1.0, 1, 0, 0, 0, 0, 0, 0, 0])
# For each contest: a function of its method, and what to make of it.
BREAKS = {
    "local_average": (
        "realtime.methods.local_average.functions.local_average",
        lambda real: lambda base: real(base).mean((0, 1))[None, None],
    ),
    "grid_retinex": (
        "realtime.methods.retinex_grid.stage.scaled_rates",
        lambda real: lambda *given: (1e-9, 1e-9),
    ),
    "highlights": (
        "realtime.methods.specular.highlights.count_intersections",
        lambda real: lambda pixels: real(pixels)[::-1],
    ),
    "sun_and_sky": (
        "realtime.methods.sun_and_sky.two_lights.intersect",
        lambda real: lambda *given: real(*given)[..., ::-1],
    ),
    "entropy": (
        "realtime.methods.invariant.entropy.invariant_axis",
        lambda real: lambda angle: real(angle + 8),
    ),
    "invariant": (
        "realtime.methods.invariant.projection.invariant_axis",
        lambda real: lambda angle: real(57),
    ),
    "reintegration": (
        "realtime.methods.shadows.edges.shadow_edges",
        lambda real: lambda image, angle, **rest: real(image, angle + 90, **rest),
    ),
    "flash_mask": (
        "realtime.methods.flash.masks._depth",
        lambda real: lambda *given: np.roll(real(*given), 90, 1),
    ),
    "flash_exposure": (
        "realtime.methods.flash.exposure.Comparison._search",
        lambda real: lambda *given, grey: (np.zeros(3), 0.0),
    ),
    "flash_light": ("benchmarks.flash.nearest_light", lambda real: lambda seen, lights: lights[0]),
    "masking_model": (
        "realtime.methods.flash.camera_settings.fit_masking_model",
        lambda real: lambda *given: IDEAL_CAMERA,
    ),
}
every_contest = pytest.mark.parametrize("contest", baselines.CONTESTS, ids=lambda contest: contest.__name__)


@every_contest
def test_the_method_wins(contest):
    require_module("colour")
    result = contest()
    assert result.is_won, result


@every_contest
def test_a_broken_method_loses(contest, monkeypatch):
    require_module("colour")
    path, broken = BREAKS[contest.__name__]
    monkeypatch.setattr(path, broken(resolve_name(path)))
    result = contest()
    assert not result.is_won, result
