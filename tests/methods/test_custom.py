import numpy as np
import pytest

from realtime import ConfigError, Pipeline, convert, register
from realtime.methods.registry import METHODS

WARM = np.full((300, 400, 3), (0.5, 0.25, 0.125), np.float32)


@pytest.fixture(autouse=True)
def forgotten_afterwards():
    yield
    METHODS.pop("mine", None)


def mine(backend="cpu", **settings):
    return Pipeline({"stages": [{"method": "mine", **settings}]}, encoding="linear", backend=backend)


def test_a_light_is_removed_reported_and_smoothed(backend):
    register("mine", lambda image: image.mean((0, 1)))
    pipeline = mine(backend, smoothing=1.0)
    result = pipeline.process(WARM, 0.0)
    assert np.ptp(result.image) < 1e-3
    assert result.illuminant == pytest.approx(np.array([4, 2, 1]) / 7, abs=1e-4)
    assert pipeline.process(WARM[..., ::-1], 1.0).illuminant[0] == pytest.approx((1 + 3 / np.e) / 7, abs=1e-3)


def test_parameters_become_checked_settings_in_yaml(tmp_path, backend):
    def dim(image, factor: float = 0.5):
        assert image.shape == (12, 16, 3)
        return np.full(3, factor)

    register("mine", dim, returns="gain", size=16)
    mine(factor=0.25, strength=0.5).save(tmp_path / "mine.yaml")
    image = Pipeline(tmp_path / "mine.yaml", encoding="linear", backend=backend).process(WARM).image
    np.testing.assert_allclose(image, WARM / 2, atol=1e-4)
    with pytest.raises(ConfigError, match="did you mean 'factor'"):
        mine(facter=1)
    with pytest.raises(ConfigError, match="factor' cannot be 'half'"):
        mine(factor="half")


def test_a_picture_replaces_the_frame(backend):
    register("mine", lambda image: 1 - image, returns="picture", size=None)
    np.testing.assert_allclose(mine(backend, strength=0.25).process(WARM).image, 0.25 + 0.5 * WARM, atol=1e-4)


@pytest.mark.parametrize("returned", [None, "grey", [1, 2], [1, np.nan, 1], np.ones((4, 3))])
def test_a_wrong_return_names_the_method(returned):
    register("mine", lambda image: returned)
    with pytest.raises(ConfigError, match="'mine' must return"):
        mine().process(WARM)


@pytest.mark.parametrize(
    ("name", "function"),
    [("balance", np.sum), ("My Own", np.sum), ("mine", 3), ("mine", lambda image, size: 0)],
)
def test_a_wrong_registration_is_refused(name, function):
    with pytest.raises(ConfigError):
        register(name, function)


def test_other_processes_are_refused(tmp_path):
    register("mine", lambda image: image)
    with pytest.raises(ConfigError, match="registered method"):
        convert(tmp_path, tmp_path / "out", {"stages": ["mine"]}, jobs=2)
