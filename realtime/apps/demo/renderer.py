"""A small ray tracer for the demo scene.

Rays travel in packets, one for each tile of the picture, and a packet skips the shapes that cannot
touch it. Pixels on edges are traced again with four rays.
"""

import math
from typing import Any

import cv2
import numpy as np

from realtime.apps.demo.packet import (
    FLASH,
    GLOSS,
    LIGHT,
    PACKET,
    PICTURE,
    RAYS,
    REFLECTANCE,
    SUN,
    TILE,
    add_lamp,
    add_sky,
    bounds,
    cast_shadows,
    find_hits,
    find_surfaces,
    get,
    note_shadows,
    paint,
    put,
)
from realtime.apps.demo.shapes import (
    ONE,
    ZERO,
    along,
    length,
    times,
    unit,
    vector,
)
from realtime.compiled.arithmetic import encode_srgb, f32
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import kernel
from realtime.compiled.rows import store, unsigned
from realtime.support.arrays import Floats, Pixels

LANES = 32  # packets are padded to a multiple of this, so that no loop ends in scalar steps
CENTRE = np.array([[0.5, 0.5]], np.float32)
ROTATED_GRID = np.array([[3, 1], [7, 3], [5, 7], [1, 5]], np.float32) / 8


@kernel
def _trace(packet: Any, count: int, scene: Any, with_truth: bool) -> None:
    camera, shapes, textures, lamps, sky = scene
    eye = vector(camera[0])
    find_hits(packet, count, eye, shapes)
    find_surfaces(packet, count, eye, shapes)
    paint(packet, count, shapes, textures)
    middle, width = bounds(packet.point, count)
    add_sky(packet, count, shapes, vector(sky), middle, width)
    for row, lamp in enumerate(lamps):
        if length(vector(lamp.power)) > 0:
            cast_shadows(packet, count, shapes, lamp, middle, width)
            add_lamp(packet, count, lamp)
            if with_truth and row in (SUN, FLASH):
                note_shadows(packet, count, lamp, row)
    for i in range(count):
        matte = times(get(packet.layers, REFLECTANCE, i), get(packet.layers, LIGHT, i))
        put(packet.layers, PICTURE, i, along(matte, get(packet.layers, GLOSS, i), ONE))


@kernel
def _render_tiles(first: int, end: int, scene: Any, chosen: Pixels, offsets: Floats, layers: Floats) -> None:
    """Trace the chosen pixels in some rows of tiles, with a ray for each offset within the pixel."""
    camera = scene[0]
    height, width = chosen.shape
    packets, places = np.zeros(1, PACKET), np.empty((TILE * TILE, 2), np.uint32)
    corner, right, down = vector(camera[1]), vector(camera[2]), vector(camera[3])
    for top in range(first * TILE, end * TILE, TILE):
        for left in range(0, width, TILE):
            packet, pixels = packets[0], 0
            for y in range(top, min(top + TILE, height)):
                for x in range(left, min(left + TILE, width)):
                    places[pixels, 0], places[pixels, 1] = y, x
                    pixels += chosen[y, x] > 0
            if pixels == 0:
                continue
            for k in range(len(offsets)):
                for i in range(pixels):
                    ray = along(corner, right, f32(places[i, 1]) + offsets[k, 0])
                    put(
                        packet.ray,
                        0,
                        k * pixels + i,
                        unit(along(ray, down, f32(places[i, 0]) + offsets[k, 1])),
                    )
            count = -(-pixels * len(offsets) // LANES) * LANES
            for i in range(pixels * len(offsets), count):
                put(packet.ray, 0, i, get(packet.ray, 0, 0))
            _trace(packet, count, scene, layers.shape[2] > 3)
            for layer in range(layers.shape[2]):
                for i in range(pixels):
                    total = ZERO
                    for k in range(len(offsets)):
                        total += packet.layers[unsigned(layer * RAYS + k * pixels + i)]
                    layers[places[i, 0], places[i, 1], layer] = total / f32(len(offsets))


@kernel
def _encode(linear: Floats, out: Pixels) -> None:
    for i in range(linear.size):
        store(out, i, encode_srgb(linear[i]))


def as_srgb(linear: Floats) -> Pixels:
    """Linear light as 8-bit sRGB, quickly enough to do for each frame."""
    out = np.empty(linear.shape, np.uint8)
    _encode(linear.ravel(), out.ravel())
    return out


def render(scene: tuple[Any, ...], shape: tuple[int, int], layer_count: int) -> Floats:
    """The first `layer_count` layers of a scene: its camera, shapes, textures, lamps and skylight.

    The camera's rows are its position, the ray to the top left corner, and a pixel's steps right and down.
    """
    layers = np.empty((*shape, layer_count), np.float32)
    tiles, work = math.ceil(shape[0] / TILE), 50 * shape[0] * shape[1]
    run_in_bands(_render_tiles, tiles, scene, np.ones(shape, np.uint8), CENTRE, layers, work=work)
    bend = cv2.convertScaleAbs(cv2.Laplacian(as_srgb(layers[..., :3]), cv2.CV_16S))
    edges = cv2.bitwise_not(cv2.inRange(bend, (0, 0, 0), (20, 20, 20)))
    run_in_bands(_render_tiles, tiles, scene, edges, ROTATED_GRID, layers, work=work)
    return layers
