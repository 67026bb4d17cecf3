"""Gives a picture the light that it lacks: all over, on one side, or on its subject."""

import math
from dataclasses import replace

import numpy as np
from pydantic import Field

from realtime.color.transfer import SRGB_GAMMA, SRGB_OFFSET
from realtime.methods.camera_profile import CameraProfile
from realtime.methods.exposure.dimness import FIELD, MOST_MISSING, bearable_gain, missing_light, small_picture
from realtime.methods.exposure.pace import CELLS, Pace
from realtime.methods.exposure.subject import Subject, find_subject, subject_matte
from realtime.methods.scene.watcher import find_scene
from realtime.methods.smoothing import follow, weight_after
from realtime.methods.stage import Analysis, FrameView, Smoothing, Stage, Strength
from realtime.render.corrections import Correction, Lift, NoChange
from realtime.support.arrays import Floats, resized
from realtime.support.settings import Settings, slider

UNSEEN = 0.004  # the log of a gain that changes no 8-bit level by more than a half
SLACK = 0.12  # the log of the gain by which an estimate may wander without being followed
SUBJECT_SECONDS, MATTE_SECONDS = 1.0, 0.06  # time constants of the subject's light and of its outline
READING_SECONDS = 0.3  # between readings of the subject's light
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
        "A change of light is followed within a second.",
    )


class Exposure(Stage[ExposureSettings]):
    settings_type = ExposureSettings

    def __init__(self, settings: ExposureSettings, camera: CameraProfile) -> None:
        super().__init__(settings, camera)
        self._pace = Pace()
        self._aim = self._missing = np.zeros((FIELD, FIELD), np.float32)
        self._peaks = np.zeros((1, 1), np.float32)
        self._bearable, self._knee = MOST_MISSING, KNEES[0]
        self._found: tuple[object, Subject] | None = None
        self._subject = Subject(_NO_MATTE, 0.0, 0.0, *np.zeros((2, 3), np.float32))
        self._has_begun, self._waited = False, 0.0

    def analyse(self, view: FrameView) -> Analysis:
        if not (view.frozen and self._has_begun):
            self._follow_scene(view)
        if not self._pace.is_black:
            self._follow_subject(view)
        self._has_begun = True
        correction, stops = self._correction()
        return Analysis(correction, details={"stops": stops})

    def _follow_scene(self, view: FrameView) -> None:
        pace, smoothing = self._pace, self.settings.smoothing
        pace.watch(view.image.sampled((4 * CELLS, 4 * CELLS)), view.elapsed if smoothing else math.inf)
        if pace.looks_now():
            picture = small_picture(view.image)
            wanted, self._peaks = missing_light(picture), picture[::3, ::3].max(-1)
            if pace.is_cut or not wanted.any() or np.abs(wanted - self._aim).max() > SLACK:
                self._aim = wanted
            bearable = bearable_gain(view.image)
            self._bearable = bearable if pace.is_cut else self._bearable + 0.3 * (bearable - self._bearable)
        elif pace.is_cut:
            self._aim = 0 * self._aim
        rising, falling = pace.weights(view.elapsed, smoothing)
        step = self._aim - self._missing
        self._missing = self._missing + step * np.where(step > 0, np.float32(rising), np.float32(falling))

    def _follow_subject(self, view: FrameView) -> None:
        settings, before = self.settings, self._subject
        is_new = self._pace.is_cut and not (view.frozen and self._has_begun)
        is_outlined = max(before.missing - before.shared, *np.abs(before.cast - before.room_cast)) > UNSEEN
        scene = find_scene(view, need="now" if is_new else "outlines" if is_outlined else "presence")
        self._waited += view.elapsed
        if self._found is None or is_new or (self._found[0] is not scene and self._waited >= READING_SECONDS):
            reads_skin, self._waited = settings.subject_color > 0, 0.0
            self._found = (
                scene,
                find_subject(scene.picture_of(view), scene.maps, self._aim, reads_skin=reads_skin),
            )
        elif self._found[0] is not scene and is_outlined:
            self._found = (
                scene,
                replace(self._found[1], matte=subject_matte(scene.picture_of(view), scene.maps)),
            )
        now = self._found[1]
        if is_new:
            self._subject = now
            return
        weight = 0.0 if view.frozen else weight_after(view.elapsed, min(settings.smoothing, SUBJECT_SECONDS))
        lift_weight = 0.0 if now.missing > before.missing and self._pace.is_fading else weight
        self._subject = Subject(
            follow(before.matte, now.matte, weight_after(view.elapsed, MATTE_SECONDS)),
            before.missing + lift_weight * (now.missing - before.missing),
            before.shared + lift_weight * (now.shared - before.shared),
            follow(before.cast, now.cast, weight),
            follow(before.room_cast, now.room_cast, weight),
        )

    def _correction(self) -> tuple[Correction, float]:
        """The correction, and its mean gain in stops."""
        settings, subject = self.settings, self._subject
        most = min(math.log(settings.max_gain), self._bearable)
        scene = np.minimum(self._missing, np.float32(most))
        extra = min(subject.missing, most - float(scene.mean()))
        scene = settings.strength * (scene + np.float32(settings.brightness * math.log(2)))
        casts = settings.subject_color * np.stack([subject.room_cast, subject.cast])
        lifts = np.array([[min(subject.shared, extra)], [extra]], np.float32)
        room, own = settings.strength * (lifts - casts)
        stops = round(float(scene.mean()) / math.log(2), 2)
        if max(np.abs(scene).max(), np.abs(room).max(), np.abs(own).max()) < UNSEEN:
            return NoChange(), stops
        field, room, own = (np.exp(each / np.float32(SRGB_GAMMA)) for each in (scene, room, own))
        return Lift(field, subject.matte, room, own, self._steady_knee(field)), stops

    def _steady_knee(self, field: Floats) -> float:
        """The more of the picture that the gain would carry past white, the more room is kept for it."""
        lifted = (self._peaks + SRGB_OFFSET) * resized(field, self._peaks.shape) - SRGB_OFFSET
        wanted = float(np.interp(np.count_nonzero(lifted > 1.1) / lifted.size, (0.01, 0.2), KNEES))
        self._knee += (wanted - self._knee) * (1.0 if self._pace.is_cut else 0.05)
        return self._knee

    def practice_corrections(self) -> list[Correction]:
        one = np.ones(3, np.float32)
        return [Lift(np.full((1, 1), 1.2, np.float32), _NO_MATTE, one, one, KNEES[0])]
