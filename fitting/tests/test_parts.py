"""The shortcuts of fitting, against what they stand for."""

import numpy as np
import onnxruntime
import pytest
import torch
from torch.nn import functional

from fitting.backbone import _HalvingFilter
from fitting.restore import committed, restore
from fitting.scene.fit import START
from fitting.scene.network import SceneNetwork


@pytest.mark.parametrize("side", [3, 5])
@pytest.mark.parametrize("shape", [(8, 12), (7, 9)])
def test_the_halving_filter_has_a_convolutions_gradient(side, shape):
    torch.manual_seed(0)
    x, weight, bias = (
        torch.randn(2, 4, *shape, requires_grad=True),
        torch.randn(4, 1, side, side),
        torch.randn(4),
    )
    results = _HalvingFilter.apply(x, weight, bias), functional.conv2d(x, weight, bias, 2, side // 2, 1, 4)
    torch.testing.assert_close(
        *(torch.autograd.grad(each.square().sum(), x)[0] for each in results), rtol=1e-4, atol=1e-4
    )


def test_a_restored_network_answers_as_its_file_does():
    torch.manual_seed(0)
    model, network = SceneNetwork(), committed(*START)
    picture, change = torch.rand(3, 3, 96, 128), torch.rand(3, 4, 48, 64)
    restore(model, network, picture[1:], change[1:])
    given = {"picture": picture[:1].numpy(), "change": change[:1].numpy()}
    wanted = onnxruntime.InferenceSession(network).run(None, given)
    for own, other in zip(model.eval()(picture[:1], change[:1]), wanted, strict=True):
        np.testing.assert_allclose(own.detach(), other, atol=1e-3)


def test_a_missing_commit_is_explained():
    with pytest.raises(SystemExit, match="--anew"):
        committed("0" * 40, START[1])
