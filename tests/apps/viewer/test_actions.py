from contextlib import closing

import numpy as np
import pytest

from realtime.apps.viewer import actions
from realtime.apps.viewer.actions import color_at
from realtime.apps.viewer.views import Views
from realtime.color.chromaticity import normalized
from realtime.media.frame import Frame
from realtime.support.errors import EvenlightError
from tests.helpers.desk import WARM, Desk


@pytest.mark.parametrize("point", [(0, 0), (0.5, 0.5), (0.999, 0.999)])
def test_a_click_gives_linear_rgb_whatever_the_channel_order(point):
    frame = Frame(np.full((90, 160, 3), (89, 124, 188), np.uint8), channel_order="bgr")
    assert normalized(color_at(frame, point)) == pytest.approx([0.625, 0.25, 0.125], abs=0.003)


@pytest.mark.parametrize(("color", "words"), [((255, 250, 240), "burnt out"), ((3, 3, 3), "too dark")])
def test_a_spot_that_cannot_tell_the_light_is_refused(color, words):
    with pytest.raises(EvenlightError, match=words):
        color_at(Frame(np.full((9, 16, 3), color, np.uint8)), (0.5, 0.5))


@pytest.fixture
def desk(tmp_path):
    with closing(Desk(tmp_path)) as desk:
        yield desk


def load(desk, stages):
    desk.path.write_text(f"stages: {stages}\nsource: {{input: warm.png}}")
    before = desk.session.config
    desk.until(lambda: desk.session.config is not before)
    desk.run_on(1)
    return desk.session


def methods(session):
    return [stage.method for stage in session.config.stages]


def test_each_stage_steps_from_its_own_strength(desk):
    session = load(desk, "[{method: local-shift, strength: 0.5}, {method: gray-world}]")
    assert actions.step_strength(session, 0.05) == "Strength: local-shift 55%, gray-world 100%"
    actions.step_strength(session, -0.05)
    assert [stage.settings.strength for stage in session.config.stages] == [0.5, 0.95]


def test_a_click_keeps_the_stages_and_backspace_undoes_it(desk):
    session = load(desk, "[shadow-free]")
    actions.set_light(session, session.latest, (0.5, 0.5))
    desk.until(lambda: np.ptp(desk.color) <= 3)
    assert methods(session) == ["balance", "shadow-free"]
    actions.return_to_automatic(session, Views(session))
    desk.until(lambda: desk.color == WARM)
    assert methods(session) == ["shadow-free"]


def test_a_click_under_two_lights_keeps_the_map_and_anchors_it(desk):
    session = load(desk, "[{method: balance, light_map: [[[1, 0.9, 0.7], [0.8, 0.9, 1]]]}]")
    actions.set_light(session, session.latest, (0.1, 0.5))
    desk.run_on(1)
    left, right = np.int16(session.latest.after.to_array()[24, [6, 60]])
    assert np.ptp(left) <= 3 and right[0] - right[2] > 20
