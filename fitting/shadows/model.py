"""The network in PyTorch. realtime/methods/shadows/network.py runs the same layers without it."""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from realtime.methods.shadows.network import DETAIL_SCALE, LAYERS


def _layer(inputs: int, outputs: int) -> nn.Sequential:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, 3, padding=1, bias=False), nn.BatchNorm2d(outputs), nn.ReLU(True)
    )


class Network(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.layers = nn.ModuleDict(
            {name: _layer(*sizes) for name, sizes in LAYERS.items() if name != "head"}
        )
        self.head = nn.Conv2d(*LAYERS["head"], 3, padding=1)

    def forward(self, planes: torch.Tensor, detail: torch.Tensor) -> torch.Tensor:
        skips = [self.layers["down0"](planes)]
        for level in range(1, 5):
            halved = functional.avg_pool2d(skips[-1], 2)
            skips.append(self.layers[f"across{level}"](self.layers[f"down{level}"](halved)))
        values = skips.pop()
        values = self.layers["whole"](values + values.mean((2, 3), keepdim=True))
        for level in reversed(range(4)):
            values = self.layers[f"up{level}"](functional.interpolate(values, scale_factor=2) + skips[level])
        coarse = self.head(values)[:, :2].float().contiguous()
        odds, slope = functional.interpolate(coarse, scale_factor=2, mode="bilinear").unbind(1)
        return odds + DETAIL_SCALE * slope * detail

    def arrays(self) -> dict[str, np.ndarray]:
        """Each layer as outputs x (inputs * 9 + 1), with the normalisation folded in and the bias last."""
        self.eval()
        fused = {name: nn.utils.fuse_conv_bn_eval(layer[0], layer[1]) for name, layer in self.layers.items()}
        return {
            name: torch.cat([layer.weight.flatten(1), layer.bias[:, None]], 1)
            .detach()
            .numpy()
            .astype(np.float16)
            for name, layer in {**fused, "head": self.head}.items()
        }
