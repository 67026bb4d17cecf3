"""Examples on disk. What is measured before the vote is kept too, since it costs more than a step."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import onnxruntime
import torch

from fitting.export import to_onnx
from fitting.light.estimator import Estimator

CHUNK = 2000


class Store:
    """`draw` gives the example of a number. Chunks that are there already are kept."""

    def __init__(self, folder: Path, count: int, draw: Callable[[int], dict], model: Estimator) -> None:
        self.count, self._draw, self._model = count, draw, model
        self._paths = [folder / f"{first:06}.npy" for first in range(0, count, CHUNK)]
        self._chunks: list[np.ndarray] = []
        folder.mkdir(parents=True, exist_ok=True)

    def make(self, share: slice = slice(None)) -> None:
        options, names = onnxruntime.SessionOptions(), self._model.measurements.names
        options.intra_op_num_threads = 1
        measure = onnxruntime.InferenceSession(
            to_onnx(self._model.measurements, self._model.blank(), names), options
        )

        def measured(number: int) -> dict[str, np.ndarray]:
            example = {
                name: np.moveaxis(each, -1, 0) if each.ndim else each
                for name, each in self._draw(number).items()
            }
            picture = np.ascontiguousarray(example["picture"], np.float32) / (1 if self._model.raw else 255)
            found = measure.run(None, {"picture": picture[None]})
            return example | {
                name: torch.from_numpy(each[0]).half().numpy()
                for name, each in zip(names, found, strict=True)
            }

        for path in self._paths[share]:
            if not path.exists():
                examples = [measured(number) for number in range(self.count)[int(path.stem) :][:CHUNK]]
                layout = [(name, each.dtype, each.shape) for name, each in examples[0].items()]
                with path.with_suffix(".new").open("wb") as file:
                    np.save(
                        file,
                        np.array([tuple(each.values()) for each in examples], np.dtype(layout, align=True)),
                    )
                path.with_suffix(".new").replace(path)

    def _opened(self) -> list[np.ndarray]:
        self._chunks = self._chunks or [np.asarray(np.load(path, mmap_mode="r")) for path in self._paths]
        return self._chunks

    def column(self, name: str) -> np.ndarray:
        return np.concatenate([chunk[name] for chunk in self._opened()])

    def batch(self, numbers: np.ndarray) -> dict[str, torch.Tensor]:
        rows = [self._opened()[number // CHUNK][number % CHUNK] for number in numbers]
        return {name: torch.from_numpy(np.stack([row[name] for row in rows])) for name in rows[0].dtype.names}
