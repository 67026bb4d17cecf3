import numpy as np
import torch

from fitting.restore import restore
from fitting.scene.network import SceneNetwork
from realtime.methods.scene.network import WEIGHTS, find_maps
from tests.helpers.pictures import photo


def test_a_restored_network_gives_what_the_shipped_one_does():
    picture, model = np.float32(photo(size=(192, 160)) / 255), SceneNetwork()
    given = torch.from_numpy(picture).permute(2, 0, 1)[None], torch.zeros(1, 4, 80, 96)
    restore(model, WEIGHTS / "scene.onnx", *given)
    np.testing.assert_allclose(model(*given)[0].detach()[0, 0], find_maps(picture).shadow_odds, atol=0.01)
