"""A small ray tracer for the demo scene.

Rays travel in packets, one for each tile of the picture. A packet skips the shapes that cannot touch
it, and each step is a plain loop over its rays, which vectorises. Pixels on edges are traced again
with four rays.
"""

import math
from typing import Any

import cv2
import numpy as np

from realtime.arrays import Floats, Pixels
from realtime.compiled.arithmetic import clamp, encode_srgb, f32, larger, power
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import store
from realtime.compiled.threads import run_in_bands
from realtime.sources.demo_shapes import (
    ELLIPSOID,
    FAR,
    ONE,
    ZERO,
    Vector,
    along,
    clearance,
    dot,
    hit_distance,
    length,
    minus,
    offset_from,
    times,
    transformed,
    unit,
    vector,
)

TILE = 16
RAYS = 4 * TILE * TILE
BEVEL = f32(0.012)
CENTRE = np.array([[0.5, 0.5]], np.float32)
ROTATED_GRID = np.array([[3, 1], [7, 3], [5, 7], [1, 5]], np.float32) / 8

# The layers of a render. Colours take three each.
PICTURE, REFLECTANCE, LIGHT, GLOSS, HIDDEN_SUN = range(0, 15, 3)
SUN_SHADOW, SUN_FACING, FLASH_SHADOW, LAYERS = range(15, 19)
SUN, FLASH = 0, 1  # rows in the table of lights

SHAPE = np.dtype(
    [
        ("kind", "i4"),
        ("centre", "f4", 3),
        ("size", "f4", 3),  # half extents
        ("to_own", "f4", (3, 3)),  # takes a world offset to the shape's own space
        ("radius", "f4"),  # of a sphere around it
        ("crowding", "f4"),  # the distance within which it hides some of the sky
        ("casts", "i4"),  # shadows
        ("color", "f4", 3),  # multiplies the texture
        ("texture", "i4"),
        ("gloss", "f4"),
    ]
)
LAMP = np.dtype([("position", "f4", 3), ("power", "f4", 3), ("softness", "f4")])  # softness: radians
_PACKET = np.dtype(
    [(name, "f4", 3 * RAYS) for name in ("ray", "point", "normal")]
    + [(name, "f4", RAYS) for name in ("depth", "gloss", "visible")]
    + [("shape", "i4", RAYS), ("layers", "f4", LAYERS * RAYS)]
)


@inline
def _get(planes: Floats, first: int, i: int) -> Vector:
    return planes[first * RAYS + i], planes[(first + 1) * RAYS + i], planes[(first + 2) * RAYS + i]


@inline
def _put(planes: Floats, first: int, i: int, value: Vector) -> None:
    planes[first * RAYS + i], planes[(first + 1) * RAYS + i], planes[(first + 2) * RAYS + i] = value


@inline
def _rows(matrix: Floats) -> tuple[Vector, Vector, Vector]:
    return (
        (matrix[0, 0], matrix[0, 1], matrix[0, 2]),
        (matrix[1, 0], matrix[1, 1], matrix[1, 2]),
        (matrix[2, 0], matrix[2, 1], matrix[2, 2]),
    )


@kernel
def _bounds(planes: Floats, count: int) -> tuple[Vector, float]:
    """A sphere around a packet's vectors."""
    total = ZERO, ZERO, ZERO
    for i in range(count):
        total = along(total, _get(planes, 0, i), ONE / f32(count))
    widest = ZERO
    for i in range(count):
        offset = minus(_get(planes, 0, i), total)
        widest = larger(widest, dot(offset, offset))
    return total, math.sqrt(widest)


@inline
def _in_beam(shape: Any, start: Vector, direction: Vector, width: float, spread: float) -> bool:
    offset = minus(vector(shape.centre), start)
    ahead = larger(dot(offset, direction), ZERO)
    return length(along(offset, direction, -ahead)) < shape.radius + width + spread * (ahead + shape.radius)


@kernel
def _find_hits(packet: Any, count: int, eye: Vector, shapes: Any) -> None:
    heading, spread = _bounds(packet.ray, count)
    for i in range(count):
        packet.depth[i], packet.shape[i] = FAR, 0
    for index, shape in enumerate(shapes):
        if _in_beam(shape, eye, unit(heading), ZERO, f32(1.5) * spread):
            kind, to_own = shape.kind, _rows(shape.to_own)
            start = transformed(to_own, minus(eye, vector(shape.centre)))
            for i in range(count):
                depth = hit_distance(kind, start, transformed(to_own, _get(packet.ray, 0, i)))
                nearer = depth < packet.depth[i]
                packet.shape[i] = index if nearer else packet.shape[i]
                packet.depth[i] = depth if nearer else packet.depth[i]


@kernel
def _describe_surfaces(packet: Any, count: int, eye: Vector, shapes: Any, textures: Floats) -> None:
    """Find each hit's position, normal and reflectance. Textures are projected along a shape's z."""
    half = f32(0.4999 * (textures.shape[1] - 1))
    for i in range(count):
        shape = shapes[packet.shape[i]]
        to_own, size = _rows(shape.to_own), vector(shape.size)
        point = along(eye, _get(packet.ray, 0, i), packet.depth[i])
        own = transformed(to_own, minus(point, vector(shape.centre)))
        x, y, z = own if shape.kind == ELLIPSOID else times(offset_from(shape.kind, size, own, BEVEL), size)
        normal = unit(along(along(times(to_own[0], (x, x, x)), to_own[1], y), to_own[2], z))
        _put(packet.point, 0, i, along(point, normal, f32(1e-3)))
        _put(packet.normal, 0, i, normal)
        packet.gloss[i] = shape.gloss
        u, v = (
            clamp(f32(0.5) * (ONE + own[0])) * (half + half),
            clamp(f32(0.5) * (ONE - own[1])) * (half + half),
        )
        left, top = np.uint32(u), np.uint32(v)
        across, down, texture = u - f32(left), v - f32(top), np.uint32(shape.texture)
        for c in range(3):
            upper, lower = textures[texture, top, left, c], textures[texture, top + 1, left, c]
            upper += across * (textures[texture, top, left + 1, c] - upper)
            lower += across * (textures[texture, top + 1, left + 1, c] - lower)
            packet.layers[(REFLECTANCE + c) * RAYS + i] = shape.color[c] * (upper + down * (lower - upper))


@kernel
def _add_sky(packet: Any, count: int, shapes: Any, sky: Vector, middle: Vector, width: float) -> None:
    """Light from all around, dimmed near other shapes, and its sheen at grazing angles."""
    for i in range(count):
        packet.visible[i] = f32(0.85) + f32(0.15) * packet.normal[RAYS + i]
    for index, shape in enumerate(shapes):
        kind, to_own, size, centre = shape.kind, _rows(shape.to_own), vector(shape.size), vector(shape.centre)
        reach = shape.crowding
        if length(minus(centre, middle)) < shape.radius + width + f32(1.2) * reach:
            for i in range(count):
                lifted = along(_get(packet.point, 0, i), _get(packet.normal, 0, i), f32(0.2) * reach)
                gap = length(offset_from(kind, size, transformed(to_own, minus(lifted, centre)), ZERO))
                near = clamp(ONE - gap / reach) if packet.shape[i] != index else ZERO
                packet.visible[i] *= ONE - f32(0.6) * near * near * near
    for i in range(count):
        grazing = ONE + dot(_get(packet.ray, 0, i), _get(packet.normal, 0, i))
        light = along((ZERO, ZERO, ZERO), sky, packet.visible[i])
        sheen = packet.gloss[i] * (f32(0.03) + grazing * grazing * grazing * grazing)
        _put(packet.layers, LIGHT, i, light)
        _put(packet.layers, GLOSS, i, times(light, (sheen, sheen, sheen)))


@kernel
def _cast_shadows(packet: Any, count: int, shapes: Any, lamp: Any, middle: Vector, width: float) -> None:
    position, softness = vector(lamp.position), lamp.softness
    toward = unit(minus(position, middle))
    for i in range(count):
        packet.visible[i] = ONE
    for index, shape in enumerate(shapes):
        if shape.casts and _in_beam(shape, middle, toward, f32(1.2) * width + f32(0.01), softness):
            kind, to_own, size = shape.kind, _rows(shape.to_own), vector(shape.size)
            centre = vector(shape.centre)
            for i in range(count):
                point = _get(packet.point, 0, i)
                start = transformed(to_own, minus(point, centre))
                gap, distance = clearance(
                    kind, size, start, transformed(to_own, unit(minus(position, point)))
                )
                share = clamp(f32(0.5) + f32(0.5) * gap / (softness * distance + f32(1e-4)))
                share = share * share * (f32(3) - f32(2) * share)
                packet.visible[i] *= share if packet.shape[i] != index else ONE


@kernel
def _add_lamp(packet: Any, count: int, lamp: Any, row: int) -> None:
    position, color = vector(lamp.position), vector(lamp.power)
    for i in range(count):
        offset, normal = minus(position, _get(packet.point, 0, i)), _get(packet.normal, 0, i)
        toward, visible = unit(offset), packet.visible[i]
        facing = clamp(dot(toward, normal))
        matte = facing / dot(offset, offset)
        mirror = clamp(dot(unit(minus(toward, _get(packet.ray, 0, i))), normal))
        shine = (
            matte * packet.gloss[i] * (f32(1.6) * power(mirror, f32(260)) + f32(0.1) * power(mirror, f32(24)))
        )
        _put(packet.layers, LIGHT, i, along(_get(packet.layers, LIGHT, i), color, matte * visible))
        _put(packet.layers, GLOSS, i, along(_get(packet.layers, GLOSS, i), color, shine * visible))
        hidden = ONE - visible if facing > ZERO else ZERO
        if row == SUN:
            reflected = along((shine, shine, shine), _get(packet.layers, REFLECTANCE, i), matte)
            _put(packet.layers, HIDDEN_SUN, i, along((ZERO, ZERO, ZERO), times(reflected, color), hidden))
            packet.layers[SUN_SHADOW * RAYS + i], packet.layers[SUN_FACING * RAYS + i] = hidden, facing
        elif row == FLASH:
            packet.layers[FLASH_SHADOW * RAYS + i] = hidden


@kernel
def _trace(
    packet: Any, count: int, eye: Vector, shapes: Any, textures: Floats, lamps: Any, sky: Vector
) -> None:
    _find_hits(packet, count, eye, shapes)
    _describe_surfaces(packet, count, eye, shapes, textures)
    middle, width = _bounds(packet.point, count)
    _add_sky(packet, count, shapes, sky, middle, width)
    for row, lamp in enumerate(lamps):
        if length(vector(lamp.power)) > 0:
            _cast_shadows(packet, count, shapes, lamp, middle, width)
            _add_lamp(packet, count, lamp, row)
    for i in range(count):
        matte = times(_get(packet.layers, REFLECTANCE, i), _get(packet.layers, LIGHT, i))
        _put(packet.layers, PICTURE, i, along(matte, _get(packet.layers, GLOSS, i), ONE))


@kernel
def _render_tiles(first: int, end: int, scene: Any, chosen: Pixels, offsets: Floats, layers: Floats) -> None:
    """Trace the chosen pixels in some rows of tiles, with a ray for each offset within the pixel."""
    camera, shapes, textures, lamps, sky = scene
    height, width = chosen.shape
    packets, places = np.zeros(1, _PACKET), np.empty((TILE * TILE, 2), np.uint32)
    eye, corner, right, down = vector(camera[0]), vector(camera[1]), vector(camera[2]), vector(camera[3])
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
                    _put(
                        packet.ray,
                        0,
                        k * pixels + i,
                        unit(along(ray, down, f32(places[i, 0]) + offsets[k, 1])),
                    )
            _trace(packet, pixels * len(offsets), eye, shapes, textures, lamps, vector(sky))
            for layer in range(layers.shape[2]):
                for i in range(pixels):
                    total = ZERO
                    for k in range(len(offsets)):
                        total += packet.layers[np.uint32(layer * RAYS + k * pixels + i)]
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
