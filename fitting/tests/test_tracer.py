"""The tracer, against plain formulas and against Mitsuba's own path tracer."""

from types import SimpleNamespace

import mitsuba as mi
import numpy as np
import pytest

from fitting.rendering.denoising import developed
from fitting.rendering.passes import SHAPE, SKY, SUN
from fitting.rendering.solids import box
from fitting.rendering.stage import Emitter, Material, Stage
from fitting.rendering.textures import SIDE
from fitting.rendering.tracer import Tracer

BOXES = [((12, 0.1, 12), (0, -0.1, 0), (0.4, 0.4, 0.4)), ((1, 1, 1), (0, 0, 0), (0.6, 0.2, 0.1))]
TO_SUN, EYE = np.array([0.6, 0.8, 0]), (0, 4, 2)


@pytest.fixture(scope="module")
def pixels():
    textures = SimpleNamespace(pixels=np.full((1, SIDE, SIDE, 3), 255, np.uint8))
    stage = Stage(np.random.default_rng(0), textures, is_open=True)
    for size, foot, color in BOXES:
        stage.add(box(size, foot), Material(color))
    stage.lights[SUN].append(Emitter(1000 * TO_SUN, np.pi * 1000**2))
    ahead = -np.array(EYE) / np.linalg.norm(EYE)
    stage.eye, stage.axes = EYE, np.array([(0.5, 0, 0), 0.375 * np.cross((1, 0, 0), ahead), ahead])
    return developed(Tracer(textures, threads=1).trace(stage), is_hazy=False)


def by_mitsuba(emitter):
    place = mi.ScalarTransform4f
    film = {"type": "hdrfilm", "height": SHAPE[0] // 8, "width": SHAPE[1] // 8, "filter": {"type": "box"}}
    camera = {"type": "perspective", "fov": float(np.degrees(2 * np.arctan(0.5))), "film": film}
    scene = {"type": "scene", "integrator": {"type": "path"}, "light": emitter}
    scene["camera"] = camera | {"to_world": place().look_at(EYE, (0, 0, 0), (0, 1, 0))}
    for number, (size, foot, color) in enumerate(BOXES):
        scene[f"box{number}"] = {
            "type": "cube",
            "to_world": place()
            .translate(np.add(foot, (0, size[1] / 2, 0)).tolist())
            .scale([each / 2 for each in size]),
            "bsdf": {"type": "diffuse", "reflectance": {"type": "rgb", "value": color}},
        }
    return np.array(mi.render(mi.load_dict(scene), spp=1024))


@pytest.mark.parametrize(
    ("light", "emitter"),
    [
        (SUN, {"type": "directional", "direction": (-TO_SUN).tolist(), "irradiance": np.pi}),
        (SKY, {"type": "constant"}),
    ],
)
def test_a_pass_is_what_mitsuba_renders_under_that_light_alone(pixels, light, emitter):
    ours = np.float32(pixels["passes"][:, :, light]).reshape(SHAPE[0] // 8, 8, -1, 8, 3).mean((1, 3))
    errors = np.abs(ours - by_mitsuba(emitter))
    assert errors.mean() < 0.006 and errors.max() < 0.06


def test_a_shadow_withholds_just_what_the_ground_beside_it_gets(pixels):
    is_ground = (np.abs(pixels["albedo"] - 0.4) < 1e-3).all(-1)
    direct, withheld = (np.float32(pixels[name][..., SUN][is_ground]) for name in ("direct", "withheld"))
    assert direct + withheld == pytest.approx(TO_SUN[1], abs=0.01)
    assert (direct == 0).mean() > 0.02
