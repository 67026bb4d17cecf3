"""The suites of benchmarks/score.py for cuts, changes of light, flicker and noise, on real clips."""

import zlib
from itertools import repeat
from pathlib import Path

import cv2
import numpy as np

from benchmarks.clips import clips, converted_by, distances, jitter, played, relit, share_that_pops
from benchmarks.color_suites import lamp
from benchmarks.scoring import Factory, Figures, decode, encode, lab


def _random_for(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


def cuts(make: Factory, data: Path) -> Figures:
    """Percent of joins after which ten frames are over 3 in ΔE from the same shot played alone."""
    lights = [0.35 * lamp(3200), 1, 0.2, 0.6 * lamp(11000)]
    shots = [
        [cv2.resize(each, (384, 216), interpolation=cv2.INTER_AREA) for each in clip.frames]
        for clip in clips(data, "people shadows", 20)
    ]
    joins = [
        (
            relit(shots[n], repeat(lights[(n + gap) % 4])),
            relit(shots[(n + gap) % len(shots)][:10], repeat(lights[(n + 2 * gap) % 4])),
        )
        for n in range(len(shots))
        for gap in (1, 2, 3)
    ]
    for preset in ("balance", "webcam"):
        gaps = [
            distances(played(make, preset, a + b, 30)[-10:], played(make, preset, b, 30)).mean()
            for a, b in joins
        ]
        yield preset, 100 * np.mean(np.greater(gaps, 3))


def jolts(make: Factory, data: Path) -> Figures:
    """Against an undisturbed run of `webcam`: ΔE after a blink and after a lamp's switch; L* of a fade's
    overshoot.
    """
    rows, count = [], np.arange(60)
    for number, (_, frames, rate) in enumerate(clips(data, "people changes", 60)):
        level, blink = (0.3, 3) if number % 2 else (0.5, 0.15)
        faded = relit(frames, level * np.clip((count - 15) / 20, 0, 1) ** 2.2)
        for frame in faded[:25]:
            cv2.putText(frame, "Part one", (10, len(frame) - 12), 0, len(frame) / 300, (230, 230, 230), 2)
        versions = (
            relit(frames, repeat(level)),
            relit(frames, level * np.where(abs(count - 31) <= 1, blink, 1)),
            relit(frames, level * np.where(count[:, None] < 30, 1, lamp(4200) / 2)),
            faded,
        )
        calm, blinked, switched, faded = (played(make, "webcam", each, rate) for each in versions)
        overshoot = max((lab(a) - lab(b))[..., 0].mean() for a, b in zip(faded, calm, strict=True))
        rows.append(
            (distances(blinked, calm)[33:].max(), distances(switched, calm)[30:45].mean(), max(overshoot, 0))
        )
    yield from zip(("after_a_blink", "after_a_step", "fade_overshoot"), np.mean(rows, 0), strict=True)


def pops(make: Factory, data: Path) -> Figures:
    """Percent of frames that pop in the worst clip, and of the stills' lift of shadows that video loses."""
    shares = (
        share_that_pops(frames, played(make, "webcam", frames, rate))
        for _, frames, rate in clips(data, "people changes dim")
    )
    yield "webcam", 100 * max(shares)
    worst = in_video = in_stills = 0.0
    for _, frames, rate in clips(data, "shadows"):
        shown = played(make, "shadow-free", frames, rate)
        worst = max(worst, share_that_pops(frames, shown))
        for frame, result in zip(frames[10::10], shown[10::10], strict=True):
            in_video += (lab(result) - lab(frame))[..., 0].mean()
            in_stills += (lab(make("shadow-free", "srgb")(frame, 0.0)) - lab(frame))[..., 0].mean()
    yield "shadow_free", 100 * worst
    yield "shadow_lift_lost", 100 * max(1 - in_video / in_stills, 0) if in_stills else 100


def flicker(make: Factory, data: Path) -> Figures:
    """Percent that `steady` leaves of real flicker, and of two simulated kinds; its ΔE to clips that have
    none.
    """
    yield (
        "real",
        100
        * np.mean(
            [
                jitter(played(make, "steady", *clip[1:])) / jitter(clip.frames)
                for clip in clips(data, "flicker")
            ]
        ),
    )
    rows = []
    for name, frames, rate in clips(data, "people shadows", 60):
        random, clean = _random_for(name), relit(frames, repeat(0.7))
        phases, speed = (
            np.linspace(0, 2 * np.pi * random.uniform(2, 5), len(frames[0])),
            random.uniform(0.6, 2.2),
        )
        whole = [random.normal(0, 0.1) + random.normal(0, 0.03, 3) for _ in frames]
        bands = [0.2 * np.sin(phases + speed * n)[:, None, None] for n in range(len(frames))]
        versions = (relit(frames, 0.7 * np.exp(each)) for each in (whole, bands))
        rows.append(
            [
                distances(played(make, "steady", each, rate), clean)[30:].mean()
                / distances(each, clean)[30:].mean()
                for each in versions
            ]
        )
    yield from zip(("whole", "bands"), 100 * np.mean(rows, 0), strict=True)
    yield (
        "harm",
        np.mean(
            [
                distances(played(make, "steady", *clip[1:]), clip.frames).mean()
                for clip in clips(data, "people shadows edited")
            ]
        ),
    )


def converted(make: Factory, data: Path) -> Figures:
    """Of `convert`, whatever `make` is: ΔE in the worst tenth of frames against the clip converted backward,
    and the percent of real flicker that it leaves.
    """
    lags = [
        np.quantile(
            distances(converted_by("webcam", frames, rate), converted_by("webcam", frames[::-1], rate)[::-1]),
            0.9,
        )
        for _, frames, rate in clips(data, "changes edited", side=320)
    ]
    yield "lag", np.mean(lags)
    left = [
        jitter(converted_by("steady", *clip[1:])) / jitter(clip.frames) for clip in clips(data, "flicker")
    ]
    yield "flicker", 100 * np.mean(left)


def noise(make: Factory, data: Path) -> Figures:
    """ΔE in fine detail after `webcam`, on clips made three stops darker in a sensor that holds 2,000
    electrons.
    """
    errors = []
    for name, frames, rate in clips(data, "people", 24, 640):
        random, electrons = _random_for(name), (250 * decode(each) for each in frames)
        dark = [
            encode((each + np.sqrt(each + 4) * random.standard_normal(each.shape, np.float32)) / 2000)
            for each in electrons
        ]
        for result, truth in zip(played(make, "webcam", dark, rate)[15::4], frames[15::4], strict=True):
            had, wanted = (cv2.GaussianBlur(decode(each), (0, 0), 8) + 1e-3 for each in (result, truth))
            errors.append(
                np.linalg.norm(lab(encode(decode(result) * wanted / had)) - lab(truth), axis=-1).mean()
            )
    yield "left", np.mean(errors)


SUITES = cuts, jolts, pops, flicker, converted, noise
