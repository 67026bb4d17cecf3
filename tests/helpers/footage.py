"""Moving footage made of stills, and what comes of playing it."""

import cv2
import numpy as np

from realtime import Pipeline
from realtime.color.transfer import decode, encode
from realtime.support.arrays import from_unit


def moved(image, across, down=0.0, zoom=1.25):
    """The middle of the picture, from a camera that has turned by these shares of its width."""
    height, width = image.shape[:2]
    view = cv2.getRotationMatrix2D((width / 2, height / 2), 0, zoom)
    view[:, 2] -= np.multiply((across, down), width)
    return cv2.warpAffine(image, view, (width, height), borderMode=cv2.BORDER_REFLECT)


def hand_held(image, seconds, rate=30, sway=0.04):
    times = np.arange(round(seconds * rate)) / rate
    return [moved(image, sway * np.sin(2.3 * time), sway / 2 * np.sin(3.1 * time)) for time in times]


def lit(image, light):
    """`light` is a gain: a number, a colour or a map."""
    return from_unit(encode(decode(image) * np.float32(light)), np.uint8)


def relit(frames, light, rate=30):
    """`light` takes the time in seconds."""
    return [lit(frame, light(index / rate)) for index, frame in enumerate(frames)]


def results(preset, frames, rate=30, backend="cpu", **settings):
    pipeline = Pipeline(preset, backend=backend, settings=settings)
    return [pipeline.process(frame, index / rate) for index, frame in enumerate(frames)]


def play(*arguments, **settings):
    return [result.image for result in results(*arguments, **settings)]


def lab(image):
    return cv2.cvtColor(image / np.float32(255), cv2.COLOR_RGB2Lab)


def lightness(frames, part=np.s_[:]):
    return np.array([lab(frame[part])[..., 0].mean() for frame in frames])


def apart(some, others):
    """The mean ΔE in each pair of frames, at a size that leaves noise out."""
    small = (
        [lab(cv2.resize(each, (48, 32), interpolation=cv2.INTER_AREA)) for each in frames]
        for frames in (some, others)
    )
    return np.linalg.norm(np.subtract(*small), axis=-1).mean((1, 2))
