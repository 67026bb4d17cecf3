"""Furnished rooms, under windows, the sun, ceiling lights and lamps."""

import numpy as np

from fitting.rendering import materials, props
from fitting.rendering.passes import CEILING, LAMP, SKY, SUN, Kind
from fitting.rendering.solids import box, cushion
from fitting.rendering.stage import Emitter, Material, Stage

_FURNITURE = (
    props.sofa,
    props.sofa,
    props.bed,
    props.table,
    props.cabinet,
    props.cabinet,
    props.shelves,
    props.potted_plant,
)


def _window_wall(stage: Stage, length: float, height: float, paint: Material) -> tuple[float, float]:
    """Gives the span that the window takes."""
    uniform = stage.random.uniform
    width, sill, top = uniform(0.25, 0.7) * length, uniform(0.1, 1.1), height - uniform(0.15, 0.5)
    middle = uniform(-0.4, 0.4) * (length - width)
    left, right = middle - width / 2, middle + width / 2
    for start, end, low, high in (
        (-length / 2 - 0.2, left, 0, height),
        (right, length / 2 + 0.2, 0, height),
        (left, right, 0, sill),
        (left, right, top, height),
    ):
        stage.add(box((end - start, high - low, 0.2), ((start + end) / 2, low, -0.1)), paint, Kind.SURFACE)
    frame = materials.board(stage)
    for across in np.linspace(left, right, stage.random.integers(2, 6)):
        stage.add(box((0.05, top - sill, 0.05), (across, sill, -0.1)), frame)
    for level in np.linspace(sill, top, 20 if stage.chance(0.15) else stage.random.integers(2, 4)):
        stage.add(box((width, 0.04, 0.05), (middle, level - 0.02, -0.1)), frame)
    if stage.chance(0.55):
        cloth = materials.cloth(stage)
        for across in (left, right):
            with stage.at((across, 0.05, 0.1)):
                props.curtain(stage, uniform(0.3, 0.8), top + 0.05, cloth)
    stage.lights[SKY].append(
        Emitter(
            stage.point((middle, (sill + top) / 2, -0.01)),
            width * (top - sill),
            across=stage.direction((width, 0, 0)),
            along=(0, top - sill, 0),
            aim=stage.direction((0, -0.3, 0.95)),
            focus=1,
        )
    )
    if not stage.lights[SUN]:
        stage.add_sun((uniform(-1.2, 1.2), uniform(0.2, 1.1), -1))
    return left, right


def _furnish_wall(stage: Stage, length: float, window: tuple[float, float]) -> None:
    uniform = stage.random.uniform
    for across in np.arange(-length / 2 + uniform(0.5, 1), length / 2 - 0.4, uniform(1.3, 2)):
        is_bare = not window[0] - 0.4 < across < window[1] + 0.4
        if is_bare and stage.chance(0.12):
            stage.add(box((0.85, 2.05, 0.08), (across, 0, 0)), materials.board(stage), Kind.SURFACE)
            continue
        if stage.chance(0.8):
            with stage.at((across, 0, 0.36)):
                stage.random.choice(_FURNITURE)(stage)
        if is_bare and stage.chance(0.55):
            with stage.at((across + uniform(-0.3, 0.3), uniform(1.1, 1.6), 0.01)):
                props.poster(stage, stage.between(0.3, 0.9))


def _light_ceiling(stage: Stage, width: float, height: float, depth: float) -> None:
    """Panels, spots or hanging globes."""
    style, count = stage.random.integers(3), stage.random.integers(1, 5)
    for across, back in stage.random.uniform(-0.38, 0.38, (count, 2)) * (width, depth):
        if style == 2:
            radius, drop = stage.random.uniform(0.07, 0.18), stage.random.uniform(0.25, 0.8)
            solid, area = cushion([2 * radius] * 3, (across, height - drop - radius, back), 2), 3 * radius**2
            emitter = Emitter((across, height - drop, back), radius=1.1 * radius)
        else:
            side = 0.1 if style else 0.6
            solid, area = box((side, 0.01, side), (across, height - 0.01, back)), side**2
            focus = stage.between(1, 6) if style else 1
            emitter = Emitter(
                (across, height - 0.03, back), across=(side, 0, 0), along=(0, 0, side), focus=focus
            )
        stage.add(solid, Material(np.full(3, 0.1), glows_in=CEILING, glow=10 / area))
        stage.lights[CEILING].append(emitter)


def _build(stage: Stage) -> np.ndarray:
    """Gives its width, height and depth."""
    random = stage.random
    width, height, depth = size = random.uniform((3, 2.4, 3.2), (6.5, 3.2, 7))
    stage.view, stage.view_level = stage.texture("view"), stage.between(1, 5)
    stage.add(box((width + 1, 0.1, depth + 1), (0, -0.1, 0)), materials.floor(stage), Kind.SURFACE)
    ceiling = Material(materials.grey(stage, 0.7, 0.85)) if stage.chance(0.88) else materials.wall(stage)
    stage.add(box((width + 0.4, 0.1, depth + 0.4), (0, height, 0)), ceiling, Kind.SURFACE)
    usual, skirting, windows = (
        materials.wall(stage),
        materials.board(stage),
        random.integers(4, size=random.integers(1, 3)),
    )
    for side in range(4):
        length, away = (depth, width) if side % 2 else (width, depth)
        paint, window = usual if stage.chance(0.82) else materials.wall(stage), (np.inf, np.inf)
        with stage.at((0, 0, 0), side * np.pi / 2), stage.at((0, 0, -away / 2)):
            if side in windows:
                window = _window_wall(stage, length, height, paint)
            else:
                stage.add(box((length + 0.4, height, 0.2), (0, 0, -0.1)), paint, Kind.SURFACE)
            stage.add(box((length, 0.09, 0.03)), skirting)
            if side != 2:  # which is behind the camera
                _furnish_wall(stage, length, window)
    if stage.chance(0.5):
        stage.add(box((0.5 * width, 0.01, 0.4 * depth)), materials.cloth(stage), Kind.SURFACE)
    _light_ceiling(stage, width, height, depth)
    for _ in range(random.integers(1, 3)):
        with stage.at((random.choice([-1, 1]) * (width / 2 - 0.3), 0, random.uniform(-0.44, 0.3) * depth)):
            props.standing_lamp(stage)
    return size


def room(stage: Stage) -> None:
    """From a corner or a doorway; or close above a table."""
    random, (width, _, depth) = stage.random, _build(stage)
    if stage.chance(0.25):
        stage.add(box((1.5, 0.04, 1), (0, 0.71, 0)), materials.board(stage), Kind.SURFACE)
        props.clutter(stage, 1.1, 0.75, 0.7, 16, 0.24)
        stage.look(random.uniform((-0.5, 1, 0.6), (0.5, 1.5, 1.2)), (0, 0.85, 0), random.uniform(40, 70))
        return
    with stage.at(random.uniform(-0.15, 0.1, 3) * (width, 0, depth), random.normal(0, 0.5)):
        if stage.chance(0.6):
            props.table(stage)
        elif stage.chance(0.5):
            props.cutout(stage, "thing", random.uniform(1.2, 1.8), 0.3)
    eye = random.uniform((-0.25 * width, 0.9, 0.25 * depth), (0.25 * width, 1.8, 0.45 * depth))
    stage.look(
        eye,
        random.uniform((-0.6 * width, 0.3, -depth / 2), (0.6 * width, 1.5, -depth / 4)),
        random.uniform(50, 90),
    )


def call(stage: Stage) -> None:
    """Someone at a webcam, whose screen may be the lamp."""
    random, (width, _, depth) = stage.random, _build(stage)
    with stage.at(random.uniform(-0.2, 0.2, 3) * (width, 0, depth), random.normal(0, 0.7)):
        with stage.at((random.normal(0, 0.1), 0.82, 0)):
            props.cutout(stage, "sitter", 0.54)
            stage.add(cushion((0.5, 0.75, 0.26), (0, -0.7, -0.04), 8), materials.cloth(stage), Kind.SITTER)
        distance = stage.between(0.55, 1.5)
        eye = np.array([random.normal(0, 0.08), random.uniform(0.95, 1.3), distance])
        stage.look(eye, (0, random.uniform(1.05, 1.2), 0), random.uniform(55, 78))
        if stage.chance(0.35):
            across, aim = stage.direction((0.4, 0, 0)), stage.direction((0, 0, -1))
            glow = Emitter(
                stage.point(eye - (0, 0.15, 0)), 0.3, across=across, along=(0, 0.25, 0), aim=aim, focus=1
            )
            stage.lights[LAMP].append(glow)
