"""Gives a picture the light that it lacks: all over, on one side, or on its subject."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from pydantic import Field

from realtime.color.transfer import LUMINANCE, SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.exposure.dimness import FIELD, MOST_MISSING, bearable_gain, missing_light, small_picture
from realtime.methods.exposure.subject import subject_cover, subject_light, subject_matte
from realtime.methods.filters import halved
from realtime.methods.gains import UNSEEN
from realtime.methods.scene.tuning import TUNING as SCENE
from realtime.methods.scene.watcher import Scene, find_scene
from realtime.methods.shadows.matte import mean_level
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.methods.timeline.follower import QUICK, Follower, MapFollower
from realtime.methods.timeline.light import Deadband
from realtime.methods.timeline.motion import carried
from realtime.methods.timeline.schedule import Schedule
from realtime.render.corrections import Correction, Lift, NoChange
from realtime.support.arrays import Floats, resized
from realtime.support.settings import Settings, slider

KNEES = 0.85, 0.5  # with nothing to keep from clipping, and with a fifth of the picture
_NO_MATTE = np.zeros((2, 1, 1), np.float32)


class ExposureSettings(Settings):
    strength: Strength = 1.0
    max_gain: float = Field(
        8.0,
        ge=1,
        le=32,
        description="The most that light is multiplied by. A noisy picture gets less.",
        json_schema_extra=slider(label="Most gain", unit="x"),
    )
    brightness: float = Field(
        0.0,
        ge=-2,
        le=2,
        description="Stops to add to the result, or to take from it.",
        json_schema_extra=slider(unit=" stops"),
    )
    subject_color: float = Field(
        0.0,
        ge=0,
        le=1,
        description="How much of a cast to remove from people, going by the hue of their skin; 0 is off.",
        json_schema_extra=slider(label="Skin colour"),
    )
    smoothing: Smoothing = Field(
        3.0,
        description="Seconds over which the gain follows the scene's content; 0 treats each frame alone. "
        "A change of light is cancelled at once.",
    )


def _read_scene(picture: Floats, most: float) -> tuple[Floats, Floats]:
    """The log gain map; then its bound and the knee.

    The more that would pass white, the more room is kept.
    """
    wanted = np.minimum(missing_light(picture), np.float32(most))
    lifted = (picture.max(-1) + SRGB_OFFSET) * resized(
        np.exp(wanted / SRGB_GAMMA), picture.shape
    ) - SRGB_OFFSET
    return wanted, np.array([most, np.interp(np.mean(lifted > 1.1), (0.01, 0.2), KNEES)])


def _offset(read: Callable[[], Floats], by: Floats) -> Floats:
    return read() + by


class Exposure(Stage[ExposureSettings]):
    settings_type = ExposureSettings

    def __init__(self, settings: ExposureSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._scene_schedule, self._subject_schedule = Schedule[tuple[Floats, Floats]](), Schedule[Floats]()
        self._gains, self._limits, self._subject = Follower(), Follower(), Follower()
        self._cover, self._on_subject = MapFollower(), Deadband()
        self._relit = np.zeros((2, 4), np.float32)  # the sum of the changes of light on the subject alone

    def analyse(self, view: FrameView) -> Analysis:
        settings, scene = self.settings, find_scene(view, min(SCENE.outline_period, self.settings.smoothing))
        gains, (bearable, knee) = self._follow_scene(view)
        subject = self._follow_subject(view, scene, gains)
        most = min(math.log(settings.max_gain), MOST_MISSING)
        gains = gains.clip(-math.log(2), most)
        lifts = subject[:, :1].clip(-1, max(min(most, bearable) - gains.mean(), 0))
        room, own = settings.strength * np.float32(lifts + settings.subject_color * subject[:, 1:])
        gains = settings.strength * (gains + np.float32(settings.brightness * math.log(2)))
        correction: Correction = NoChange()
        if np.abs(own - room).max() < UNSEEN:
            matte, self._cover.value = _NO_MATTE, None
        else:
            picture = scene.picture_of(view)
            level = mean_level(halved(picture))
            cover = self._cover.follow_map(
                replace(view, frozen=False),
                subject_cover(picture, scene.maps),
                level,
                min(QUICK, settings.smoothing),
                3,
            )
            matte = subject_matte(level, cover)
        if max(np.abs(gains).max(), np.abs(room).max(), np.abs(own).max()) >= UNSEEN:
            field, *colors = (np.exp(each / np.float32(SRGB_GAMMA)) for each in (gains, room, own))
            correction = Lift(field, matte, *colors, knee)
        stops = round(float(gains.mean()) / math.log(2), 2)
        return Analysis(correction, details={"stops": stops}, gain=gains.mean() + room)

    def _follow_scene(self, view: FrameView) -> tuple[Floats, Floats]:
        def prepare() -> Callable[[], tuple[Floats, Floats]]:
            most = min(math.log(self.settings.max_gain), bearable_gain(view.image))
            return partial(_read_scene, small_picture(view.image), most)

        moment, smoothing = view.moment, self.settings.smoothing
        latest = (
            None
            if moment.fade
            else self._scene_schedule.update(view, prepare, min(SCENE.outline_period, smoothing))
        )
        if latest:
            gains, limits = latest.value[0] - latest.light @ LUMINANCE, latest.value[1]
        elif moment.is_cut or self._gains.value is None:
            gains, limits = np.zeros((FIELD, FIELD), np.float32), np.array([MOST_MISSING, KNEES[0]])
        else:
            gains = limits = None
        trust = moment.trust
        if gains is not None and self._gains.value is not None and not view.frozen:
            self._gains.value = np.maximum(self._gains.value, gains + moment.light @ LUMINANCE - math.log(2))
        if (
            self._gains.value is not None and self._gains.value.mean() < 0
        ):  # it darkens only to ride out a surge
            trust = max(smoothing, 1)
        if moment.fade:  # the dark of a fade is meant
            self._scene_schedule.latest = self._subject_schedule.latest = None
        return (
            self._gains.follow(view, gains, smoothing, shift=-moment.light @ LUMINANCE, trust=trust),
            self._limits.follow(view, limits, smoothing, trust=moment.trust),
        )

    def _follow_subject(self, view: FrameView, scene: Scene, gains: Floats) -> Floats:
        def prepare() -> Callable[[], Floats]:
            read = partial(
                subject_light,
                scene.picture_of(view),
                scene.maps,
                gains,
                reads_skin=self.settings.subject_color > 0,
            )
            return partial(_offset, read, self._relit)

        moment, smoothing, shift = view.moment, self.settings.smoothing, 0 * self._relit
        if (
            moment.change
            and scene.found
            and not view.frozen
            and (faces := scene.found.value.faces).max() > 1 / 2
        ):
            region = np.float32(carried(faces, scene.found.flow) > 1 / 2)
            shift[1, 0] = self._on_subject.sure_of(*moment.change.within(region), moment.elapsed) @ LUMINANCE
        self._relit = self._relit + shift
        latest = (
            None
            if moment.fade
            else self._subject_schedule.update(view, prepare, min(SCENE.outline_period, smoothing))
        )
        wanted = (
            latest.value - self._relit
            if latest
            else 0 * shift
            if moment.is_cut or self._subject.value is None
            else None
        )
        return self._subject.follow(view, wanted, min(smoothing, 0.7), shift=-shift)

    def practice_corrections(self) -> list[Correction]:
        one = np.ones(3, np.float32)
        return [Lift(np.full((1, 1), 1.2, np.float32), _NO_MATTE, one, one, KNEES[0])]
