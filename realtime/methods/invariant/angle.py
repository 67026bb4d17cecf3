"""The invariant angle that a stage works with: given, calibrated, or learnt from the footage."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, TypeAlias

import numpy as np
from pydantic import Field, ValidationError, field_validator

from realtime.methods.camera_profile import CameraProfile
from realtime.methods.invariant.edge_evidence import (
    EVIDENCE_SIZE,
    edge_potential,
    likeliest_angle,
    shows_shadow,
)
from realtime.methods.invariant.entropy import ANGLES, Measure, entropy_curve, lowest_angle, usable_points
from realtime.methods.invariant.projection import DEFAULT_ANGLE, angle_difference, angle_from_wavelengths
from realtime.methods.stage import FrameView
from realtime.methods.timeline.follower import weight_after
from realtime.methods.timeline.schedule import Schedule
from realtime.support.arrays import Floats
from realtime.support.settings import Settings

Wavelength: TypeAlias = Annotated[float, Field(ge=300, le=1100)]
Angle: TypeAlias = (
    Literal["auto", "shannon", "quadratic"]
    | Annotated[float, Field(ge=0, le=180)]
    | tuple[Wavelength, Wavelength, Wavelength]
)

_LOOK_SECONDS = 0.2  # between looks for shadow edges
_MEMORY_SECONDS = 10.0  # of footage with shadows in it
_GLIDE_SECONDS = 1.0
_ENTROPY_SIZE = 64
_ANGLES_PER_FRAME = 4


class AngleSettings(Settings):
    angle: Angle = Field(
        "auto",
        description="The invariant angle: degrees, or the sensors' peaks in nm, such as [610, 540, 450]. "
        "auto takes the camera profile's, or else learns it from shadow edges. shannon and quadratic run "
        "Lu's unconstrained entropy search, which needs linear footage.",
    )

    @field_validator("angle", mode="wrap")
    @classmethod
    def _one_of_its_forms(cls, value: Any, check: Any) -> Angle:
        try:
            angle = check(value)
        except ValidationError:
            raise ValueError(
                "give auto, shannon, quadratic, degrees from 0 to 180, or wavelengths like [610, 540, 450]"
            ) from None
        if isinstance(angle, tuple) and not angle[0] > angle[1] > angle[2]:
            raise ValueError("give the wavelengths in the order red, green, blue")
        return angle


def _added(evidence: Floats | None, new: Floats, seconds: float) -> Floats:
    """The angle is the camera's, and not the scene's, so what is known of it outlasts a cut."""
    return new if evidence is None else evidence + weight_after(seconds, _MEMORY_SECONDS) * (new - evidence)


class _EdgeLearner:
    """Old evidence fades only as new evidence arrives, so footage without shadows changes nothing."""

    def __init__(self, camera: CameraProfile) -> None:
        self._sharpening = camera.sharpening
        self._potential: Floats | None = None
        self._schedule, self._waited = Schedule[Floats](), 0.0
        self._target: float | None = None

    def target(self, view: FrameView) -> float | None:
        def prepare() -> Callable[[], Floats]:
            return partial(edge_potential, view.sampled(EVIDENCE_SIZE), self._sharpening)

        self._waited, before = self._waited + view.moment.elapsed, self._schedule.latest
        latest = self._schedule.update(view, prepare, _LOOK_SECONDS, waits=True)
        if latest and latest is not before:
            self._target = None
            if shows_shadow(latest.value):
                self._potential = _added(self._potential, latest.value, self._waited)
                self._target = likeliest_angle(self._potential)
            self._waited = 0.0
        return self._target


class _EntropyLearner:
    """Searches the first frame whole. After that, each frame advances a search by a few angles."""

    def __init__(self, camera: CameraProfile, measure: Measure) -> None:
        self._sharpening = camera.sharpening
        self._measure = measure
        self._points = np.empty((0, 2))
        self._searched: list[float] = []
        self._curve: Floats | None = None
        self._waited = 0.0

    def target(self, view: FrameView) -> float | None:
        self._waited += view.moment.elapsed
        if not self._searched or math.isinf(view.moment.elapsed):
            self._points, self._searched = usable_points(view.reduced(_ENTROPY_SIZE), self._sharpening), []
        if len(self._points) == 0:
            return None
        angles = ANGLES[len(self._searched) :][
            : None if math.isinf(view.moment.elapsed) else _ANGLES_PER_FRAME
        ]
        self._searched.extend(entropy_curve(self._points, self._measure, angles))
        if len(self._searched) == len(ANGLES):
            self._curve = _added(self._curve, np.array(self._searched), self._waited)
            self._searched, self._waited = [], 0.0
        return None if self._curve is None else lowest_angle(self._curve)


class AngleTracker:
    """One stage's angle. It depends only on the frames and their times, so conversions repeat exactly."""

    def __init__(self, camera: CameraProfile) -> None:
        self._calibrated = camera.invariant_angle
        self._learners: dict[str, _EdgeLearner | _EntropyLearner] = {
            "auto": _EdgeLearner(camera),
            "shannon": _EntropyLearner(camera, "shannon"),
            "quadratic": _EntropyLearner(camera, "quadratic"),
        }
        self._learnt = dict.fromkeys(self._learners, DEFAULT_ANGLE)
        self._started = False
        self.angle = DEFAULT_ANGLE if self._calibrated is None else self._calibrated

    def update(self, view: FrameView, settings: AngleSettings) -> float:
        """The angle for this frame, in degrees."""
        wanted = settings.angle
        if wanted == "auto" and self._calibrated is not None:
            self.angle = self._calibrated
        elif isinstance(wanted, str):
            self.angle = self._learn(view if self._started else replace(view, frozen=False), wanted)
        else:
            self.angle = angle_from_wavelengths(wanted) if isinstance(wanted, tuple) else wanted
        self._started = True
        return self.angle

    def _learn(self, view: FrameView, source: str) -> float:
        if not view.frozen and (target := self._learners[source].target(view)) is not None:
            turn = weight_after(view.moment.elapsed, _GLIDE_SECONDS) * float(
                angle_difference(target, self._learnt[source])
            )
            self._learnt[source] = (self._learnt[source] + turn) % 180
        return self._learnt[source]
