"""From a few samples a pixel to clean passes. Light is smoothed along surfaces, and texture is left."""

import cv2
import numba
import numpy as np

from fitting.rendering.passes import LIGHTS, PIXEL, SHAPE, SUN


@numba.njit(fastmath=True)
def _smoothed(values: np.ndarray, normals: np.ndarray, places: np.ndarray, step: int) -> np.ndarray:
    """One pass of an a-trous filter, over neighbours that lie in much the same plane."""
    rows, columns, channels = values.shape
    result = np.zeros_like(values)
    for y in range(rows):
        for x in range(columns):
            total = 0.0
            for v in range(y - step, y + step + 1, step):
                for u in range(x - step, x + step + 1, step):
                    if not (0 <= v < rows and 0 <= u < columns):
                        continue
                    facing, height, distance = 0.0, 0.0, 1e-9
                    for axis in range(3):
                        apart = places[v, u, axis] - places[y, x, axis]
                        facing += normals[y, x, axis] * normals[v, u, axis]
                        height += normals[y, x, axis] * apart
                        distance += apart * apart
                    weight = np.float32(
                        max(facing, 0.0) ** 6 * max(1 - 4 * height * height / distance, 0.0) + 0.01
                    )
                    total += weight
                    for channel in range(channels):
                        result[y, x, channel] += weight * values[v, u, channel]
            for channel in range(channels):
                result[y, x, channel] /= total
    return result


def developed(traced: dict[str, np.ndarray], *, is_hazy: bool) -> np.ndarray:
    """SHAPE x PIXEL. A clear sun's shadows stay as sharp as they were traced."""

    def smoothed(values: np.ndarray, *steps: int) -> np.ndarray:
        for step in steps:
            values = _smoothed(np.ascontiguousarray(values), traced["normal"], traced["place"], step)
        return values

    sharp = np.dstack([traced["direct"], traced["withheld"], traced["shine"]])
    direct, withheld, shine = np.split(
        np.where(
            np.arange(3 * LIGHTS) % LIGHTS == SUN,
            smoothed(sharp, 1, 1) if is_hazy else sharp,
            smoothed(sharp, 1, 2),
        ),
        3,
        -1,
    )
    bounced = cv2.GaussianBlur(smoothed(traced["bounced"], 1, 2, 4, 8, 3), (3, 3), 0).reshape(
        *SHAPE, LIGHTS, 3
    )
    passes = traced["glow"].reshape(*SHAPE, -1, 3).copy()
    passes[:, :, :LIGHTS] += traced["albedo"][:, :, None] * (direct[..., None] + bounced) + shine[..., None]
    pixels = np.empty(SHAPE, PIXEL)
    pixels["passes"], pixels["direct"], pixels["withheld"] = passes.clip(0, 6e4), direct, withheld
    pixels["albedo"], pixels["kind"] = traced["albedo"], traced["kind"][..., 0]
    return pixels
