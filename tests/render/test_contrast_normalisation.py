import cv2
import numpy as np
import pytest

from realtime.color.transfer import decode, encode
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.contrast import FAINTEST, NOISE_GATE, SCALES
from realtime.render.corrections import ContrastNormalisation
from realtime.support.arrays import from_unit, resized, to_unit
from tests.helpers.pictures import as_type, assert_backends_agree, photo
from tests.render.test_matte import FORMS


def blurred(values, side=3):
    return cv2.GaussianBlur(values, (side, side), 0)


def plain_lines(tone, correction):
    padded = np.pad(tone, [(0, -side % 4) for side in tone.shape], mode="edge")
    cells = padded.reshape(len(padded) // 4, 4, -1, 4)
    levels = [np.dstack([cells.mean((1, 3)), (cells**2).mean((1, 3))])]
    while len(levels) <= len(SCALES):
        levels.append(resized(blurred(levels[-1]), [-(-side // 2) for side in levels[-1].shape[:2]]))
    lines = 0 * levels[-1]
    for level, weight in zip(levels[:0:-1], SCALES[::-1], strict=True):
        mean, square = np.moveaxis(blurred(level, 5), -1, 0)
        variance = np.maximum(square - mean**2, 0)
        noise = correction.noise / correction.knee * (1 - mean) ** 2
        gate = variance / (variance + (NOISE_GATE * noise) ** 2)
        slope = weight * gate / np.sqrt(variance + (noise + FAINTEST) ** 2)
        lines = resized(lines, level.shape) + np.dstack([slope, -slope * mean])
    return lines * resized(correction.gain, lines.shape)[..., None]


def plain_normalisation(values, correction):
    luma = values @ np.float32([0.299, 0.587, 0.114])
    tone = luma / (luma + np.float32(correction.knee))
    slope, offset = np.moveaxis(resized(plain_lines(tone, correction), tone.shape), -1, 0)
    contrast = slope * tone + offset
    shown = (1 + contrast / np.sqrt(1 + contrast**2)) / 2
    scale = np.minimum(
        shown / (luma + correction.noise), (1 - shown) / (values.max(-1) - luma + correction.noise)
    )
    result = shown[..., None] + (values - luma[..., None]) * scale[..., None]
    return (values + correction.strength * (result - values)).clip(0, 1)


CORRECTION = ContrastNormalisation(0.4, 0.006, np.float32([[1, 0.5, 1], [0.7, 1, 1]]), 0.9)


@pytest.mark.parametrize(("dtype", "encoding", "order"), FORMS)
@pytest.mark.parametrize("size", [(131, 77), (5, 3)])
def test_it_matches_its_definition(backend, dtype, encoding, order, size):
    image, channels = as_type(photo(size=size), dtype), slice(None, None, -1 if order == "bgr" else 1)
    wanted = encode(decode(plain_normalisation(encode(decode(image, encoding)), CORRECTION)), encoding)
    loaded = open_backend(backend).load(Frame(image[..., channels], 0.0, encoding, order))
    assert_backends_agree(loaded.corrected(CORRECTION).to_array()[..., channels], from_unit(wanted, dtype))


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_so_does_a_grey_frame(backend, dtype):
    image = as_type(photo(size=(131, 77))[..., 1], dtype)
    wanted = plain_normalisation(np.dstack([to_unit(image)] * 3), CORRECTION)[..., 1]
    result = open_backend(backend).load(Frame(image)).corrected(CORRECTION).to_array()
    assert_backends_agree(result, from_unit(wanted, dtype))
