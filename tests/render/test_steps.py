"""On the GPU, a chain of corrections is one pass, which gives what separate passes give."""

import numpy as np
import pytest

from realtime import Pipeline
from realtime.media.frame import Frame
from realtime.render.choice import open_backend
from realtime.render.corrections import (
    AverageMemory,
    Denoise,
    GainField,
    Lift,
    OffsetField,
    Polynomial,
    Relight,
)
from realtime.render.gpu.context import GlContext
from realtime.render.gpu.steps import in_passes
from realtime.support.arrays import from_unit, to_unit
from tests.helpers.footage import lit
from tests.helpers.pictures import photo

RANDOM, SCENE = np.random.default_rng(0), photo(size=(96, 64))


def field(least, most, *shape):
    return np.float32(RANDOM.uniform(least, most, shape))


GAIN, OFFSET = GainField(field(0.5, 1.5, 3, 4, 3), keep_white=True), OffsetField(field(-0.1, 0.1, 2, 2, 3))
POLYNOMIAL = Polynomial(np.eye(3, 5, dtype=np.float32) + field(-0.1, 0.1, 2, 3, 3, 5))
LIFT = Lift(
    field(1, 2, 3, 3), field(0, 0.5, 2, 4, 6), 0.5, 1.1, field(0, 1, 2, 4, 6), field(0.9, 1.2, 3, 4, 6)
)
RELIGHT = Relight(field(-0.5, 1, 2, 4, 6), field(0, 0.4, 4, 6, 3))
DENOISE = Denoise(*np.float32([[[0.02]], [[0]]]), AverageMemory())


@pytest.fixture
def drawn(monkeypatch):
    shaders, draw = [], GlContext.draw
    monkeypatch.setattr(
        GlContext,
        "draw",
        lambda self, name, *given, **rest: shaders.append(name) or draw(self, name, *given, **rest),
    )
    return shaders


def test_a_pass_ends_at_a_repeated_kind_at_too_many_textures_and_at_neighbours():
    chain = [GAIN, POLYNOMIAL, GAIN, POLYNOMIAL, LIFT, RELIGHT, DENOISE, OFFSET]
    assert [len(each) for each in in_passes(chain)] == [2, 3, 1, 1, 1]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize(("encoding", "order"), [("srgb", "rgb"), ("linear", "bgr")])
@pytest.mark.parametrize("is_grey", [False, True])
@pytest.mark.parametrize("chain", [[GAIN, POLYNOMIAL, LIFT], [RELIGHT, OFFSET, GAIN, GAIN, DENOISE, LIFT]])
def test_a_chain_gives_what_separate_passes_give(gpu, chain, is_grey, encoding, order, dtype):
    pixels = from_unit(to_unit(SCENE[..., 1] if is_grey else SCENE), dtype)
    image = open_backend(gpu).load(Frame(pixels, 0, encoding, order))
    fused = image.corrected_by(chain).to_array()
    for each in chain:
        image = image.corrected(each)
    gaps = np.abs(to_unit(fused) - to_unit(image.to_array()))
    assert np.mean(gaps > 0.2 / 255) < 0.002  # a value half way between levels may round either way


def test_a_pipeline_draws_its_stages_at_once(gpu, drawn):
    pipeline, dim = Pipeline(["balance", "exposure"], backend=gpu), lit(SCENE, (0.2, 0.15, 0.08))
    pipeline.update({"light": 3000, "denoise": 0})
    pipeline.process(dim)
    drawn.clear()
    pipeline.process(dim)
    assert drawn == ["chain polynomial lift"]
