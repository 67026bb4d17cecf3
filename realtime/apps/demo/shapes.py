"""Ray geometry for the demo scene: ellipsoids, boxes and cylinders, as branch-free float32 code."""

import math
from typing import Any, TypeAlias

from realtime.compiled.arithmetic import f32, larger, smaller
from realtime.compiled.jit import inline

Vector: TypeAlias = tuple[float, float, float]

ELLIPSOID, BOX, CYLINDER = range(3)  # each spans -1..1 in its own space; a cylinder's axis is y
FAR = f32(1e6)
BEVEL = f32(0.012)
ZERO, ONE = f32(0), f32(1)


@inline
def vector(values: Any) -> Vector:
    return values[0], values[1], values[2]


@inline
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@inline
def along(start: Vector, direction: Vector, distance: float) -> Vector:
    return (
        start[0] + direction[0] * distance,
        start[1] + direction[1] * distance,
        start[2] + direction[2] * distance,
    )


@inline
def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inline
def times(a: Vector, b: Vector) -> Vector:
    return a[0] * b[0], a[1] * b[1], a[2] * b[2]


@inline
def length(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@inline
def unit(a: Vector) -> Vector:
    return along((ZERO, ZERO, ZERO), a, ONE / math.sqrt(dot(a, a) + f32(1e-20)))


@inline
def transformed(rows: Any, a: Vector) -> Vector:
    return dot(rows[0], a), dot(rows[1], a), dot(rows[2], a)


@inline
def _slab(start: float, direction: float) -> tuple[float, float]:
    """Where a ray enters and leaves -1..1 on one axis."""
    step = ONE / (direction if abs(direction) > f32(1e-9) else f32(1e-9))
    return -start * step - abs(step), -start * step + abs(step)


@inline
def _box_span(start: Vector, direction: Vector) -> tuple[float, float]:
    x, y, z = _slab(start[0], direction[0]), _slab(start[1], direction[1]), _slab(start[2], direction[2])
    return larger(x[0], larger(y[0], z[0])), smaller(x[1], smaller(y[1], z[1]))


@inline
def _round_part(kind: int, a: Vector) -> Vector:
    return a[0], a[1] if kind == ELLIPSOID else ZERO, a[2]


@inline
def hit_distance(kind: int, start: Vector, direction: Vector) -> float:
    """How far a ray, given in the shape's own space, travels to reach it; FAR if it misses."""
    if kind == BOX:
        enters, leaves = _box_span(start, direction)
    else:
        origin, heading = _round_part(kind, start), _round_part(kind, direction)
        middle = -dot(origin, heading) / dot(heading, heading)
        nearest = along(origin, heading, middle)
        depth = (ONE - dot(nearest, nearest)) / dot(heading, heading)
        half_chord = math.copysign(math.sqrt(abs(depth)), depth)
        low, high = _slab(start[1], direction[1])
        enters, leaves = larger(middle - half_chord, low), smaller(middle + half_chord, high)
    return enters if (enters < leaves) & (enters > ZERO) else FAR


@inline
def clearance(kind: int, size: Vector, start: Vector, direction: Vector) -> tuple[float, float]:
    """Roughly how widely a ray misses a shape (negative if it hits), and how far along it does so.

    Their ratio is an angle, which gives a penumbra from a single ray.
    """
    if kind == BOX:
        enters, leaves = _box_span(start, direction)
        enters = larger(enters, ZERO)
        return (enters - leaves) * f32(0.5), enters
    origin, heading = _round_part(kind, start), _round_part(kind, direction)
    low, high = _slab(start[1], direction[1]) if kind == CYLINDER else (ZERO, FAR)
    closest = larger(smaller(larger(-dot(origin, heading) / dot(heading, heading), low), high), ZERO)
    nearest = along(origin, heading, closest)
    gap = (length(nearest) - ONE) * length(times(unit(nearest), size))
    return gap if high > ZERO else FAR, closest


@inline
def _beyond(value: float, limit: float) -> float:
    return value - smaller(larger(value, -limit), limit)


@inline
def offset_from(kind: int, size: Vector, point: Vector, inset: float) -> Vector:
    """The way out to a point from the shape shrunk by `inset`."""
    x, y, z = times(point, size)
    if kind == BOX:
        return _beyond(x, size[0] - inset), _beyond(y, size[1] - inset), _beyond(z, size[2] - inset)
    outside = larger(ONE - (ONE - inset / size[0]) / (length(_round_part(kind, point)) + f32(1e-9)), ZERO)
    return x * outside, y * outside if kind == ELLIPSOID else _beyond(y, size[1] - inset), z * outside


@inline
def normal_at(kind: int, size: Vector, to_own: Any, point: Vector) -> Vector:
    """The world's normal at a point in the shape's own space. Edges are shaded as if rounded."""
    x, y, z = point if kind == ELLIPSOID else times(offset_from(kind, size, point, BEVEL), size)
    return unit(along(along(times(to_own[0], (x, x, x)), to_own[1], y), to_own[2], z))
