"""White-patch retinex and gray world combined on a grid (Ebner 2003)."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal

import cv2
import numpy as np
from pydantic import Field

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.retinex_grid.grid import iterate, scaled_rates, solve
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.methods.timeline.follower import Follower
from realtime.methods.timeline.schedule import Schedule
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

    def __init__(self, settings: RetinexSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._state, self._rest = Follower(), Schedule[Floats]()

    def analyse(self, view: FrameView) -> Analysis:
        settings = self.settings
        state = self._state.value = self._advanced(view)
        average, deviation = np.moveaxis(state, 1, -1)
        sigmoid = settings.output == "sigmoid"
        scale = (1 / settings.sigma if sigmoid else 0.5) / np.maximum(deviation, settings.least_deviation)
        return Analysis(
            RangeNormalisation(average, scale, sigmoid, settings.strength),
            illuminant=np.array([max(cv2.mean(each)[0], 0) for each in state[0]], np.float32),
            illuminant_map=lambda: average.clip(0),
        )

    def _advanced(self, view: FrameView) -> Floats:
        settings, state = self.settings, self._state.value
        height, width = (max(round(side * settings.grid / max(view.shape)), 1) for side in view.shape)
        p1, p2 = scaled_rates(settings.p1, settings.p2, settings.grid)

        def colors() -> Floats:
            return np.array(cv2.split(view.image.reduced((height, width))))

        moment = view.moment
        if state is None or state.shape[2:] != (height, width):
            state = self._state.value = self._rest.latest = None
        elif view.frozen:
            return state
        gain = np.exp(moment.light)[:, None, None]
        if settings.solver == "iterate":
            if state is None or moment.is_cut or moment.elapsed >= LONGEST_STEP_SECONDS:
                return solve(colors(), p1=p1, p2=p2)
            count = math.ceil(moment.elapsed * settings.iterations_per_second)
            return (
                state if moment.fade == "out" else iterate(colors(), state * gain, p1=p1, p2=p2, count=count)
            )

        def prepare() -> Callable[[], Floats]:
            return partial(solve, colors(), p1=p1, p2=p2)

        rest = self._rest.update(view, prepare, SOLVING_SHARE * settings.smoothing, waits=True)
        if rest is None or moment.is_blank:
            return self._state.follow(view, prepare()(), settings.smoothing)
        wanted = rest.value * np.exp(rest.light)[:, None, None] if rest.light.any() else rest.value
        return self._state.follow(view, wanted, settings.smoothing, gain=gain)
