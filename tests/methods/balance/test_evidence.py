import math

import numpy as np
import pytest

from realtime.methods.balance.evidence import Evidence
from realtime.methods.balance.network import Reading
from realtime.methods.balance.tuning import TUNING
from realtime.methods.timeline.moment import Moment
from realtime.methods.timeline.schedule import Estimate

WARM, COOL = np.float32([0.4, 0]), np.float32([-0.3, 0])
DOUBTFUL, SURE = TUNING.cast_odds
UNSURE = (DOUBTFUL + 2 * SURE) / 3


def shares(*views, moves=True, alone=False, **last_moment):
    """How much of its light each view loses. A view is a light and the odds of a cast, a second apart."""
    evidence, last, found = Evidence(), None, []
    for number, (light, odds) in enumerate(views):
        asked = last_moment if number == len(views) - 1 else {}
        moment = Moment(1.0, **{"is_cut": not number, "cells": np.full(4, float(moves * number))} | asked)
        if last:
            last.grow_older(moment, maps=False)
        last = Estimate(Reading(light.reshape(1, 1, 2), light, 2.0, odds, 1.0, vividness=1.0), moment)
        found.append(evidence.verdict(last, alone=alone).field[0, 0, 0] / light[0])
    return found


def test_different_views_of_one_light_add_up_and_the_same_view_does_not():
    assert shares(*[(WARM, UNSURE)] * 5)[::4] == pytest.approx([2 / 3, 1])
    assert shares(*[(WARM, UNSURE)] * 5, moves=False) == pytest.approx([2 / 3] * 5)


def test_one_view_does_not_overturn_a_shot_either_way():
    assert shares(*[(WARM, SURE + 2)] * 5, (WARM, DOUBTFUL - 1))[-1] == pytest.approx(1)
    assert shares(*[(WARM, DOUBTFUL - 2)] * 5, (WARM, SURE + 1))[-1] == 0


def test_old_evidence_fades():
    assert shares(*[(WARM, SURE + 2)] * 300, *[(WARM, DOUBTFUL - 2)] * 30)[-1] == 0


@pytest.mark.parametrize(
    ("light", "how"),
    [
        (COOL, {}),
        (WARM, {"is_cut": True}),
        (WARM, {"light": np.float32([0.4, 0, -0.4])}),
        (WARM, {"alone": True}),
    ],
    ids=["another light", "a cut", "a lamp's switch", "no smoothing"],
)
def test_it_starts_afresh(light, how):
    assert shares(*[(WARM, SURE + 2)] * 5, (light, DOUBTFUL - 1), **how)[-1] == 0


def test_a_presumed_cast_is_always_removed():
    assert shares(*[(WARM, math.inf)] * 3) == pytest.approx([1] * 3)
