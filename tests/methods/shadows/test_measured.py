"""Shadows are measured again when the flow does not account for them, and only then."""

import numpy as np
import pytest

from realtime.methods.shadows import removal_stage
from tests.helpers.footage import moved, play
from tests.helpers.shadow_scenes import gravel

SCENE, COUNT = gravel((180, 320)), 16
PAN = [moved(SCENE.image, 0.002 * n) for n in range(COUNT)]


@pytest.fixture
def measurements(monkeypatch):
    made, measure = [], removal_stage.lost_across_outlines
    monkeypatch.setattr(
        removal_stage, "lost_across_outlines", lambda *given: made.append(1) or measure(*given)
    )
    return made


def test_a_gentle_pan_carries_the_last_measurement_and_looks_the_same(measurements, monkeypatch):
    shown = play("shadow-free", PAN)
    assert len(measurements) <= COUNT / 3
    monkeypatch.setattr(removal_stage.Measured, "carried_to", lambda *given: None)
    assert np.percentile(np.abs(np.int16(shown) - play("shadow-free", PAN)), 99) <= 4


def test_a_shadow_whose_depth_changes_is_measured_in_every_frame(measurements):
    deepening = (1 - SCENE.cover[..., None] * 0.09 * (n % 2) for n in range(COUNT))
    play("shadow-free", [np.uint8(SCENE.image * each) for each in deepening])
    assert len(measurements) == COUNT
