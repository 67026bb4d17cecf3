import json

import numpy as np
import pytest
from PIL import Image

from realtime import ConfigError, Pipeline
from realtime.color.chromaticity import angular_error
from realtime.color.transfer import LUMINANCE, decode
from realtime.methods.sun_and_sky.two_lights import KELVINS
from tests.helpers.daylight import GROUND, LIT, PEAKS, SHADOWED, as_srgb, light, sunny_scene
from tests.helpers.pictures import photo

SCENE = as_srgb(sunny_scene())


def run(frame, backend="cpu", **settings):
    return Pipeline("sun-and-sky", backend=backend, settings={"angle": PEAKS, **settings}).process(frame)


def saved(path, image):
    Image.fromarray(image).save(path)
    return path


@pytest.mark.parametrize("kelvins", [(5000, 9000), (2700, 3800)])
def test_both_lights_are_reported_and_removed(backend, kelvins):
    scene = as_srgb(0.7 * sunny_scene(*kelvins))
    result = run(scene, backend)
    for name, rows, kelvin in zip(("sun", "sky"), (LIT, SHADOWED), kelvins, strict=True):
        assert angular_error(result.details[name], light(kelvin)) < 2.5
        assert result.details[f"{name}_kelvin"] == pytest.approx(kelvin, rel=0.1)
        assert angular_error(result.illuminant_map[rows, 20::40], light(kelvin)).max() < 3
        assert angular_error(decode(result.image[rows, 20::40]), GROUND).max() < 3
    assert result.shadow_mask[LIT].mean() < 0.1 < 0.9 < result.shadow_mask[SHADOWED].mean()
    assert np.allclose(decode(result.image) @ LUMINANCE, decode(scene) @ LUMINANCE, rtol=0.1)
    assert result.confidence > 0.3


def test_a_profile_supplies_the_cameras_own_black_bodies(tmp_path):
    gains = np.array([0.5, 1, 0.7])
    rows = [[float(kelvin), *(gains * light(kelvin)).tolist()] for kelvin in KELVINS[::20]]
    (tmp_path / "raw.yaml").write_text(f"invariant_angle: 51\nblackbody_colors: {rows}\n")
    pipeline = Pipeline("sun-and-sky", backend="cpu", encoding="linear", camera_profile=tmp_path / "raw.yaml")
    assert (
        angular_error(pipeline.process(np.float32(sunny_scene() * gains)).illuminant, gains * light(5000))
        < 2.5
    )


def test_alike_lights_leave_the_picture_and_say_so(caplog):
    scene = as_srgb(sunny_scene(6000, 6100))
    result = run(scene)
    assert np.array_equal(result.image, scene)
    assert (result.illuminant, result.confidence) == (None, 0)
    assert "too alike" in result.details["reason"]
    assert "too alike" in caplog.text


def test_the_correction_fades_when_the_shadow_goes():
    pipeline, plain = Pipeline("sun-and-sky", backend="cpu"), as_srgb(sunny_scene(5000, 5000, dimming=1))
    pipeline.process(SCENE, 0)
    changes = [np.abs(pipeline.process(plain, at).image - plain.astype(int)).mean() for at in (0.3, 1.3, 9)]
    assert changes[0] > changes[1] > changes[2] == 0


def test_frozen_lights_stay():
    pipeline = Pipeline("sun-and-sky", backend="cpu")
    before = pipeline.process(SCENE, 0).details
    pipeline.frozen = True
    assert pipeline.process(as_srgb(sunny_scene(3000, 3900)), 9).details == before


def test_no_strength_changes_nothing():
    assert np.array_equal(run(SCENE, strength=0).image, SCENE)


@pytest.mark.parametrize(("first", "second"), [((4500, 1), (8500, 0.5)), ((8500, 0.5), (4500, 1))])
def test_two_photos_take_the_place_of_a_shadow(tmp_path, first, second):
    one, other = (as_srgb(level * sunny_scene(k, k, dimming=1)) for k, level in (first, second))
    result = run(one, second_photo=saved(tmp_path / "other.png", other))
    assert angular_error(result.illuminant, light(first[0])) < 2.5
    assert angular_error(result.details["second_light"], light(second[0])) < 2.5
    assert angular_error(decode(result.image[30, 20::40]), GROUND).max() < 3


def test_an_unsuitable_second_photo_is_explained(tmp_path):
    assert "too alike" in run(SCENE, second_photo=saved(tmp_path / "same.png", SCENE)).details["reason"]
    other = saved(tmp_path / "other.png", photo(size=(160, 120)))
    assert "not aligned" in run(SCENE, second_photo=other).details["reason"]
    with pytest.raises(ConfigError, match="160x60"):
        run(SCENE, second_photo=saved(tmp_path / "half.png", SCENE[:60]))
    with pytest.raises(ConfigError, match="no file"):
        run(SCENE, second_photo=tmp_path / "missing.png")


def test_two_photos_from_the_command_line(evenlight, tmp_path):
    one, other = (saved(tmp_path / f"{k}.png", as_srgb(sunny_scene(k, k, dimming=1))) for k in (4500, 8500))
    outcome = evenlight("estimate", one, "-p", "sun-and-sky", "--set", f"second_photo={other}", "--json")
    details = json.loads(outcome.stdout)["details"]
    assert details["first_light_kelvin"] < 5500 < 7000 < details["second_light_kelvin"]
