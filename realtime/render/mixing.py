"""Weighted means of the corrections that one stage gave one frame."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from realtime.render.corrections import Correction, Denoise, GainField, Lift, NoChange, Polynomial
from realtime.support.arrays import Floats, resized

_UNCHANGED = np.eye(3, 5, dtype=np.float32)  # the terms of a Polynomial


def _sum(maps: Sequence[Floats], weights: Sequence[float]) -> Floats:
    """Of maps that are h x w or h x w x N, at the size of the largest."""
    shape = tuple(np.max([each.shape[:2] for each in maps], 0))
    total = np.zeros(shape + maps[0].shape[2:], np.float32)
    for each, weight in zip(maps, weights, strict=True):
        total += np.float32(weight) * (each if each.shape[:2] in (shape, (1, 1)) else resized(each, shape))
    return total


def _product(maps: Sequence[Floats], weights: Sequence[float]) -> Floats:
    return np.exp(_sum([np.log(each) for each in maps], weights))


def _lift(lifts: Sequence[Lift], weights: Sequence[float]) -> Lift:
    lift = replace(
        lifts[int(np.argmax(weights))],
        field=_product([each.field for each in lifts], weights),
        hold=float(np.average([each.hold for each in lifts], weights=weights)),
        plain=float(np.prod([each.plain**weight for each, weight in zip(lifts, weights, strict=True)])),
    )
    lit = [(each, weight) for each, weight in zip(lifts, weights, strict=True) if each.matte.any()]
    if not lit:
        return lift
    matte = np.average(
        [each.matte for each, _ in lit], 0, np.array([weight for _, weight in lit], np.float32)
    )
    subject = np.exp(sum(np.log(each.subject) * np.float32(weight) for each, weight in lit))
    return replace(lift, matte=matte, subject=subject)


def mixed(corrections: Sequence[Correction | None], weights: Sequence[float]) -> Correction:
    """The weights sum to 1. The corrections are of one kind, but for any that change nothing."""
    if all(each is corrections[0] for each in corrections):
        return corrections[0] or NoChange()
    parts: list[Any] = [each for each in corrections if each and not isinstance(each, NoChange)]
    shares = [weight for each, weight in zip(corrections, weights, strict=True) if each in parts]
    match parts:
        case [GainField() as first, *_]:
            return replace(first, gain=_product([each.gain for each in parts], shares))
        case [Polynomial(), *_]:
            terms = _sum(
                [(each.terms - _UNCHANGED).reshape(*each.terms.shape[:2], -1) for each in parts], shares
            )
            return Polynomial(terms.reshape(*terms.shape[:2], *_UNCHANGED.shape) + _UNCHANGED)
        case [Lift(), *_]:
            return _lift(parts, shares)
        case [Denoise() as first, *_]:
            noise = np.maximum(_sum([each.noise for each in parts], shares), np.float32(1e-4))
            return replace(first, noise=noise)
        case []:
            return NoChange()
    raise TypeError(f"a {parts[0].kind} cannot be mixed")
