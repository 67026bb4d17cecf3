"""Gives a picture the light that it lacks: all over, on one side, in its dark regions, or on its people."""

import math
from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

from realtime.color.transfer import LUMINANCE, SRGB_GAMMA
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.exposure.base import applied_gain, base_lines
from realtime.methods.exposure.noise import noise_of
from realtime.methods.exposure.settings import ExposureSettings
from realtime.methods.exposure.tone import FIELD, read_tone, small_picture
from realtime.methods.exposure.tuning import TUNING
from realtime.methods.filters import ramp
from realtime.methods.gains import UNSEEN
from realtime.methods.people.crowd import say_of
from realtime.methods.people.lighting import Lighting, Subjects, gain_at
from realtime.methods.people.practice import practice_matte
from realtime.methods.scene.tuning import TUNING as SCENE
from realtime.methods.scene.watcher import find_scene, small_copy
from realtime.methods.stage import Analysis, FrameView, Stage
from realtime.methods.timeline.follower import Follower, weight_after
from realtime.methods.timeline.schedule import Schedule
from realtime.render.corrections import OWN_LEVEL, AverageMemory, Correction, Denoise, Lift, NoChange
from realtime.support.arrays import Floats, Plane, resized

Tone = tuple[Plane, Floats]  # the log gain map; then the hold on bright regions, and the noise
_WHITE = np.ones((3, 1, 1), np.float32)


def _read(picture: Floats, noise: float) -> Tone:
    gains, hold = read_tone(picture)
    return gains, np.array([hold, noise])


def _roll_off(gains: Plane) -> float:
    """Times the hold: how far the result's highlights bend, which a change of light must not alter."""
    return max(-math.expm1(-2 * float(gains.max()) / SRGB_GAMMA), UNSEEN)


class Exposure(Stage[ExposureSettings]):
    settings_type = ExposureSettings
    takes_grey = is_reversible = spares_drawings = True

    def __init__(self, settings: ExposureSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._schedule, self._gains, self._figures = Schedule[Tone](), Follower(), Follower()
        self._lighting, self._last_result = Lighting(), AverageMemory()

    def analyse(self, view: FrameView) -> Analysis:
        settings = self.settings
        scene = find_scene(view, min(SCENE.outline_period, settings.smoothing))
        self._lighting.crowd.update(view, scene, settings.smoothing)
        gains, (hold, noise) = self._follow(view)
        gains = np.minimum(gains, np.float32(math.log(settings.max_gain)))
        mean = cv2.mean(gains)[0]
        subjects = self._lighting.subjects(
            view,
            scene,
            gains,
            most=max(self._most(view, noise) - mean, 0),
            color=settings.subject_color,
            smoothing=settings.smoothing,
        )
        plain = settings.strength * (subjects.shared + settings.brightness * math.log(2))
        gains = settings.strength * gains
        overall = np.full(3, settings.strength * mean + plain, np.float32)
        if not settings.strength or (
            subjects.gains is None and max(np.abs(gains).max(), abs(plain)) < UNSEEN
        ):
            self._last_result.value = None
            return Analysis(NoChange(), details={"stops": 0.0}, gain=overall)
        picture = small_copy(view, half=True) if subjects.picture is None else subjects.picture
        lift = self._lift(picture, gains, hold, plain, subjects)
        applied = applied_gain(lift, picture)
        stops = round(SRGB_GAMMA * cv2.mean(np.log2(applied))[0], 2)
        return Analysis(
            lift, details={"stops": stops}, gain=overall, finish=self._denoising(view, applied, noise)
        )

    def _denoising(self, view: FrameView, gain: Plane, noise: float) -> Denoise | None:
        """In proportion to the noise that the gain brought up, so an unlifted picture costs nothing."""
        noise, moment = self.settings.denoise * math.hypot(noise, TUNING.least_noise), view.moment
        raised = 0 * gain
        if gain.max() * noise >= TUNING.unseen_noise:
            gain = cv2.blur(cv2.dilate(gain, None), (3, 3))
            raised = gain * ramp(gain, 1, 1.3) * np.float32(noise)
        if raised.max() < TUNING.unseen_noise:
            self._last_result.value = None
            return None
        kept = 0 * raised
        if moment.change and moment.elapsed and self.settings.smoothing and not moment.fade:
            kept = resized(moment.change.matches(), raised.shape)
            kept *= np.float32(1 - weight_after(moment.elapsed, TUNING.noise_seconds))
        return Denoise(
            (raised - np.float32(TUNING.unseen_noise / 2)).clip(1e-4, Denoise.MOST), kept, self._last_result
        )

    def _lift(self, picture: Floats, gains: Plane, hold: float, plain: float, subjects: Subjects) -> Lift:
        base, field = base_lines(picture), np.exp(gains / np.float32(SRGB_GAMMA))
        matte, colors = 0 * OWN_LEVEL, _WHITE
        if subjects.gains is not None and subjects.matte is not None:
            matte = subjects.matte
            colors = np.exp(subjects.gains * np.float32(self.settings.strength / SRGB_GAMMA))
        return Lift(field, base, hold, math.exp(plain / SRGB_GAMMA), matte, colors)

    def _most(self, view: FrameView, noise: float) -> float:
        """The log gain that would raise the noise, or a codec's steps, as far as they may go."""
        most = SRGB_GAMMA * math.log(TUNING.most_noise * (1 + 2 * self.settings.denoise) / (noise + 1e-6))
        if view.image.dtype == np.uint8:
            most = min(most, TUNING.most_undithered + noise / TUNING.dither)
        return min(max(most, 0), math.log(self.settings.max_gain))

    def _follow(self, view: FrameView) -> Tone:
        def prepare() -> Callable[[], Tone]:
            return partial(_read, small_picture(view.image), noise_of(view.image))

        moment, smoothing = view.moment, self.settings.smoothing
        latest = self._schedule.update(view, prepare, min(SCENE.outline_period, smoothing))
        gains, figures, trust, shift = None, None, moment.trust, -moment.light @ LUMINANCE
        if latest and not (moment.fade or latest.moment.fade):  # the dark of a fade is meant
            (gains, figures), since = latest.value, float(latest.light @ LUMINANCE)
            gains = np.minimum(self._as_faces_allow(gains, since), self._most(view, figures[1]))
            gains, figures = gains - np.float32(since), figures * (_roll_off(gains), 1)
        elif moment.is_cut or self._gains.value is None:
            gains, figures = np.zeros((FIELD, FIELD), np.float32), np.zeros(2)
        if gains is not None and self._gains.value is not None and not view.frozen:
            # It darkens a picture that is right only to ride out a surge, and so not for long.
            trust = max(smoothing, 1) if self._gains.value.sum() < min(gains.sum(), 0) else trust
        gains = self._gains.follow(view, gains, smoothing, shift=shift, trust=trust).astype(np.float32)
        bend, noise = self._figures.follow(view, figures, smoothing, trust=moment.trust)
        return gains, np.array([min(bend / _roll_off(gains), TUNING.most_hold), noise])

    def _as_faces_allow(self, gains: Plane, since: float) -> Plane:
        """A face in good light shows that a dark or bright picture is meant.

        One that lacks light gets no more than its reading allows. The light has changed by `since`.
        """
        sitters = self._lighting.crowd.sitters()
        says = [say_of(each) for each in sitters]
        if not any(says):
            return gains
        allowed = gains
        for person, say in zip(sitters, says, strict=True):
            had, lack = gain_at(gains, person), person.lack(lasting=True) + since
            doubt, sureness = TUNING.face_doubt * person.doubt, person.sure_of(lack, too_bright=had < 0)
            excess = had - min(max(had, lack - doubt), lack + doubt)
            less = gains - gains.clip(min(excess, 0), max(excess, 0)) if excess * had > 0 else gains
            if abs(had) > TUNING.slight[0]:
                allowed = allowed + np.float32(max(says) * say / sum(says)) * (sureness * less - gains)
        return allowed

    def practice_corrections(self) -> list[Correction]:
        picture = np.full((8, 8, 3), 1 / 2, np.float32)
        base, subject = base_lines(picture), np.ones((3, 8, 8), np.float32)
        return [
            Lift(2 * _WHITE[0], base, 1.0, 1.0, practice_matte(picture), subject),
            Denoise(_WHITE[0], _WHITE[0], AverageMemory()),
        ]
