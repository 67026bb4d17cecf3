"""From PyTorch to ONNX."""

import io
import tempfile
import warnings
from pathlib import Path

import numpy as np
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


def _store_halves(model: onnx.ModelProto) -> None:
    """Large weights take half the room as float16. They are widened once, as the graph is loaded."""
    for tensor in model.graph.initializer:
        values = onnx.numpy_helper.to_array(tensor)
        if values.dtype == np.float32 and values.size > 1000:
            widen = onnx.helper.make_node("Cast", [f"{tensor.name}.half"], [tensor.name], to=tensor.data_type)
            tensor.CopyFrom(onnx.numpy_helper.from_array(np.float16(values), widen.input[0]))
            model.graph.node.insert(0, widen)


def to_onnx(
    model: torch.nn.Module,
    picture: torch.Tensor,
    outputs: list[str],
    *,
    compact: bool = False,
    **planes: torch.Tensor,
) -> bytes:
    """The graph for one picture, without the paths of its source files.

    It takes this shape alone. With further inputs, `planes`, it takes any size and is always `compact`.
    """
    file, inputs = io.BytesIO(), {"picture": picture, **planes}
    sizes = (
        {name: {2: f"{name}_height", 3: f"{name}_width"} for name in (*inputs, *outputs)} if planes else None
    )
    with warnings.catch_warnings(record=True), torch.no_grad():
        names = {"input_names": list(inputs), "output_names": outputs, "dynamic_axes": sizes}
        torch.onnx.export(model.eval(), tuple(inputs.values()), file, opset_version=17, dynamo=False, **names)
    graph = _simplified(file.getvalue())
    onnx.helper.strip_doc_string(graph)
    if compact or planes:
        _store_halves(graph)
    return graph.SerializeToString()
