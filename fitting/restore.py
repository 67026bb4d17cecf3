"""From ONNX back to PyTorch, for a network whose weights are all in its convolutions."""

import subprocess
from collections.abc import Iterator
from pathlib import Path

import onnx
import torch
from torch import nn


def committed(commit: str, path: str) -> bytes:
    shown = subprocess.run(
        ["git", "show", f"{commit}:{path}"], cwd=Path(__file__).parent, capture_output=True, check=False
    )
    if shown.returncode:
        raise SystemExit(
            f"commit {commit} is not in this folder's history; use a whole clone, or pass --anew"
        )
    return shown.stdout


def _convolutions(network: bytes) -> Iterator[tuple[str, torch.Tensor, torch.Tensor]]:
    """The name of each one's module, its weights and its bias."""
    graph = onnx.load_from_string(network).graph
    values = {each.name.removesuffix(".half"): onnx.numpy_helper.to_array(each) for each in graph.initializer}
    for node in graph.node:
        if node.op_type == "Conv" and len(node.input) == 3:
            name = ""
            for scope in node.name.split("/")[1:-1]:  # that of a list's item repeats the list's name
                name = scope if scope.startswith(name) else f"{name}.{scope}"
            yield name, *(torch.tensor(values[each]).float() for each in node.input[1:])


@torch.no_grad()
def restore(model: nn.Module, network: bytes, *batch: torch.Tensor) -> None:
    """Exporting folded each batch norm into its convolution. A typical `batch` parts them again."""

    def part(norm: nn.BatchNorm2d, given: tuple[torch.Tensor]) -> None:
        norm.running_var, norm.running_mean = torch.var_mean(given[0], (0, 2, 3))
        norm.weight.copy_((norm.running_var + norm.eps).sqrt())
        norm.bias += norm.running_mean

    hooks = []
    for name, weight, bias in _convolutions(network):
        layer = model.get_submodule(name)
        layer.weight.copy_(weight / getattr(layer, "scale", 1))
        if layer.bias is None:
            layer = model.get_submodule(name.rpartition(".")[0])[1]
            hooks.append(layer.register_forward_pre_hook(part))
        layer.bias.copy_(bias)
    model.eval()(*batch)
    for hook in hooks:
        hook.remove()
