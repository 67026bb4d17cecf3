"""Path tracing with Mitsuba. Each path samples every light, so all passes cost little more than one."""

from dataclasses import dataclass

import drjit as dr
import mitsuba as mi
import numpy as np

from fitting.rendering.passes import LIGHTS, SHAPE, SKY
from fitting.rendering.stage import Emitter, Stage
from fitting.rendering.textures import SIDE, Textures

mi.set_variant("llvm_ad_rgb")

DIRECT_SAMPLES, BOUNCED_SAMPLES, BOUNCES = 6, 1, 3  # samples are for each pixel
_LATER_BOUNCES = 1.6  # the last bounce stands for them too
_EMITTERS = 4  # in a light's table; fewer are repeated
_NUDGE = 5e-4  # metres off a surface, so that a ray does not meet it again


def _rows(table: mi.Float, width: int, index: mi.UInt32, *sizes: int) -> list:
    """Fields of `sizes` floats, from rows of a table."""
    values = iter([dr.gather(mi.Float, table, index * width + column) for column in range(sum(sizes))])
    kinds = {1: mi.Float, 2: mi.Vector2f, 3: mi.Vector3f}
    return [kinds[size](*(next(values) for _ in range(size))) for size in sizes]


def _table(values: list | np.ndarray) -> mi.Float:
    return mi.Float(np.ravel(values).astype(np.float32))


def _emitter_rows(emitters: list[Emitter]) -> list[np.ndarray]:
    chosen = (emitters[:_EMITTERS] or [Emitter((0, 0, 0), 0.0)]) * _EMITTERS
    rows = []
    for each in chosen[:_EMITTERS]:
        power = each.power * _EMITTERS / chosen[:_EMITTERS].count(each)
        rows.append(np.r_[each.centre, each.across, each.along, each.aim, power, each.radius, each.focus])
    return rows


@dataclass
class _Hit:
    found: mi.Bool
    place: mi.Vector3f
    normal: mi.Vector3f
    albedo: mi.Vector3f
    gloss: mi.Float
    roughness: mi.Float
    glows_in: mi.Float
    glow: mi.Float
    kind: mi.Float


class Tracer:
    """A scene's numbers all reach the kernels through tables, so that they are compiled only once."""

    def __init__(self, textures: Textures, threads: int) -> None:
        dr.set_thread_count(threads)
        packed = np.pad(textures.pixels, [(0, 0)] * 3 + [(0, 1)]).view(np.uint32)
        self._texels = mi.UInt32(packed.ravel())

    def _load(self, stage: Stage) -> None:
        corners = np.concatenate([solid.corners for solid, _, _ in stage.parts])
        mesh = mi.Mesh("stage", 3 * len(corners), len(corners))
        parameters = mi.traverse(mesh)
        parameters["vertex_positions"] = _table(corners)
        parameters["faces"] = mi.UInt32(np.arange(3 * len(corners), dtype=np.uint32))
        parameters.update()
        self._scene = mi.load_dict({"type": "scene", "stage": mesh})
        self._corners = _table(
            np.concatenate([np.dstack([s.normals, s.places / m.repeat]) for s, m, _ in stage.parts])
        )
        counts = [len(solid.corners) for solid, _, _ in stage.parts]
        self._part = mi.UInt32(np.repeat(np.arange(len(counts), dtype=np.uint32), counts))
        self._materials = _table(
            [
                np.r_[m.color, m.texture, m.gloss, m.roughness, m.glows_in, m.glow, kind]
                for _, m, kind in stage.parts
            ]
        )
        self._emitters = _table([_emitter_rows(each) for each in stage.lights])
        settings = _table(np.r_[stage.eye, stage.axes.ravel(), stage.is_open, stage.view, stage.view_level])
        self._eye, *self._axes, self._open, self._view, self._view_level = _rows(
            settings, 15, dr.opaque(mi.UInt32, 0), 3, 3, 3, 3, 1, 1, 1
        )

    def _texture(self, number: mi.Float, place: mi.Vector2f) -> mi.Vector3f:
        cell = dr.minimum(mi.Vector2u((place - dr.floor(place)) * SIDE), SIDE - 1)
        texel = dr.gather(mi.UInt32, self._texels, (mi.UInt32(number) * SIDE + cell.y) * SIDE + cell.x)
        return dr.square(mi.Vector3f(*(mi.Float((texel >> shift) & 255) for shift in (0, 8, 16))) / 255)

    def _meet(self, origin: mi.Vector3f, direction: mi.Vector3f, active: mi.Bool) -> _Hit:
        met = self._scene.ray_intersect_preliminary(mi.Ray3f(origin, direction), active=active)
        found = met.is_valid() & active
        triangle, (u, v) = dr.select(found, met.prim_index, 0), dr.select(found, met.prim_uv, 0)
        corners = [_rows(self._corners, 5, 3 * triangle + corner, 3, 2) for corner in range(3)]
        normal, place = (a * (1 - u - v) + b * u + c * v for a, b, c in zip(*corners, strict=True))
        normal = dr.normalize(normal + 1e-9)
        normal = dr.mulsign(normal, -dr.dot(normal, direction))
        part = dr.gather(mi.UInt32, self._part, triangle)
        color, texture, *rest = _rows(self._materials, 9, part, 3, 1, 1, 1, 1, 1, 1)
        albedo = dr.minimum(color * self._texture(texture, place), 0.9) * mi.Float(found)
        point = origin + direction * (dr.select(found, met.t, 0) - _NUDGE) + normal * _NUDGE
        return _Hit(found, point, normal, albedo, *(each * mi.Float(found) for each in rest))

    def _sample(self, hit: _Hit, light: int, pick: mi.UInt32, draw: mi.Point2f) -> tuple:
        """The way to a light, what a white surface would show of it, and whether that gets through."""
        row = light * _EMITTERS + pick % _EMITTERS
        centre, across, along, aim, power, radius, focus = _rows(self._emitters, 15, row, 3, 3, 3, 3, 1, 1, 1)
        near_side = mi.Frame3f(dr.normalize(hit.place - centre)).to_world(
            mi.warp.square_to_cosine_hemisphere(draw)
        )
        path = centre + across * (draw.x - 0.5) + along * (draw.y - 0.5) + radius * near_side - hit.place
        distance = dr.norm(path)
        way = path / distance
        beam = dr.power(dr.clip(-dr.dot(way, aim), 1e-6, 1), focus)
        shown = power * beam * dr.maximum(dr.dot(way, hit.normal), 0) / (dr.pi * (dr.square(distance) + 0.02))
        is_wanted = hit.found & (shown > 1e-6)
        if light == SKY:  # an open sky shines from every side, so it is sampled as the surface scatters
            is_open = self._open > 0
            way = dr.select(
                is_open, mi.Frame3f(hit.normal).to_world(mi.warp.square_to_cosine_hemisphere(draw)), way
            )
            distance, shown = (
                dr.select(is_open, 1000, distance),
                dr.select(is_open, mi.Float(way.y > 0), shown),
            )
            is_wanted = hit.found & (shown > 1e-6)
        ray = mi.Ray3f(mi.Ray3f(hit.place, way), distance * 0.999)
        return way, dr.select(is_wanted, shown, 0), mi.Float(~self._scene.ray_test(ray, False, is_wanted))

    def _first_hits(self, samples: int, seed: int) -> tuple:
        index = dr.arange(mi.UInt32, SHAPE[0] * SHAPE[1] * samples)
        pixel, sample = index // samples, index % samples
        random = mi.PCG32(initstate=mi.UInt64(mi.sample_tea_32(index, dr.opaque(mi.UInt32, seed))[0]))

        def spread(salt: int) -> mi.Point2f:
            """A pixel's samples lie evenly, on a lattice that is shifted at random."""
            shift = [mi.sample_tea_float32(pixel, mi.UInt32(2 * salt + axis)) for axis in (0, 1)]
            stride = (sample * (1 + 4 * (salt % 2)) + salt) % samples
            point = mi.Point2f(mi.Float(stride) / samples + shift[0], mi.Float(sample) * 0.618034 + shift[1])
            return point - dr.floor(point)

        within = spread(LIGHTS) if samples > 1 else mi.Point2f(0.5)
        x = 2 * (mi.Float(pixel % SHAPE[1]) + within.x) / SHAPE[1] - 1
        y = 1 - 2 * (mi.Float(pixel // SHAPE[1]) + within.y) / SHAPE[0]
        direction = dr.normalize(self._axes[0] * x + self._axes[1] * y + self._axes[2])
        pick = sample + (mi.sample_tea_32(pixel, mi.UInt32(99))[0] >> 8)  # of a light's emitters
        return self._meet(self._eye, direction, mi.Bool(True)), direction, pick, spread, random

    def _highlight(self, hit: _Hit, direction: mi.Vector3f, way: mi.Vector3f) -> mi.Float:
        """GGX's reflectance, against that of a matt white."""
        frame, halfway = mi.Frame3f(hit.normal), dr.normalize(way - direction)
        facets = mi.MicrofacetDistribution(mi.MicrofacetType.GGX, dr.maximum(hit.roughness, 0.05))
        seen, lit, middle = (frame.to_local(each) for each in (-direction, way, halfway))
        fresnel = hit.gloss + 0.5 * mi.Float(hit.gloss > 0) * dr.power(
            1 - dr.clip(dr.dot(way, halfway), 0, 1), 5
        )
        lobe = facets.eval(middle) * facets.G(seen, lit, middle) / (4 * dr.maximum(seen.z * lit.z, 0.02))
        return dr.minimum(dr.pi * fresnel * lobe, 12)

    def _direct(self, seed: int) -> dict[str, list]:
        hit, direction, pick, spread, _ = self._first_hits(DIRECT_SAMPLES, seed)
        planes = {"direct": [], "withheld": [], "shine": [], "glow": []}
        for light in range(LIGHTS):
            way, shown, clear = self._sample(hit, light, pick, spread(light))
            planes["direct"].append(shown * clear)
            planes["withheld"].append(shown * (1 - clear))
            planes["shine"].append(shown * clear * self._highlight(hit, direction, way))
        outside = mi.Vector2f(dr.atan2(direction.x, direction.z) * 0.8, dr.clip(0.5 - direction.y, 0, 0.99))
        view = self._view_level * (0.15 + self._texture(self._view, outside)) * mi.Float(~hit.found)
        for light in range(LIGHTS + 1):
            planes["glow"] += [
                *(hit.albedo * hit.glow * mi.Float(hit.glows_in == light) + view * (light == SKY))
            ]
        return planes | {"albedo": [*hit.albedo]}

    def _bounced(self, seed: int) -> dict[str, list]:
        hit, _, _, _, random = self._first_hits(BOUNCED_SAMPLES, seed)
        first, carried, totals = hit, mi.Vector3f(1), [mi.Vector3f(0)] * LIGHTS

        def draw() -> mi.Point2f:
            return mi.Point2f(random.next_float32(), random.next_float32())

        for bounce in range(BOUNCES):
            way = mi.Frame3f(hit.normal).to_world(mi.warp.square_to_cosine_hemisphere(draw()))
            hit = self._meet(hit.place, way, hit.found)
            carried = carried * hit.albedo * (_LATER_BOUNCES if bounce == BOUNCES - 1 else 1)
            for light in range(LIGHTS):
                _, shown, clear = self._sample(hit, light, random.next_uint32() >> 8, draw())
                totals[light] = totals[light] + carried * dr.minimum(shown * clear, 2)
        guides = {"normal": [*first.normal], "place": [*first.place], "kind": [first.kind]}
        return guides | {"bounced": [channel for total in totals for channel in total]}

    def trace(self, stage: Stage) -> dict[str, np.ndarray]:
        """Planes of SHAPE x channels, still noisy. `direct` and `bounced` are for a white surface."""
        self._load(stage)
        seed, result = int(stage.random.integers(2**31)), {}
        for planes in (self._direct(seed), self._bounced(seed)):
            dr.eval(planes)
            for name, channels in planes.items():
                samples = np.array([each.numpy() for each in channels]).reshape(
                    len(channels), SHAPE[0] * SHAPE[1], -1
                )
                means = samples @ np.full(samples.shape[-1], 1 / samples.shape[-1], np.float32)
                result[name] = np.ascontiguousarray(np.nan_to_num(means.T, posinf=0)).reshape(*SHAPE, -1)
        return result
