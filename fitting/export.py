"""From PyTorch to ONNX."""

import io
import tempfile
import warnings
from pathlib import Path

import onnx
import onnxruntime
import torch


def _simplified(graph: bytes) -> onnx.ModelProto:
    """Constants are folded now, and not at each start. At this level, the result suits any processor."""
    options = onnxruntime.SessionOptions()
    options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_BASIC
    with tempfile.TemporaryDirectory() as folder:
        options.optimized_model_filepath = str(Path(folder, "simplified.onnx"))
        onnxruntime.InferenceSession(graph, options)
        model = onnx.load(options.optimized_model_filepath)
    standard = [each for each in model.opset_import if not each.domain]
    del model.opset_import[:], model.graph.value_info[:]
    model.opset_import.extend(standard)
    return model


def to_onnx(model: torch.nn.Module, picture: torch.Tensor, outputs: list[str]) -> bytes:
    """The graph for one picture of this shape, without the paths of its source files."""
    file = io.BytesIO()
    with warnings.catch_warnings(record=True), torch.no_grad():
        names = {"input_names": ["picture"], "output_names": outputs}
        torch.onnx.export(model.eval(), (picture,), file, opset_version=17, dynamo=False, **names)
    graph = _simplified(file.getvalue())
    onnx.helper.strip_doc_string(graph)
    return graph.SerializeToString()
