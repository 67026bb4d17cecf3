"""White-patch retinex and gray world combined on a grid (Ebner 2003)."""

import math
from typing import Literal

import cv2
import numpy as np
from pydantic import Field

from realtime.methods.retinex_grid.grid import iterate, scaled_rates, solve
from realtime.methods.smoothing import new_weight
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.render.corrections import RangeNormalisation
from realtime.support.arrays import Floats
from realtime.support.settings import Settings

LONGEST_STEP_SECONDS = 0.5  # after a longer gap, solving is cheaper than catching up
SOLVING_SHARE = 0.45  # of `smoothing`, between solutions: it would smooth away any finer change


class RetinexSettings(Settings):
    strength: Strength = 1.0
    output: Literal["sigmoid", "linear"] = Field("sigmoid", description="Eq. 11, or the paler eq. 12.")
    sigma: float = Field(0.2, ge=0.01, description="Width of the sigmoid. Lower gives more contrast.")
    p1: float = Field(
        0.0005,
        ge=1e-5,
        lt=1,
        description="How fast an element's own colour fades into its average, on a grid of 256. "
        "Higher is more local.",
    )
    p2: float = Field(
        0.005,
        gt=0,
        lt=1,
        description="How fast the deviation decays from element to element, on a grid of 256.",
    )
    least_deviation: float = Field(
        0.01,
        ge=1e-4,
        le=1,
        description="A floor on the deviation, so that flat areas do not turn into noise.",
    )
    grid: int = Field(
        256, ge=8, le=1024, description="Elements along the longer side, whatever the frame's size."
    )
    solver: Literal["direct", "iterate"] = Field(
        "direct",
        description="Solve for the state of rest, or carry the paper's iteration on from frame to frame.",
    )
    iterations_per_second: float = Field(
        1500.0, gt=0, le=1e5, description="The pace of the `iterate` solver."
    )
    smoothing: Smoothing = Field(
        0.2, description="Time constant of the `direct` solver in seconds; 0 treats each frame alone."
    )


class RetinexGrid(Stage[RetinexSettings]):
    settings_type = RetinexSettings
    _state: Floats | None = None
    _rest: Floats | None = None  # where it is going
    _waited = 0.0

    def analyse(self, view: FrameView) -> Analysis:
        settings = self.settings
        state = self._state = self._advanced(view)
        average, deviation = cv2.merge(list(state[0])), cv2.merge(list(state[1]))
        sigmoid = settings.output == "sigmoid"
        scale = (1 / settings.sigma if sigmoid else 0.5) / np.maximum(deviation, settings.least_deviation)
        return Analysis(
            RangeNormalisation(average, scale, sigmoid, settings.strength),
            illuminant=state[0].mean((1, 2)).clip(0),
            illuminant_map=lambda: average.clip(0),
        )

    def _advanced(self, view: FrameView) -> Floats:
        settings, state = self.settings, self._state
        height, width = (max(round(side * settings.grid / max(view.shape)), 1) for side in view.shape)
        p1, p2 = scaled_rates(settings.p1, settings.p2, settings.grid)

        def colors() -> Floats:
            return np.array(cv2.split(view.image.reduced((height, width))))

        if state is None or state.shape[2:] != (height, width):
            self._rest = None
            return solve(colors(), p1=p1, p2=p2)
        if view.frozen:
            return state
        if settings.solver == "iterate" and view.elapsed < LONGEST_STEP_SECONDS:
            return iterate(
                colors(), state, p1=p1, p2=p2, count=math.ceil(view.elapsed * settings.iterations_per_second)
            )
        self._waited += view.elapsed
        if self._rest is None or self._waited >= SOLVING_SHARE * settings.smoothing:
            self._rest, self._waited = solve(colors(), p1=p1, p2=p2), 0.0
        weight = new_weight(view, settings.smoothing)
        return cv2.addWeighted(state.ravel(), 1 - weight, self._rest.ravel(), weight, 0).reshape(state.shape)
