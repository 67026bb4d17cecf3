import json

import numpy as np
import pytest
from PIL import ExifTags, Image

from benchmarks.flash import automatic_shot
from benchmarks.flash_scenes import flat_scene, lab_error, overlap, recorded
from realtime.color.blackbody import blackbody_color
from realtime.color.chromaticity import angular_error
from realtime.config.profiles import load_profile

SIZE = 240, 180
SCENE = flat_scene(3, SIZE, kelvin=3400)


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def save(name, pictures, tags=({}, {})):
    paths = f"{name}-ambient.png", f"{name}-flash.png"
    for path, picture, given in zip(paths, pictures, tags, strict=True):
        exif = Image.Exif()
        exif[ExifTags.IFD.Exif] = {
            ExifTags.Base[tag]: int(value) if tag.startswith("ISO") else value for tag, value in given.items()
        }
        Image.fromarray(picture).save(path, exif=exif if given else b"")
    return paths


def read(path):
    return np.asarray(Image.open(path))


def test_a_pair_gives_a_picture_masks_and_findings(evenlight):
    pair = save("a", SCENE.shoot(0.5), ({"ExposureTime": 0.02}, {"ExposureTime": 0.01}))
    outcome = evenlight("flash", *pair, "-o", "out.png", "--masks", "m", "--pure-flash", "pure.png", "--json")
    findings = json.loads(outcome.stdout)
    assert (findings["exposure_source"], findings["exposure_gains"]) == ("exif", [0.5] * 3)
    assert findings["temperature"] == pytest.approx(3400, abs=100)
    assert lab_error(read("out.png"), SCENE.unshadowed).mean() < 1.5
    assert lab_error(read("pure.png"), SCENE.flash / 2).mean() < 2.5
    assert overlap(read("m/ambient-shadows.png") > 0, SCENE.shadow) > 0.9
    assert read("m/flash-shadows.png").shape == SCENE.shadow.shape
    assert "by EXIF" in evenlight("flash", *pair, "-o", "out.png", "--keep-shadows", "--overwrite").stdout
    assert np.array_equal(read("out.png"), read(pair[0]))


def test_swapped_files_write_nothing_unless_forced(evenlight, tmp_path):
    swapped = save("a", SCENE.shoot())[::-1]
    outcome = evenlight("flash", *swapped, "-o", "out.png")
    assert (outcome.status, outcome.stderr.count("\n"), "swapped" in outcome.stderr) == (1, 1, True)
    assert not (tmp_path / "out.png").exists()
    outcome = evenlight("flash", *swapped, "-o", "out.png", "--force")
    assert (outcome.status, "swapped" in outcome.stderr) == (0, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "a-flash.png", "--overwrite"], "is an input"),
        (["-o", "out.mp4"], "cannot write a picture"),
        (["-o", "out.png", "--pure-flash", "out.png"], "same name"),
        (["-o", "out.png", "--masks", "a-flash.png"], "takes a folder"),
        (["-o", "out.png", "--exposure", "exiff"], "did you mean 'exif'"),
        (["-o", "out.png", "--flash-temperature", "nan"], "kelvin"),
    ],
)
def test_a_wrong_call_gets_one_line(evenlight, tmp_path, arguments, message):
    outcome = evenlight("flash", *save("a", SCENE.shoot()), *arguments)
    assert (outcome.status, outcome.stderr.count("\n")) == (2, 1)
    assert message in outcome.stderr
    assert len(list(tmp_path.iterdir())) == 2


def chart_under(light):
    colors = np.random.default_rng(0).uniform(0.05, 0.6, (4, 6, 3))
    colors[3, 0] = 0.9
    chart = colors.repeat(45, 0).repeat(40, 1)
    return recorded(chart * light), recorded(chart * (light + blackbody_color(5500)), 1)


def test_trained_lights_are_named_and_balanced_from_their_white(evenlight, tmp_path):
    lights = {
        "desk": blackbody_color(2900),
        "tube": np.array([0.33, 0.45, 0.22]),
        "sky": blackbody_color(9000),
    }
    shots = [[name, *save(name, chart_under(light))] for name, light in lights.items()]
    (tmp_path / "camera.yaml").write_text("version: 1\ninvariant_angle: 55\n")
    train = "calibrate", "flash-lights", "-o", "camera.yaml", "--exposure", "1"
    assert evenlight(*train, *shots[0]).status == 2
    assert evenlight(*train, *shots[0], *shots[1], "--overwrite").status == 0
    assert evenlight(*train, *shots[2], "--overwrite", "--white", "20,160").status == 0
    assert load_profile(tmp_path / "camera.yaml").invariant_angle == 55
    scene = flat_scene(1, SIZE, kelvin=6500)
    for name, light in lights.items():
        ambient = scene.ambient * light / light.max()
        pair = save("test", (recorded(ambient), recorded(ambient + scene.flash, 1)))
        outcome = evenlight("flash", *pair, "-o", f"{name}.png", "--camera-profile", "camera.yaml", "--json")
        findings = json.loads(outcome.stdout)
        assert findings["light_name"] == name
        assert angular_error(findings["illuminant"], light) < 1


def automatic_pair(seed):
    scene, random = flat_scene(4 * seed + 3, SIZE), np.random.default_rng(seed)
    lights = scene.ambient, scene.ambient + scene.flash * random.uniform(0.7, 4)
    gains, tags = zip(*(automatic_shot(light, random) for light in lights), strict=True)
    pictures = [recorded(lights[shot] * gains[shot], shot) for shot in range(2)]
    return save(seed, pictures, tags), gains[1] / gains[0]


def test_a_trained_masking_model_predicts_a_new_pair(evenlight):
    photos = [path for seed in range(12) for path in automatic_pair(seed)[0]]
    outcome = evenlight(
        "calibrate", "flash-exposure", *photos, *save("bare", SCENE.shoot()), "-o", "camera.yaml"
    )
    assert "12 pairs" in outcome.stdout
    assert "leaving out bare-ambient.png" in outcome.stderr
    pair, gains = automatic_pair(20)
    outcome = evenlight(
        "flash", *pair, "-o", "out.png", "--camera-profile", "camera.yaml", "--exposure", "model", "--json"
    )
    assert json.loads(outcome.stdout)["exposure_gains"] == pytest.approx(gains, rel=0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("flash-exposure a-ambient.png", "no partner"),
        ("flash-exposure a-ambient.png a-flash.png", "needs 5 usable pairs"),
        ("flash-lights a-ambient.png a-flash.png", "a name of its own"),
        ("flash-lights desk a-ambient.png a-flash.png --white 999,1", "outside the picture"),
        ("flash-lights desk a-ambient.png a-flash.png --white 5", "give X,Y"),
        ("flash-lights desk a-flash.png a-ambient.png", "swapped"),
    ],
)
def test_a_failed_calibration_writes_nothing(evenlight, tmp_path, arguments, message):
    save("a", SCENE.shoot())
    outcome = evenlight("calibrate", *arguments.split(), "-o", "camera.yaml")
    assert outcome.status > 0
    assert message in outcome.stderr
    assert not (tmp_path / "camera.yaml").exists()


@pytest.mark.parametrize(("gain", "is_swamped"), [(0.005, True), (0.5, False)])
def test_a_pure_flash_that_is_just_the_flash_photo_gets_a_notice(evenlight, gain, is_swamped):
    scene = flat_scene(1, SIZE)
    photos = save("pair", [recorded(scene.ambient), recorded(gain * scene.ambient + 2 * scene.flash, 1)])
    outcome = evenlight("flash", *photos, "-o", "out.png", "--pure-flash", "pure.png")
    assert (outcome.status, "almost none of the ambient light" in outcome.stderr) == (0, is_swamped)
