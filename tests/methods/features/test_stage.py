import cv2
import numpy as np
import pytest

from realtime import Pipeline
from realtime.color.transfer import encode
from realtime.support.arrays import from_unit
from tests.helpers.footage import hand_held, lit, play
from tests.helpers.pictures import assert_backends_agree, photo
from tests.helpers.shadow_scenes import gravel

CUP = photo("coffee", (360, 240))
GREY = cv2.cvtColor(CUP, cv2.COLOR_RGB2GRAY)
LIGHTS = {"dim": 1 / 24, "from one side": np.geomspace(1, 0.02, 360)}


def shown(image, **settings):
    return Pipeline("features", settings=settings).process(image).image


def share_tracked(first, second):
    """The second is moved by a known step."""
    step = np.float32([[1, 0, 4], [0, 1, -3]])
    second = cv2.warpAffine(second, step, second.shape[::-1], borderMode=cv2.BORDER_REFLECT)
    corners = cv2.goodFeaturesToTrack(first[20:-20, 20:-20], 150, 0.001, 8) + 20
    found = cv2.calcOpticalFlowPyrLK(first, second, corners, None)[0]
    return np.mean(np.linalg.norm(found - corners - step[:, 2], axis=-1) < 1)


@pytest.mark.parametrize("light", LIGHTS)
def test_tracks_survive_a_change_of_light_that_defeats_clahe(light):
    pair = GREY, lit(GREY, LIGHTS[light])
    own, peer = (share_tracked(*map(each, pair)) for each in (shown, cv2.createCLAHE(2.0).apply))
    assert own > 0.9 and own > peer + 0.1


def test_it_is_the_same_function_on_every_frame(backend):
    frames = [*hand_held(CUP, 0.2), lit(CUP, 0.1)]
    for result, frame in zip(play("features", frames, backend=backend), frames, strict=True):
        np.testing.assert_array_equal(result, play("features", [frame], backend=backend)[0])


def test_backends_agree(gpu):
    for image in (CUP, GREY, lit(CUP, 0.1)):
        assert_backends_agree(shown(image), play("features", [image], backend=gpu)[0])


@pytest.mark.parametrize("light", [1, 0.1])
@pytest.mark.parametrize("phase", [0, 3, 5])
def test_a_chessboards_corners_stay_within_a_tenth_of_a_pixel(light, phase):
    down, across = (np.indices((1600, 2000)) + phase) // 200
    board = cv2.resize(np.float32(0.05 + 0.7 * ((down + across) % 2)), (250, 200), None, 0, 0, cv2.INTER_AREA)
    image = from_unit(encode(cv2.GaussianBlur(board, (0, 0), 0.8) * light), np.uint8)
    guesses = np.float32([(x, y) for x in range(25, 226, 25) for y in range(25, 176, 25)])
    before, after = (
        cv2.cornerSubPix(each, guesses.copy(), (4, 4), (-1, -1), (3, 50, 1e-4))
        for each in (image, shown(image))
    )
    assert np.linalg.norm(after - before, axis=-1).max() < 0.1


def test_it_keeps_hue():
    before, after = (cv2.cvtColor(each / np.float32(255), cv2.COLOR_RGB2HSV) for each in (CUP, shown(CUP)))
    has_hue = (before[..., 1] * before[..., 2] > 0.1) & (after[..., 1] * after[..., 2] > 0.1)
    assert has_hue.mean() > 0.5
    assert np.abs(((after - before)[..., 0] + 180) % 360 - 180)[has_hue].max() < 3


def test_noise_on_a_plain_wall_is_not_made_into_texture():
    wall = np.uint8(np.random.default_rng(0).normal(40, 3, (120, 160)))
    assert shown(wall).std() < 0.25 * shown(GREY).std()


def test_a_tag_is_read_in_the_dark():
    family = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_APRILTAG_36h11)
    scene = GREY.copy()
    scene[60:160, 60:160] = np.pad(cv2.aruco.generateImageMarker(family, 7, 80), 10, constant_values=255)
    dark, reader = lit(scene, 1 / 500), cv2.aruco.ArucoDetector(family)
    assert not reader.detectMarkers(dark)[0]
    assert reader.detectMarkers(shown(dark))[1].ravel().tolist() == [7]


def test_a_shadows_edge_can_be_quieted_while_a_painted_one_stays():
    scene, painted = gravel(), np.zeros((270, 480), np.float32)
    painted[200:250, 10:60] = 1
    image = lit(scene.image, 1 - painted[..., None] * np.float32([0.7, 0.85, 0.9]))
    plain, quiet = (
        np.abs(cv2.cvtColor(shown(image, quiet_shadows=each), cv2.COLOR_RGB2GRAY) - 128.0) for each in (0, 1)
    )
    of_shadow, of_paint = (np.abs(cv2.blur(each, (7, 7)) - 0.5) < 0.4 for each in (scene.cover, painted))
    assert quiet[of_shadow].mean() < 0.3 * plain[of_shadow].mean()
    assert quiet[of_paint].mean() > 0.9 * plain[of_paint].mean()
