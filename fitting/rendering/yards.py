"""Yards and streets, under the sun, the sky and street lamps."""

import numpy as np

from fitting.rendering import materials, props
from fitting.rendering.passes import CEILING, Kind
from fitting.rendering.solids import box, cushion, panel, rod, unit
from fitting.rendering.stage import Emitter, Material, Stage


def _building(stage: Stage) -> None:
    width, height = stage.random.uniform((4, 2), (14, 9))
    stage.add(box((width, height, 4), (0, 0, -2)), materials.masonry(stage), Kind.SURFACE)
    stage.add(box((width + 0.5, 0.2, stage.random.uniform(4.1, 6)), (0, height, -2)), materials.board(stage))
    glass, frame = (
        Material(materials.grey(stage, 0.01, 0.06), gloss=0.08, roughness=0.05),
        materials.board(stage),
    )
    for level in np.arange(0.9, height - 1.5, 2.8):
        for across in np.arange(1 - width / 2, width / 2 - 0.7, stage.random.uniform(1.5, 3)):
            stage.add(box((1.1, 1.4, 0.1), (across, level, 0)), frame)
            stage.add(box((0.95, 1.25, 0.12), (across, level + 0.07, 0)), glass)


def _awning(stage: Stage, height: float) -> None:
    """A roof on posts, whole or of slats."""
    width, depth = stage.random.uniform(1, 5, 2)
    step, material = stage.between(0.2, 0.8) if stage.chance(0.35) else width, materials.board(stage)
    for across in np.arange((step - width) / 2, width / 2, step):
        stage.add(box((step if step == width else step / 2, 0.05, depth), (across, height, 0)), material)
    for side in (-0.5, 0.5):
        stage.add(box((0.1, height, 0.1), (side * width, 0, 0)), material)


def _passer_by(stage: Stage, height: float) -> None:
    props.cutout(stage, "thing", min(height, 2.2), 0.2)


def _tree(stage: Stage, height: float) -> None:
    props.plant(
        stage,
        height,
        height * stage.random.uniform(0.3, 0.55),
        stage.between(0.06, 0.25),
        int(stage.between(500, 5000)),
    )


def _mark_ground(stage: Stage, reach: float) -> None:
    """Other paving, paint, mats and print: edges that are no shadow's."""
    for layer in range(1, stage.random.integers(1, 7)):
        place = stage.random.normal(0, 0.5 * reach, 3) * (1, 0, 1) + (0, 0.002 * layer, 0)
        with stage.at(place, stage.random.uniform(0, 6.3)):
            draw, size = stage.random.random(), reach * stage.between(0.1, 0.5)
            if draw < 0.5:
                shape = (
                    stage.between(0.8, 6),
                    stage.random.choice([0.001, 0.001, 0.1]),
                    stage.between(2, 40),
                )
                stage.add(box(shape), materials.ground(stage), Kind.SURFACE)
            elif draw < 0.7:
                stage.add(
                    box((stage.between(0.08, 0.4), 0.001, 30)), Material(materials.dye(stage)), Kind.PRINT
                )
            elif draw < 0.8:
                stage.add(rod(size / 2, 0.001), materials.cloth(stage), Kind.PRINT)
            else:
                with stage.at((0, 0, 0), -np.pi / 2, props.SIDEWAYS):
                    stage.add(panel(size, size), materials.printed(stage, "print"), Kind.PRINT)


def _stand_something(stage: Stage, reach: float) -> None:
    draw, size = stage.random.random(), min(reach / 4, 1) * stage.between(0.5, 1.3)
    if draw < 0.3:
        props.cutout(stage, "thing", 1.6 * size**0.5, 0.12)
    elif draw < 0.45:
        props.black_object(stage, size)
    elif draw < 0.6 and reach > 4:
        props.car(stage)
    elif draw < 0.75:
        props.trinket(stage, size)
    else:
        stage.random.choice([props.signpost, props.signpost, props.table, props.potted_plant, props.chair])(
            stage
        )


def yard(stage: Stage) -> None:
    random, reach = stage.random, stage.between(1.5, 10)  # about the width of what is seen
    stage.is_open, stage.view_level = True, stage.between(0.8, 2.5)
    stage.add(box((400, 0.1, 400), (0, -0.1, 0)), materials.ground(stage), Kind.SURFACE)
    bearing, rise = random.uniform(0, 2 * np.pi), random.uniform(0.3, 1.2)
    sun = np.array([np.sin(bearing) * np.cos(rise), np.sin(rise), np.cos(bearing) * np.cos(rise)])
    stage.add_sun(sun)
    pitch = random.uniform(0.08, 0.45) if stage.chance(0.55) else random.uniform(0.45, 1.3)
    target = np.array([0, 0.6 * (pitch < 0.45), 0])
    eye = target + 1.1 * reach * np.array([0, np.sin(pitch), np.cos(pitch)])
    stage.look(eye, target, random.uniform(40, 75))
    _mark_ground(stage, reach)

    def place(centre: np.ndarray, spread: float, clearance: float) -> np.ndarray:
        """On the ground, and not in the camera's face."""
        spot = (centre + random.normal(0, spread, 3)) * (1, 0, 1)
        away = spot - eye * (1, 0, 1)
        return spot + unit(away) * max(clearance - np.linalg.norm(away), 0)

    for _ in range(random.integers(1, 8)):
        with stage.at(
            place(np.array([0, 0, -0.2 * reach]), 0.45 * reach, 0.6 * reach), random.normal(0, 0.6)
        ):
            _stand_something(stage, reach)
    for _ in range(random.integers(1, 3)):  # toward the sun, so that their shadows fall into view
        cast, height = random.choice([_tree, _tree, props.fence, _awning, _passer_by]), stage.between(1.8, 5)
        away = sun / sun[1] * (height if cast in (_tree, _awning) else 0.8)
        with stage.at(place(away, 0.25 * reach, 0.5 * reach), bearing + random.normal(0, 0.5)):
            cast(stage, height)
    for _ in range(random.integers(1, 5)):
        with (
            stage.at((0, 0, 0), random.normal(0, 1)),
            stage.at((random.normal(0, 3), 0, -reach * random.uniform(0.4, 2.5))),
        ):
            _building(stage)
    for _ in range(random.integers(6)):
        with stage.at((random.normal(0, 10), 0, -random.uniform(6, 30))):
            _tree(stage, stage.between(1.5, 7))
    for _ in range(random.integers(1, 4)):
        top = place(np.array([0, 0, -0.5 * reach]), reach, 2) + np.array([0, random.uniform(2.5, 5), 0])
        stage.add(
            cushion([0.3] * 3, top - (0, 0.15, 0), 2), Material(np.full(3, 0.1), glows_in=CEILING, glow=150)
        )
        stage.lights[CEILING].append(Emitter(top, radius=0.17))
