"""The steps of tracing one packet of rays. Each is a plain loop over the rays, which vectorises."""

import math
from typing import Any

import numpy as np

from realtime.apps.demo.shapes import (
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
    normal_at,
    offset_from,
    times,
    transformed,
    unit,
    vector,
)
from realtime.compiled.arithmetic import clamp, f32, i32, larger, power
from realtime.compiled.jit import inline, kernel
from realtime.compiled.rows import unsigned
from realtime.support.arrays import Floats

TILE = 16
RAYS = 4 * TILE * TILE + 16  # the extra keeps a packet's planes from sharing cache sets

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
LAMP = np.dtype([("position", "f4", 3), ("power", "f4", 3), ("softness", "f4")])  # radians; 0 casts no shadow
PACKET = np.dtype(
    [(name, "f4", 3 * RAYS) for name in ("ray", "point", "normal")]
    + [(name, "f4", RAYS) for name in ("depth", "u", "v", "gloss", "visible", "facing", "matte", "shine")]
    + [("shape", "i4", RAYS), ("layers", "f4", LAYERS * RAYS)]
)


@inline
def get(planes: Floats, first: int, i: int) -> Vector:
    return planes[first * RAYS + i], planes[(first + 1) * RAYS + i], planes[(first + 2) * RAYS + i]


@inline
def put(planes: Floats, first: int, i: int, value: Vector) -> None:
    planes[first * RAYS + i], planes[(first + 1) * RAYS + i], planes[(first + 2) * RAYS + i] = value


@inline
def _rows(matrix: Floats) -> tuple[Vector, Vector, Vector]:
    return (
        (matrix[0, 0], matrix[0, 1], matrix[0, 2]),
        (matrix[1, 0], matrix[1, 1], matrix[1, 2]),
        (matrix[2, 0], matrix[2, 1], matrix[2, 2]),
    )


@kernel
def bounds(planes: Floats, count: int) -> tuple[Vector, float]:
    """A sphere around a packet's vectors."""
    total = ZERO, ZERO, ZERO
    for i in range(count):
        total = along(total, get(planes, 0, i), ONE / f32(count))
    widest = ZERO
    for i in range(count):
        offset = minus(get(planes, 0, i), total)
        widest = larger(widest, dot(offset, offset))
    return total, math.sqrt(widest)


@inline
def _in_beam(shape: Any, start: Vector, direction: Vector, width: float, spread: float) -> bool:
    offset = minus(vector(shape.centre), start)
    ahead = larger(dot(offset, direction), ZERO)
    return length(along(offset, direction, -ahead)) < shape.radius + width + spread * (ahead + shape.radius)


@kernel
def find_hits(packet: Any, count: int, eye: Vector, shapes: Any) -> None:
    heading, spread = bounds(packet.ray, count)
    for i in range(count):
        packet.depth[i], packet.shape[i] = FAR, 0
    for index, shape in enumerate(shapes):
        if _in_beam(shape, eye, unit(heading), ZERO, f32(1.5) * spread):
            kind, to_own = shape.kind, _rows(shape.to_own)
            start = transformed(to_own, minus(eye, vector(shape.centre)))
            for i in range(count):
                depth = hit_distance(kind, start, transformed(to_own, get(packet.ray, 0, i)))
                nearer = depth < packet.depth[i]
                packet.shape[i] = index if nearer else packet.shape[i]
                packet.depth[i] = depth if nearer else packet.depth[i]


@kernel
def find_surfaces(packet: Any, count: int, eye: Vector, shapes: Any) -> None:
    """Find each hit's position, its place on its shape and its normal."""
    present = 0  # a bit for each shape
    for i in range(count):
        present |= 1 << packet.shape[i]
    for index, shape in enumerate(shapes):
        if present >> index & 1:
            kind, to_own, size = shape.kind, _rows(shape.to_own), vector(shape.size)
            centre = vector(shape.centre)
            for i in range(count):
                point = along(eye, get(packet.ray, 0, i), packet.depth[i])
                own = transformed(to_own, minus(point, centre))
                normal = normal_at(kind, size, to_own, own)
                if packet.shape[i] == index:
                    put(packet.point, 0, i, along(point, normal, f32(1e-3)))
                    put(packet.normal, 0, i, normal)
                    packet.u[i], packet.v[i] = clamp((ONE + own[0]) / f32(2)), clamp((ONE - own[1]) / f32(2))


@kernel
def paint(packet: Any, count: int, shapes: Any, textures: Floats) -> None:
    """Look up each hit's reflectance. Textures are projected along a shape's own z."""
    side, texels = textures.shape[1], textures.reshape(-1)
    for i in range(count):
        shape = shapes[unsigned(packet.shape[i])]
        u, v = packet.u[i] * f32(side - 1.01), packet.v[i] * f32(side - 1.01)
        across, down = u - f32(i32(u)), v - f32(i32(v))
        first = 3 * ((shape.texture * side + i32(v)) * side + i32(u))
        packet.gloss[i] = shape.gloss
        for c in range(3):
            upper, lower = texels[unsigned(first + c)], texels[unsigned(first + c + 3 * side)]
            upper += across * (texels[unsigned(first + c + 3)] - upper)
            lower += across * (texels[unsigned(first + c + 3 * side + 3)] - lower)
            packet.layers[(REFLECTANCE + c) * RAYS + i] = shape.color[c] * (upper + down * (lower - upper))


@kernel
def add_sky(packet: Any, count: int, shapes: Any, sky: Vector, middle: Vector, width: float) -> None:
    """Light from all around, dimmed near other shapes, and its sheen at grazing angles."""
    for i in range(count):
        packet.visible[i] = f32(0.85) + f32(0.15) * packet.normal[RAYS + i]
    for index, shape in enumerate(shapes):
        kind, to_own, size, centre = shape.kind, _rows(shape.to_own), vector(shape.size), vector(shape.centre)
        reach = shape.crowding
        if length(minus(centre, middle)) < shape.radius + width + f32(1.2) * reach:
            for i in range(count):
                lifted = along(get(packet.point, 0, i), get(packet.normal, 0, i), f32(0.2) * reach)
                gap = length(offset_from(kind, size, transformed(to_own, minus(lifted, centre)), ZERO))
                near = clamp(ONE - gap / reach) if packet.shape[i] != index else ZERO
                packet.visible[i] *= ONE - f32(0.6) * near * near * near
    for i in range(count):
        grazing = ONE + dot(get(packet.ray, 0, i), get(packet.normal, 0, i))
        light = along((ZERO, ZERO, ZERO), sky, packet.visible[i])
        sheen = packet.gloss[i] * (f32(0.03) + grazing * grazing * grazing * grazing)
        put(packet.layers, LIGHT, i, light)
        put(packet.layers, GLOSS, i, times(light, (sheen, sheen, sheen)))


@kernel
def cast_shadows(packet: Any, count: int, shapes: Any, lamp: Any, middle: Vector, width: float) -> None:
    position, softness = vector(lamp.position), lamp.softness
    toward = unit(minus(position, middle))
    for i in range(count):
        packet.visible[i] = ONE
    for index, shape in enumerate(shapes):
        if (
            softness > 0
            and shape.casts
            and _in_beam(shape, middle, toward, f32(1.2) * width + f32(0.01), softness)
        ):
            kind, to_own, size = shape.kind, _rows(shape.to_own), vector(shape.size)
            centre = vector(shape.centre)
            for i in range(count):
                point = get(packet.point, 0, i)
                start = transformed(to_own, minus(point, centre))
                gap, distance = clearance(
                    kind, size, start, transformed(to_own, unit(minus(position, point)))
                )
                share = clamp(f32(0.5) + f32(0.5) * gap / (softness * distance + f32(1e-4)))
                share = share * share * (f32(3) - f32(2) * share)
                packet.visible[i] *= share if packet.shape[i] != index else ONE


@kernel
def add_lamp(packet: Any, count: int, lamp: Any) -> None:
    position, color = vector(lamp.position), vector(lamp.power)
    for i in range(count):
        offset, normal = minus(position, get(packet.point, 0, i)), get(packet.normal, 0, i)
        toward, visible = unit(offset), packet.visible[i]
        facing = clamp(dot(toward, normal))
        matte = facing / dot(offset, offset)
        mirror = clamp(dot(unit(minus(toward, get(packet.ray, 0, i))), normal))
        shine = (
            matte * packet.gloss[i] * (f32(1.6) * power(mirror, f32(260)) + f32(0.1) * power(mirror, f32(24)))
        )
        put(packet.layers, LIGHT, i, along(get(packet.layers, LIGHT, i), color, matte * visible))
        put(packet.layers, GLOSS, i, along(get(packet.layers, GLOSS, i), color, shine * visible))
        packet.facing[i], packet.matte[i], packet.shine[i] = facing, matte, shine


@kernel
def note_shadows(packet: Any, count: int, lamp: Any, row: int) -> None:
    """Record what the lamp just added would have given, had nothing stood in its way."""
    for i in range(count):
        hidden = ONE - packet.visible[i] if packet.facing[i] > ZERO else ZERO
        packet.layers[(SUN_SHADOW if row == SUN else FLASH_SHADOW) * RAYS + i] = hidden
        if row == SUN:
            packet.layers[SUN_FACING * RAYS + i] = packet.facing[i]
            for c in range(3):
                reflected = packet.layers[(REFLECTANCE + c) * RAYS + i] * packet.matte[i] + packet.shine[i]
                packet.layers[(HIDDEN_SUN + c) * RAYS + i] = hidden * reflected * lamp.power[c]
