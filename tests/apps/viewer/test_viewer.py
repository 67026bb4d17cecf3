"""The real window, driven by real keys and judged by screenshots."""

from contextlib import closing

import numpy as np
import pytest
from PIL import Image

from realtime import Pipeline
from realtime.apps.sources import read_frames
from realtime.config.loading import load_config
from realtime.config.presets import preset_names
from tests.helpers.desktop import Desktop
from tests.helpers.live import LiveRun
from tests.helpers.media import H264, ffmpeg
from tests.helpers.pictures import photo, under_light
from tests.helpers.requirements import require_program
from tests.helpers.streams import MjpegCamera
from tests.helpers.user import User, amber_pixels

SCREEN, WINDOW = (800, 450), (720, 405)
WARM, BACKGROUND = (170, 130, 90), (17, 18, 20)
LEFT, RIGHT = (180, 240), (540, 240)  # clear of the overlay


@pytest.fixture
def desktop(gpu):
    with closing(Desktop(*SCREEN)) as desktop:
        yield desktop


@pytest.fixture
def start(desktop, tmp_path):
    Image.new("RGB", (320, 180), WARM).save(tmp_path / "warm.png")
    runs = []

    def start(*arguments, panel=False, **options):
        runs.append(LiveRun(tmp_path, *arguments, environment=desktop.environment, **options))
        runs[-1].until_frames(1)
        if not panel:
            desktop.press("c")
        return User(desktop, runs[-1])

    yield start
    for run in runs:
        run.close()


def test_a_stream_shows_upright_before_and_after_and_its_loss_is_announced(start, backend):
    with closing(MjpegCamera(login="admin:hunter2", fps=10)) as camera:
        user = start(camera.url, "-p", "local-shift", "--backend", backend)
        user.sees_at(LEFT, WARM)
        user.sees_grey_at(RIGHT)
        user.sees_at((250, 10), (0, 0, 0))  # the camera's counter is at the top
        user.figure_is("backend", backend)
        camera.unplug()
        user.sees(lambda shot: amber_pixels(shot[40:150]) > 100, "a banner")
        user.press("w")
        assert "hunter2" not in user.saved(".yaml").read_text() + user.run.log
        user.quits()


def test_arranging_the_window(start, desktop):
    user = start("warm.png", "-p", "local-shift")
    user.sees_grey_at(RIGHT)
    user.do("mousemove", 360, 100, "mousedown", 1, "mousemove", 500, 100, "mousemove", 620, 100, "mouseup", 1)
    user.sees_at(RIGHT, WARM)
    user.sees_grey_at((680, 240))
    user.press("Tab")
    user.sees_at((180, 80), BACKGROUND)
    user.sees_at(LEFT, WARM)
    user.sees_grey_at(RIGHT)
    user.press("Tab")
    user.sees_grey_at(LEFT)
    user.press("h")
    user.sees(lambda shot: amber_pixels(shot[:340]) > 200, "the help")
    user.press("Escape", "o")
    user.sees(lambda shot: np.ptp(shot[: WINDOW[1], : WINDOW[0]]) <= 4, "the picture alone")
    user.press("f")
    user.sees_grey_at((790, 440))
    user.press("Escape")
    user.run.until(lambda: desktop.window_size() == WINDOW)
    user.do("windowsize", desktop.window(), 400, 425, "mousemove", 5, 5)
    user.sees(lambda shot: np.array_equal(np.flatnonzero(shot[:, 200, 1] > 60), range(100, 325)), "16:9")
    user.press("Escape")
    user.run.until_frames(len(user.run.figures) + 15)
    user.quits()


def test_tuning_saving_and_recording(start, backend):
    user = start("warm.png", "-p", "local-shift", "--backend", backend)
    user.sees_grey_at(RIGHT)
    user.press("r", "space")
    user.press(*["Down"] * 10)
    half = Pipeline("local-shift", settings={"strength": 0.5}).process(np.full((9, 16, 3), WARM, np.uint8))
    user.sees_at(RIGHT, half.image[0, 0])
    paused_at = len(user.run.figures)
    user.press("s", "w")
    assert np.abs(np.asarray(Image.open(user.saved(".png"))) - half.image[0, 0].astype(int)).max() <= 2
    assert load_config(user.saved(".yaml")).stages[0].settings.strength == 0.5
    assert len(user.run.figures) == paused_at
    user.press("space")
    user.run.until_frames(paused_at + 5)
    user.press("r")
    user.run.until(lambda: "recorded" in user.run.log)
    assert len(list(read_frames(user.saved(".mp4")))) >= 5
    names = preset_names()
    user.press("Right")
    user.figure_is("preset", names[names.index("local-shift") + 1])
    user.press("Left")
    user.figure_is("preset", "local-shift")
    user.quits()


def test_a_click_on_something_grey_sets_the_light_and_a_frozen_one_is_saved(start, tmp_path):
    picture = Image.new("RGB", (320, 180), (60, 140, 60))
    picture.paste(WARM, (200, 80, 280, 140))
    picture.save(tmp_path / "card.png")
    user = start("card.png", "-p", "balance-global")
    user.do("mousemove", *RIGHT, "click", 1)
    user.run.until(lambda: user.run.figures[-1]["illuminant"][0] > 0.5)
    user.sees_grey_at(RIGHT)
    clicked = user.run.figures[-1]["illuminant"]
    assert clicked == pytest.approx([0.553, 0.307, 0.141], abs=0.008)  # as a darker grey would show it
    user.press("BackSpace")
    user.run.until(lambda: user.run.figures[-1]["illuminant"] != clicked)
    user.press("z", "w")
    pinned = load_config(user.saved(".yaml")).stages[0].settings.light
    assert pinned == pytest.approx(user.run.figures[-1]["illuminant"], abs=0.01)
    user.quits()


def test_the_maps_and_the_angle(start, tmp_path):
    def right(shot):
        return shot[60:300, 400:700]

    def is_grey(shot):
        return np.ptp(right(shot), axis=-1).max() <= 1

    def is_smooth_and_warm(shot):
        return np.abs(np.diff(right(shot), axis=0)).max() <= 2 and (right(shot) @ (1, 0, -1)).mean() > 15

    Image.fromarray(under_light(photo("coffee", (320, 180)), (1, 0.7, 0.4))).save(tmp_path / "lamp.png")
    user = start("lamp.png", "-p", "chromaticity", "--set", "angle=179")
    user.press("bracketright", "bracketright")
    user.run.until(lambda: user.run.figures[-1]["details"]["angle"] == 1)
    user.press("2")
    user.sees(is_smooth_and_warm, "the light map")
    user.press("4")
    user.sees(lambda shot: is_grey(shot) and np.percentile(right(shot), 25) < 25, "the shadow mask")
    user.press("3")
    user.sees(lambda shot: is_grey(shot) and np.percentile(right(shot), 25) > 25, "the invariant")
    assert {line["preset"] for line in user.run.figures} == {"chromaticity"}
    user.quits()


def test_a_bad_edit_is_shown_until_it_is_mended(start, tmp_path):
    (tmp_path / "my.yaml").write_text("extends: local-shift\nsource: {input: warm.png}\n")
    user = start("-p", "my.yaml")
    (tmp_path / "my.yaml").write_text("extends: local-shfit\n")
    user.sees(lambda shot: amber_pixels(shot[40:150]) > 100, "a banner")
    user.sees_grey_at(RIGHT)
    (tmp_path / "my.yaml").write_text(
        "stages: [{method: local-shift, strength: 0}]\nsource: {input: warm.png}"
    )
    user.sees_at(RIGHT, WARM)
    user.sees(lambda shot: amber_pixels(shot[40:150]) == 0, "no banner")
    user.quits()


def test_on_a_dense_screen_the_overlay_grows_and_the_picture_keeps_its_shape(gpu, tmp_path):
    Image.new("RGB", (320, 180), WARM).save(tmp_path / "warm.png")
    with closing(Desktop(1600, 900)) as desktop:
        resources = "-f", "RESOURCE_MANAGER", "8s", "-set", "RESOURCE_MANAGER", "Xft.dpi: 192"
        desktop.run(require_program("xprop"), "-root", *resources)
        with closing(
            LiveRun(tmp_path, "warm.png", "-p", "local-shift", environment=desktop.environment)
        ) as run:
            User(desktop, run).sees_at((200, 400), WARM)
            desktop.press("c")
            assert desktop.window_size() == (1440, 810)
            run.until(lambda: (desktop.screenshot()[:200, 42, 0] < 100).sum() == 60, "a label twice as tall")


def test_the_demo_opens_in_the_window(start):
    user = start(
        "-p", "local-shift", "--set", "source.width=160", "--set", "source.height=90", command="demo"
    )
    user.sees(lambda shot: shot[100:300, :700].std((0, 1)).min() > 15, "a scene")
    user.quits()


def test_the_panel_is_worked_with_the_mouse(start):
    picture = 330, 240
    user = start("warm.png", "-p", "local-shift", panel=True)
    user.sees_grey_at(picture)
    user.clicks(570, 273)  # Advanced
    user.clicks(570, 346)  # the presets
    user.sees(lambda shot: shot[90:170, 436:680].max() > 200, "the menu")
    user.press("Escape")
    user.sees(lambda shot: shot[90:170, 436:680].max() < 200, "no menu")
    user.clicks(570, 346)
    user.sees(lambda shot: shot[90:170, 436:680].max() > 200, "the menu again")
    user.clicks(570, 120)  # the second is `balance`
    user.figure_is("preset", "balance")
    user.sees_at(picture, WARM)
    user.drags((560, 86), (719, 240))
    user.sees(lambda shot: shot[picture[::-1]][2] < WARM[2] - 15, "a warmer picture")
    user.drags((690, 86), (300, 240))
    user.sees(lambda shot: shot[picture[::-1]][2] > WARM[2] + 15, "a cooler picture")
    user.do("mousemove", 425, 200, "click", "--repeat", 12, 5, "sleep", 0.5)  # a small window scrolls
    user.clicks(660, 382)  # Save
    saved = load_config(user.saved(".yaml")).stages[0].settings
    assert (saved.target_temperature, saved.light) == (13000, None)
    user.do("mousemove", 425, 200, "click", "--repeat", 12, 4, "sleep", 0.5)
    user.clicks(640, 242)  # Reset
    user.sees_at(picture, WARM)
    user.press("s")
    assert Image.open(user.saved(".png")).getpixel((0, 0)) == WARM
    user.quits()


def test_a_file_is_sought_stepped_and_exported_from_the_panel(start, tmp_path):
    ramp = "color=black:size=160x90:rate=2,geq=lum='16+4*N':cb=128:cr=128"
    ffmpeg("-f", "lavfi", "-i", ramp, "-t", 25, *H264, tmp_path / "ramp.mp4")
    user = start("ramp.mp4", "-p", "balance", "--set", "light=6500", panel=True)
    user.clicks(570, 287)  # Pause
    user.clicks(570, 259)
    user.sees(lambda shot: 105 < shot[240, 100, 1] < 130, "the middle of the file")
    middle = user.desktop.screenshot()[240, 100]
    user.clicks(660, 287)
    user.sees_at((100, 240), middle + 6)
    user.do("key", "b", "sleep", 1, "key", "b")
    user.sees_at((100, 240), middle - 6)
    user.drags((560, 86), (719, 86))
    user.clicks(660, 210)  # Rotate, while it is paused
    user.sees_at((50, 240), BACKGROUND)
    user.clicks(500, 318)  # Export
    user.run.until(lambda: "exported" in user.run.log)
    frames = [each.image for each in read_frames(tmp_path / "ramp-evenlight.mp4")]
    assert (len(frames), frames[0].shape) == (50, (160, 90, 3)) and frames[25][0, 0] @ (1, 0, -1) > 20
    user.quits()


def test_a_hidden_window_draws_nothing_and_frames_go_on(start, desktop, tmp_path):
    def redraws_over(frames):
        before = (tmp_path / "drawn.txt").read_text()
        user.run.until_frames(len(user.run.figures) + frames)
        return (tmp_path / "drawn.txt").read_text().removeprefix(before)

    user, window = start("warm.png", "-p", "local-shift", stand_ins=True), desktop.window()
    user.sees_grey_at(RIGHT)
    assert set(redraws_over(30)) == {"."}  # and so it would not iconify by itself
    user.do("windowunmap", "--sync", window)
    redraws_over(30)
    assert not redraws_over(30)
    user.do("windowmap", "--sync", window)
    user.sees_grey_at(RIGHT)
    user.quits()


def test_a_first_run_shows_the_picture_while_it_compiles_and_quits_at_once(desktop, tmp_path):
    Image.new("RGB", (320, 180), WARM).save(tmp_path / "warm.png")
    cold = {**desktop.environment, "NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    with closing(
        LiveRun(tmp_path, "warm.png", "-p", "even", "--set", "brightness=1", environment=cold)
    ) as run:
        user = User(desktop, run)
        user.sees_at((330, 200), WARM)
        user.quits()
        assert "0 frames" in run.log and "Traceback" not in run.log
