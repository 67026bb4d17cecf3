"""Things that stand in rooms and yards. Each is built at the origin, facing z."""

import numpy as np

from fitting.rendering import materials, solids
from fitting.rendering.passes import LAMP, SCREENS, Kind
from fitting.rendering.solids import box, cushion, lathe, panel, rod
from fitting.rendering.stage import Emitter, Material, Stage

SIDEWAYS = (1, 0, 0)


def cutout(stage: Stage, kind: str, size: float, darkest: float = 0.7) -> None:
    texture = stage.texture(kind)
    material = Material(np.full(3, stage.between(darkest, 1.1)), texture)
    stage.add(solids.figure(stage.textures.outlines[texture], size), material, Kind[kind.upper()])


def plant(stage: Stage, height: float, crown: float, leaf: float, count: int) -> None:
    """Leaves in clumps, around the top of a stem."""
    random, bark = stage.random, materials.wood(stage)
    stage.add(rod(0.02 * height, height), bark)
    clumps = random.normal((0, height, 0), np.array([0.5, 0.35, 0.5]) * crown, (random.integers(4, 25), 3))
    centres = random.choice(clumps, count) + random.normal(0, crown * random.uniform(0.08, 0.25), (count, 3))
    stage.add(solids.leaves(random, centres, leaf), materials.foliage(stage), Kind.FOLIAGE)


def potted_plant(stage: Stage, size: float = 1.0) -> None:
    stage.add(
        lathe(np.array([0.12, 0.17, 0.15, 1e-3]) * size, np.array([0, 0.3, 0.3, 0.27]) * size),
        materials.plastic(stage),
    )
    plant(stage, size * stage.random.uniform(0.5, 1.2), 0.4 * size, size * stage.between(0.05, 0.14), 120)


def trinket(stage: Stage, size: float) -> None:
    """A vase, a ball, a packet, a plant, or something out of a photo."""
    random, draw = stage.random, stage.random.random()
    if draw < 0.25:
        radii = np.r_[random.uniform(0.12, 0.4, 4), 1e-3] * size
        stage.add(lathe(radii, np.array([0, 0.3, 0.7, 1, 0.9]) * size), materials.plastic(stage))
    elif draw < 0.4:
        stage.add(cushion(random.uniform(0.5, 1, 3) * size, squareness=2), materials.plastic(stage))
    elif draw < 0.7:
        width, height, depth = random.uniform(0.25, 1.1, 3) * size
        stage.add(box((width, height, depth)), materials.board(stage))
        if stage.chance(0.6):
            label = panel(width, height).moved((0, 0, 0.51 * depth))
            stage.add(label, materials.printed(stage, "picture", "print"), Kind.PRINT)
    elif draw < 0.78:
        potted_plant(stage, size)
    else:
        cutout(stage, "object", size)


def clutter(stage: Stage, width: float, level: float, depth: float, most: int, size: float = 0.28) -> None:
    for _ in range(stage.random.integers(most + 1)):
        across, back = stage.random.uniform(-0.45, 0.45, 2) * (width, depth)
        with stage.at((across, level, back), stage.random.normal(0, 0.5)):
            trinket(stage, size * stage.between(0.4, 1.2))


def _on_legs(stage: Stage, width: float, height: float, depth: float, top: Material) -> None:
    legs, thickness = top if stage.chance(0.5) else materials.metal(stage), stage.random.uniform(0.02, 0.06)
    stage.add(box((width, 0.04, depth), (0, height - 0.04, 0)), top)
    for x, z in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
        stage.add(box((thickness, height - 0.04, thickness), (0.44 * x * width, 0, 0.44 * z * depth)), legs)


def chair(stage: Stage) -> None:
    material = materials.board(stage)
    _on_legs(stage, 0.45, 0.46, 0.45, material)
    stage.add(cushion((0.45, stage.random.uniform(0.3, 0.6), 0.06), (0, 0.46, -0.21)), material)


def screen(stage: Stage, width: float) -> None:
    """What it shows has a white of its own, which says nothing of the room's light."""
    stage.add(
        box((width, 0.6 * width, 0.03), (0, 0.08, 0)), Material(materials.grey(stage, 0.01, 0.03), gloss=0.04)
    )
    if stage.chance(0.6):
        shown = Material(np.full(3, 0.02), stage.texture("picture", "print"), glows_in=SCREENS, glow=50)
        stage.add(panel(0.94 * width, 0.54 * width).moved((0, 0.08 + 0.03 * width, 0.02)), shown, Kind.PRINT)


def table(stage: Stage) -> None:
    width, height, depth = stage.random.uniform((0.7, 0.4, 0.5), (1.8, 0.9, 0.9))
    _on_legs(stage, width, height, depth, materials.board(stage))
    clutter(stage, width, height, depth, 7)
    for _ in range(stage.random.integers(3) * (height > 0.6)):
        with stage.at(
            (stage.random.uniform(-0.5, 0.5) * width, 0, depth * 0.7), stage.random.normal(np.pi, 0.4)
        ):
            chair(stage)
    if stage.chance(0.25):
        with stage.at((0, height, -0.2 * depth)):
            screen(stage, stage.random.uniform(0.35, 0.7))


def sofa(stage: Stage) -> None:
    seats, cloth = stage.random.integers(1, 4), materials.cloth(stage)
    for across in (np.arange(seats) - (seats - 1) / 2) * 0.65:
        stage.add(cushion((0.68, 0.42, 0.8), (across, 0.04, 0.1)), cloth)
        stage.add(cushion((0.68, 0.6, 0.25), (across, 0.3, -0.25)), cloth)
        if stage.chance(0.5):
            with stage.at((across, 0.44, 0), -0.4, SIDEWAYS):
                stage.add(cushion((0.42, 0.4, 0.14), squareness=3.5), materials.cloth(stage))
    for side in (-1, 1):
        stage.add(cushion((0.2, 0.6, 0.85), (side * (0.325 * seats + 0.08), 0.03, 0.05)), cloth)


def bed(stage: Stage) -> None:
    width, frame = stage.random.uniform(1, 1.8), materials.board(stage)
    linen = Material(materials.grey(stage, 0.7, 0.85)) if stage.chance(0.6) else materials.cloth(stage)
    stage.add(box((width + 0.1, 1.0, 0.06), (0, 0, -0.3)), frame)
    stage.add(cushion((width, 0.5, 2.0), (0, 0.05, 0.7), 10), linen)
    stage.add(
        cushion((width + 0.08, 0.45, stage.random.uniform(0.5, 1.3)), (0, 0.14, 1.1), 10),
        materials.cloth(stage),
    )
    for side in (-0.25, 0.25):
        stage.add(cushion((0.45 * width, 0.2, 0.4), (side * width, 0.52, -0.05), 3.5), linen)


def cabinet(stage: Stage) -> None:
    doors, height = stage.random.integers(1, 6), stage.random.choice([0.5, 0.9, 0.9, 2.0])
    material, handles = materials.board(stage), materials.metal(stage)
    for across in (np.arange(doors) - (doors - 1) / 2) * 0.45:
        stage.add(box((0.44, height, 0.5), (across, 0.04, -0.08)), material)
        stage.add(box((0.02, 0.14, 0.03), (across + 0.16, 0.55 * height, 0.19)), handles)
    if height < 1:
        stage.add(box((0.46 * doors, 0.03, 0.54), (0, height + 0.04, -0.08)), materials.board(stage))
        clutter(stage, 0.45 * doors, height + 0.07, 0.3, 2 * doors)
        if stage.chance(0.3):
            with stage.at((0, height, -0.2)):
                screen(stage, stage.random.uniform(0.7, 1.3))


def shelves(stage: Stage) -> None:
    width, count, material = (
        stage.random.uniform(0.6, 1.8),
        stage.random.integers(3, 7),
        materials.board(stage),
    )
    covers = [materials.plastic(stage) for _ in range(8)]
    with stage.at((0, 0, -0.18)):
        for side in (-0.5, 0.5):
            stage.add(box((0.03, 0.36 * count, 0.3), (side * width, 0, 0)), material)
        for level in np.arange(count) * 0.36 + 0.08:
            stage.add(box((width, 0.03, 0.3), (0, level - 0.03, 0)), material)
            if stage.chance(0.5):
                clutter(stage, width, level, 0.1, 4, 0.24)
                continue
            for across in np.arange(-0.46 * width, stage.random.uniform(-0.2, 0.46) * width, 0.045):
                book = box((0.042, stage.random.uniform(0.17, 0.28), 0.2), (across, level, 0))
                stage.add(book, covers[stage.random.integers(8)])


def poster(stage: Stage, size: float) -> None:
    width, height = size * stage.random.uniform(0.6, 1.2, 2)
    border = stage.random.uniform(0.01, 0.2) * size
    stage.add(box((width + border, height + border, 0.03), (0, -border / 2, 0)), materials.board(stage))
    picture = (
        materials.printed(stage, "picture", "picture", "print")
        if stage.chance(0.85)
        else materials.plastic(stage)
    )
    stage.add(panel(width, height).moved((0, 0, 0.02)), picture, Kind.PRINT)


def curtain(stage: Stage, width: float, height: float, cloth: Material) -> None:
    across = np.linspace(-width / 2, width / 2, 30)
    folds = 0.04 * np.sin(across * stage.random.uniform(25, 45))
    stage.add(
        solids.sheet(np.array([np.c_[across, 0 * across + level, folds] for level in (0, height)])), cloth
    )


def standing_lamp(stage: Stage) -> None:
    """Its shade lets some light through, and throws the rest up and down."""
    height, radius, power = (
        stage.random.uniform(0.8, 1.6),
        stage.random.uniform(0.1, 0.22),
        stage.between(0.6, 2),
    )
    stage.add(rod(0.015, height - 0.05), materials.metal(stage))
    through = stage.between(0.1, 0.6)
    shade = Material(np.full(3, 0.1), glows_in=LAMP, glow=3 * power * through / radius**2)
    stage.add(lathe([radius, 0.85 * radius, 0.7 * radius], height + radius * np.array([-0.7, 0, 0.7])), shade)
    centre = stage.point((0, height, 0))
    stage.lights[LAMP] += [Emitter(centre, power, 0.035), Emitter(centre, power * through, 1.3 * radius)]


def car(stage: Stage) -> None:
    length, height = stage.random.uniform(3.6, 5), stage.random.uniform(0.6, 0.95)
    paint = Material(materials.dye(stage), gloss=0.06, roughness=0.08)
    glass, rubber = Material(np.full(3, 0.015), gloss=0.08, roughness=0.05), Material(np.full(3, 0.02))
    cabin = stage.random.uniform(0.5, 0.75) * length
    stage.add(cushion((1.75, height, length), (0, 0.2, 0)), paint, Kind.THING)
    stage.add(cushion((1.55, 1.1, cabin), (0, height - 0.4, -0.3), 4), glass, Kind.THING)
    stage.add(cushion((1.25, 0.14, 0.72 * cabin), (0, height + 0.59, -0.3)), paint, Kind.THING)
    for x, z in ((-1, -1), (-1, 1), (1, -1), (1, 1)):
        stage.add(cushion((0.3, 0.66, 0.66), (0.77 * x, 0, 0.31 * z * length), 2), rubber, Kind.THING)


def fence(stage: Stage, height: float) -> None:
    length, height, step = stage.random.uniform(3, 10), height / 2, stage.between(0.12, 0.7)
    material, slat = materials.board(stage), step * stage.random.uniform(0.15, 0.7)
    for across in np.arange(-length / 2, length / 2, step):
        stage.add(box((slat, height, 0.03), (across, 0, 0)), material)
    for level in (0.2, 0.85):
        stage.add(box((length, 0.06, 0.04), (0, level * height, 0)), material)


def signpost(stage: Stage) -> None:
    height = stage.random.uniform(0.2, 2.5)
    stage.add(rod(stage.random.uniform(0.03, 0.1), height), materials.metal(stage))
    with stage.at((0, height, 0)):
        poster(stage, stage.random.uniform(0.4, 1.3))


def black_object(stage: Stage, size: float) -> None:
    """A bag, a bin or a tyre, which is as dark as a shadow."""
    material = Material(materials.grey(stage, 0.012, 0.07), gloss=0.03 * stage.chance(0.6), roughness=0.4)
    shape = stage.random.uniform(0.4, 1.2, 3) * size
    forms = box(shape), cushion(shape, squareness=3.5), rod(shape[0] / 2, shape[1])
    stage.add(forms[stage.random.integers(3)], material)
