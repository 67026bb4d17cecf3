import json

import cv2
import numpy as np
import pytest
from PIL import Image

from realtime import ConfigError, Pipeline
from realtime.config.profiles import load_profile
from realtime.methods.flash.ambient_light import log_difference_chromaticity
from realtime.methods.invariant.calibration.chart import can_find_charts
from realtime.methods.invariant.calibration.spectra import WAVELENGTHS_NM, gaussian_camera
from tests.helpers.daylight import as_srgb, light, sunny_scene
from tests.helpers.requirements import public_data, require_module

CORNERS = "80,70,440,70,440,310,80,310"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def chart_photo(name, kelvin, turns=0):
    colour = require_module("colour")
    patches = colour.XYZ_to_sRGB(
        colour.xyY_to_XYZ(list(colour.CCS_COLOURCHECKERS["cc2005"].data.values())),
        colour.CCS_COLOURCHECKERS["cc2005"].illuminant,
        apply_cctf_encoding=False,
    ).clip(0.02, 1)
    linear = np.full((380, 520, 3), 0.3)
    linear[60:320, 70:450] = 0.01
    for index, color in enumerate(patches):
        top, left = 75 + 60 * (index // 6), 85 + 60 * (index % 6)
        linear[top : top + 50, left : left + 50] = color
    Image.fromarray(np.rot90(as_srgb(0.6 * linear * light(kelvin)), turns)).save(name)
    return name


def calibrated(evenlight, tmp_path, *arguments):
    outcome = evenlight("calibrate", *arguments, "-o", "camera.yaml")
    assert outcome.status == 0, outcome.stderr
    profile = load_profile(tmp_path / "camera.yaml")
    assert "invariant angle" in outcome.stdout
    assert Pipeline("invariant", backend="cpu", camera_profile="camera.yaml").process(
        np.zeros((4, 4, 3), np.uint8)
    ).details["angle"] == pytest.approx(profile.invariant_angle)
    return profile


def refused(evenlight, tmp_path, *arguments):
    outcome = evenlight("calibrate", *arguments, "-o", "camera.yaml")
    assert not list(tmp_path.glob("*camera*"))
    return outcome.status, outcome.stderr.splitlines()[-1]


def test_from_curves_with_sharpening_and_a_plot(evenlight, tmp_path):
    require_module("matplotlib")
    np.savetxt("sensor.csv", np.column_stack([WAVELENGTHS_NM, gaussian_camera(width_nm=40).T]), "%.6f", ",")
    profile = calibrated(evenlight, tmp_path, "curves", "sensor.csv", "--name", "Test 1")
    assert profile.name == "Test 1"
    assert min(np.diag(profile.sharpening)) > 1
    assert 48 < profile.invariant_angle < 58
    assert "version: 1" in (tmp_path / "camera.yaml").read_text()
    assert cv2.imread("camera-plot.png").std() > 10
    assert evenlight("calibrate", "curves", "sensor.csv", "-o", "camera.yaml").status == 2
    again = calibrated(evenlight, tmp_path, "curves", "sensor.csv", "--no-sharpening", "--overwrite")
    assert again.sharpening is None


def test_from_wavelengths_without_matplotlib(evenlight, tmp_path, monkeypatch):
    monkeypatch.setattr("realtime.apps.calibrate.output.find_spec", lambda name: None)
    profile = calibrated(evenlight, tmp_path, "curves", "--wavelengths", "610,540,450")
    assert profile.invariant_angle == pytest.approx(51.1, abs=0.3)
    assert [path.name for path in tmp_path.iterdir()] == ["camera.yaml"]


def test_from_charts_by_their_corners(evenlight, tmp_path):
    photos = [chart_photo(f"{kelvin}.png", kelvin) for kelvin in (3500, 5000, 9000)]
    profile = calibrated(evenlight, tmp_path, "chart", *photos, "--corners", CORNERS)
    assert profile.invariant_angle == pytest.approx(51.1, abs=0.7)


@pytest.mark.skipif(not can_find_charts(), reason="needs OpenCV 5")
def test_charts_are_found_any_way_up(evenlight, tmp_path):
    for turns, kelvin in enumerate((3500, 5000, 9000)):
        chart_photo(f"{kelvin}.png", kelvin, turns)
    Image.new("RGB", (200, 200), "grey").save("wall.png")
    assert calibrated(evenlight, tmp_path, "chart", ".").invariant_angle == pytest.approx(51.1, abs=0.7)


@pytest.mark.skipif(not can_find_charts(), reason="needs OpenCV 5")
def test_real_charts(evenlight, tmp_path):
    profile = calibrated(evenlight, tmp_path, "chart", public_data("calibration/chart_iphone6p"))
    assert 48 < profile.invariant_angle < 62


def test_an_older_opencv_asks_for_corners(evenlight, tmp_path, monkeypatch):
    monkeypatch.delattr(cv2, "mcc", raising=False)
    status, message = refused(
        evenlight, tmp_path, "chart", chart_photo("a.png", 4000), chart_photo("b.png", 8000)
    )
    assert status == 1
    assert "give --corners" in message


@pytest.mark.parametrize(
    ("second", "corners", "status", "message"),
    [
        ((4050,), CORNERS, 1, "too alike"),
        ((8000, 2), CORNERS, 1, "same chart"),
        ((8000,), "80,70,440,310,440,70,80,310", 2, "in order"),
        ((8000,), "80,70,940,70,440,310,80,310", 2, "outside"),
        ((8000,), "80,70", 2, "8 numbers"),
        ((8000,), "top left", 2, "give numbers"),
    ],
)
def test_unusable_charts_are_explained(evenlight, tmp_path, second, corners, status, message):
    photos = chart_photo("a.png", 4000), chart_photo("b.png", *second)
    outcome = refused(evenlight, tmp_path, "chart", *photos, "--corners", corners)
    assert outcome[0] == status
    assert message in outcome[1]


@pytest.mark.parametrize("method", ["edges", "shannon", "quadratic"])
def test_from_footage(evenlight, tmp_path, method):
    Image.fromarray(as_srgb(sunny_scene(4000))).save("yard.png")
    profile = calibrated(evenlight, tmp_path, "footage", "yard.png", "--method", method)
    assert profile.invariant_angle == pytest.approx(51.1, abs=1.5)


def test_footage_without_shadows_is_refused(evenlight, tmp_path):
    Image.fromarray(as_srgb(sunny_scene(5000, 5000, dimming=1))).save("yard.png")
    assert "no shadow edges" in refused(evenlight, tmp_path, "footage", "yard.png")[1]


def test_the_plot_never_replaces_an_input(evenlight, tmp_path):
    require_module("matplotlib")
    Image.fromarray(as_srgb(sunny_scene())).save("yard.png")
    assert (
        "is an input"
        in refused(evenlight, tmp_path, "footage", "yard.png", "--plot", "yard.png", "--overwrite")[1]
    )


@pytest.mark.parametrize(
    "line",
    [
        "sharpening: [[1, 0, 0], [1, 0, 0], [0, 0, 1]]",
        "blackbody_colors: [[3000, 1, 1, 1], [4000, 2, 1, 1], [5000, 3, 1, 1]]",
    ],
)
def test_an_impossible_profile_is_refused(tmp_path, line):
    (tmp_path / "camera.yaml").write_text(line)
    with pytest.raises(ConfigError, match=line.partition(":")[0]):
        load_profile(tmp_path / "camera.yaml")


def test_the_plot_never_replaces_a_picture_in_a_folder_of_footage(evenlight, tmp_path):
    require_module("matplotlib")
    Image.fromarray(as_srgb(sunny_scene())).save("yard.png")
    assert (
        "is an input" in refused(evenlight, tmp_path, "footage", ".", "--plot", "yard.png", "--overwrite")[1]
    )


WHITE, FLASH = np.array([1, 0.7, 0.4]), np.array([0.8, 0.9, 1])


def profile_with_flash(path):
    light = {"name": "desk", "chromaticity": log_difference_chromaticity(WHITE, FLASH).tolist()}
    flash = {"masking_model": list(range(9)), "lights": [light | {"white": WHITE.tolist()}]}
    path.write_text(json.dumps({"name": "Mine", "flash": flash}))
    return load_profile(path)


def test_recalibrating_keeps_the_name_and_the_flash_block(evenlight, tmp_path):
    old = profile_with_flash(tmp_path / "camera.yaml")
    new = calibrated(evenlight, tmp_path, "curves", "--wavelengths", "610,540,450", "--overwrite")
    assert (new.name, new.flash) == ("Mine", old.flash)


def test_reference_lights_follow_a_change_of_sharpening(evenlight, tmp_path):
    np.savetxt("sensor.csv", np.column_stack([WAVELENGTHS_NM, gaussian_camera(width_nm=40).T]), "%.6f", ",")
    old = profile_with_flash(tmp_path / "camera.yaml").flash
    new = calibrated(evenlight, tmp_path, "curves", "sensor.csv", "--overwrite")
    measured = log_difference_chromaticity(WHITE, FLASH, sharpening=new.sharpening)
    assert measured != pytest.approx(old.lights[0].chromaticity, abs=0.02)
    assert new.flash.lights[0].chromaticity == pytest.approx(measured, abs=1e-4)
    assert new.flash.masking_model == old.masking_model

    back = evenlight(
        "calibrate", "curves", "sensor.csv", "--no-sharpening", "-o", "camera.yaml", "--overwrite"
    )
    assert "reference lights are converted" in back.stderr
    assert "left out the old profile's sharpening" in back.stderr
    (light,) = load_profile(tmp_path / "camera.yaml").flash.lights
    assert light.chromaticity == pytest.approx(old.lights[0].chromaticity, abs=1e-4)


def test_a_profile_with_a_mistake_is_not_replaced(evenlight, tmp_path):
    (tmp_path / "camera.yaml").write_text("flash: {lihgts: []}")
    outcome = evenlight(
        "calibrate", "curves", "--wavelengths", "610,540,450", "-o", "camera.yaml", "--overwrite"
    )
    assert outcome.status == 2 and "lihgts" in outcome.stderr
    assert (tmp_path / "camera.yaml").read_text() == "flash: {lihgts: []}"
