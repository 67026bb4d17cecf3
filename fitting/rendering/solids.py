"""Triangle meshes of simple solids. Lengths are metres, and y is up."""

from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np
from numpy.typing import ArrayLike

UP = np.array([0.0, 1.0, 0.0])


def unit(vectors: ArrayLike) -> np.ndarray:
    return np.asarray(vectors) / (np.linalg.norm(vectors, axis=-1, keepdims=True) + 1e-12)


def turn(angle: float, axis: ArrayLike = UP) -> np.ndarray:
    return cv2.Rodrigues(np.float64(axis) * angle)[0]


@dataclass(frozen=True, eq=False)
class Solid:
    """Each array is triangles x 3 corners x its components."""

    corners: np.ndarray
    normals: np.ndarray
    places: np.ndarray  # in its texture

    def moved(self, offset: ArrayLike, rotation: np.ndarray | None = None) -> "Solid":
        rotation = np.eye(3) if rotation is None else rotation
        return Solid(self.corners @ rotation.T + offset, self.normals @ rotation.T, self.places)


def _triangles(quads: np.ndarray) -> np.ndarray:
    return quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3, quads.shape[-1])


def _flat_normals(quads: np.ndarray) -> np.ndarray:
    return unit(np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1]))[:, None].repeat(4, 1)


def _of_quads(
    quads: np.ndarray, normals: np.ndarray | None = None, places: np.ndarray | None = None
) -> Solid:
    """Unless `places` are given, each face takes its texture along the axis that it faces, in metres."""
    flat = _flat_normals(quads)
    if places is None:
        across = np.array([[2, 1], [0, 2], [0, 1]])[np.abs(flat[:, 0]).argmax(-1)]
        places = np.take_along_axis(quads, across[:, None], 2)
    return Solid(*map(_triangles, (quads, flat if normals is None else normals, places)))


def _cells(grid: np.ndarray) -> np.ndarray:
    return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], 2).reshape(
        -1, 4, grid.shape[-1]
    )


def sheet(grid: np.ndarray) -> Solid:
    """A smooth surface through rows x columns of points."""
    normals = unit(np.cross(np.gradient(grid, axis=1), np.gradient(grid, axis=0)))
    return _of_quads(_cells(grid), _cells(normals))


_CUBE = np.array([[x, y, z] for x in (-0.5, 0.5) for y in (0, 1) for z in (-0.5, 0.5)])[
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
]


def box(size: ArrayLike, foot: ArrayLike = (0, 0, 0)) -> Solid:
    return _of_quads(_CUBE * size + foot)


def panel(width: float, height: float) -> Solid:
    """Upright and facing z, with its whole texture on it."""
    places = np.array([[[0.0, 1.0], [1.0, 1.0], [1.0, 0.0], [0.0, 0.0]]])
    quad = np.dstack([(places[..., 0] - 0.5) * width, (1 - places[..., 1]) * height, np.zeros((1, 4))])
    return _of_quads(quad, places=places * 0.999)


def lathe(radii: ArrayLike, heights: ArrayLike, sides: int = 12) -> Solid:
    angles, radii = np.linspace(0, 2 * np.pi, sides + 1), np.asarray(radii)[:, None]
    level = np.asarray(heights)[:, None] + 0 * angles
    return sheet(np.dstack([radii * np.cos(angles), level, radii * np.sin(angles)]))


def rod(radius: float, height: float) -> Solid:
    return lathe([radius, radius, radius, 0.98 * radius, 1e-4], [0, 0.98 * height, height, height, height], 8)


@cache
def _ball(squareness: float) -> np.ndarray:
    up, around = np.meshgrid(np.linspace(-1.56, 1.56, 9), np.linspace(0, 2 * np.pi, 17), indexing="ij")
    points = np.dstack([np.cos(up) * np.cos(around), np.sin(up), np.cos(up) * np.sin(around)])
    return points / np.linalg.norm(points, squareness, -1, keepdims=True) / 2 + UP / 2


def cushion(size: ArrayLike, foot: ArrayLike = (0, 0, 0), squareness: float = 6) -> Solid:
    """A box with round edges, or with a `squareness` of 2, a ball."""
    return sheet(_ball(squareness) * size + foot)


def leaves(random: np.random.Generator, centres: np.ndarray, size: float) -> Solid:
    along = unit(random.normal(0, (1, 0.5, 1), centres.shape))
    across = unit(np.cross(along, random.normal(UP, 0.6, centres.shape))) * random.uniform(0.25, 0.7)
    sizes = size * random.uniform(0.6, 1.3, (len(centres), 1, 1))
    return _of_quads(centres[:, None] + sizes * np.stack([along, across, -along, -across], 1))


def figure(outline: np.ndarray, size: float) -> Solid:
    """An outline, blown up toward z like a balloon, with its picture on it. `size` is its longer side."""
    rows, columns = outline.shape
    inside = cv2.distanceTransform(np.pad(np.uint8(outline), 1), cv2.DIST_L2, 3)
    depth = cv2.blur(np.sqrt(inside * (2 * inside.max() - inside)), (2, 2))[1:, 1:] * 0.5
    down, across = np.mgrid[: rows + 1, : columns + 1]
    grid = np.dstack([across - columns / 2, rows - down, depth]) * size / max(rows, columns)
    normals = unit(np.cross(np.gradient(grid, axis=0), np.gradient(grid, axis=1)))
    places = np.dstack([across / columns, down / rows]) * 0.999
    return _of_quads(*(_cells(each)[outline.ravel()] for each in (grid, normals, places)))
