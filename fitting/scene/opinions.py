"""Fills the gaps in the photos' labels with what the large teacher is sure of."""

from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from fitting.scene.photos import FACE, MASKED, PERSON, SHADOW, THING, Photo
from realtime.methods.filters import guided_lines, ramp
from realtime.support.arrays import resized

KINDS = "shadow", "thing", "person", "object"  # the planes of an opinion
SURE = 0.25, 0.42  # how far a chance must be from a half to count at all, and in full
WEIGHT = 170  # out of 255: what the teacher's label counts for, where there is no other


def opinion_path(work: Path, photo: Photo) -> Path:
    return work / "opinions" / f"{photo.name}.png"


def _along_edges(chance: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The teacher sees patches, so its outlines are moved onto the photo's own."""
    lines = guided_lines(resized(chance, level.shape), level, 15, 0.04)
    offset, slope = (cv2.blur(each, (9, 9)) for each in lines)
    return (offset + slope * level).clip(0, 1)


def with_opinion(photo: Photo, work: Path) -> Photo:
    path = opinion_path(work, photo)
    if not path.exists():  # it has every label that is needed
        return photo
    level = np.float32(photo.image.mean(-1) / 255)
    planes = cv2.split(cv2.imread(str(path), cv2.IMREAD_UNCHANGED) / np.float32(255))
    shadow, thing, person, other = (_along_edges(each, level) for each in planes)
    labels, weights = photo.labels.copy(), photo.weights.copy()
    for plane, chance in ((THING, thing), (PERSON, person)):
        gap = weights[..., plane] == 0
        labels[gap, plane] = 255 * ramp(chance[gap], 0.4, 0.6)
        weights[gap, plane] = WEIGHT * ramp(np.abs(chance[gap] - 0.5), *SURE)
    weights[(photo.weights[..., FACE] == 0) & (person < 0.5 - SURE[1]), FACE] = WEIGHT
    # Its shadows are too rough to learn from. But whatever is dark, and no shadow to it, is a material.
    most = 255 if photo.is_unshadowed else WEIGHT
    weights[..., SHADOW] = np.maximum(weights[..., SHADOW], most * ramp(0.5 - shadow, *SURE))
    has_own = photo.objects is not None or photo.source in MASKED
    objects = photo.objects if has_own else (other > 0.6) & (thing < 0.3)
    return replace(photo, labels=labels, weights=weights, objects=objects)
