import numpy as np
import pytest

from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.corrections import OWN_LEVEL, Lift
from realtime.support.arrays import from_unit, resized
from tests.helpers.pictures import as_type, assert_backends_agree, photo
from tests.render.test_matte import FORMS


def plain_gain(light):
    return Lift(
        np.ones((1, 1), np.float32),
        OWN_LEVEL,
        0,
        light ** (1 / 2.4),
        0 * OWN_LEVEL,
        np.ones((3, 1, 1), np.float32),
    )


def plain_lift(values, lift):
    peak, field = values.max(-1), resized(lift.field, values.shape)
    offset, slope = (resized(plane, values.shape) for plane in lift.base)
    up = np.maximum(
        field / np.sqrt(1 + lift.hold * np.maximum(field**2 - 1, 0) * (offset + slope * peak) ** 2), 1
    )
    down = field / np.sqrt(1 + (field**2 - 1) * values.mean(-1) ** 2)
    offset, slope = (resized(plane, values.shape) for plane in lift.matte)
    cover = np.clip(offset + slope * values.mean(-1), 0, 1)[..., None]
    subject = resized(np.dstack(lift.subject), values.shape)
    gain = lift.plain * np.where(field > 1, up, down)[..., None] * (1 + cover * (subject - 1))
    ceiling = 0.85 + 0.15 * peak[..., None]
    gain *= np.minimum((ceiling + 0.055) / (gain * (values + 0.055)).max(-1, keepdims=True), 1)
    above_toe, in_toe = gain * (values + 0.055) - 0.055, gain**2 * values
    return np.where(gain > 1, np.minimum(above_toe, in_toe), np.maximum(above_toe, in_toe))


@pytest.mark.parametrize(("dtype", "encoding", "order"), FORMS)
@pytest.mark.parametrize("has_subject", [False, True])
@pytest.mark.parametrize("size", [(131, 77), (5, 3)])
def test_it_matches_its_definition(backend, dtype, encoding, order, size, has_subject):
    random = np.random.default_rng(0)
    field, matte = np.float32(random.uniform(0.7, 2, (3, 4))), np.float32(random.uniform(-1, 1, (2, 6, 8)))
    base, subject = (
        np.float32(random.uniform(0, 0.6, (2, 6, 8))),
        np.float32(random.uniform(1, 1.4, (3, 6, 8))),
    )
    lift = Lift(field, base, 1.5, 1.05, matte * has_subject, subject)
    image, channels = as_type(photo(size=size), dtype), slice(None, None, -1 if order == "bgr" else 1)
    wanted = encode(decode(plain_lift(encode(decode(image, encoding)), lift)), encoding)
    loaded = open_backend(backend).load(Frame(image[..., channels], 0.0, encoding, order))
    assert_backends_agree(loaded.corrected(lift).to_array()[..., channels], from_unit(wanted, dtype))


@pytest.mark.parametrize("light", [0.3, 2, 8])
def test_it_is_a_gain_in_light_until_it_nears_white_and_then_clips_nothing(backend, light):
    ramp = np.linspace(0, 1, 256, dtype=np.float32).repeat(3).reshape(1, 256, 3)
    lift = plain_gain(light)
    result = open_backend(backend).load(Frame(ramp)).corrected(lift).to_array()[0, :, 0]
    exact = encode(decode(ramp[0, :, 0]) * light)
    assert np.abs(result - exact)[exact < 0.85].max() < 4.5 / 255
    assert result[0] == 0 and (np.diff(result) > 0).all()
