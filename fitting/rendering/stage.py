"""A scene while it is being built: solids with their materials, lights, and a camera."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from fitting.rendering.passes import LIGHTS, SUN, Kind
from fitting.rendering.solids import UP, Solid, turn, unit
from fitting.rendering.textures import Textures


@dataclass(frozen=True, eq=False)
class Material:
    color: ArrayLike  # linear sRGB, by which its texture is multiplied
    texture: int = 0
    repeat: float = 1.0  # metres
    gloss: float = 0.0  # the share of light that it mirrors, face on
    roughness: float = 0.3
    glows_in: int = 0  # the pass
    glow: float = 0.0


@dataclass(frozen=True, eq=False)
class Emitter:
    """A parallelogram, a ball, or both. It is not seen: a glowing material stands for it."""

    centre: ArrayLike
    power: float = 1.0
    radius: float = 0.0
    across: ArrayLike = (0, 0, 0)
    along: ArrayLike = (0, 0, 0)
    aim: ArrayLike = (0, -1, 0)
    focus: float = 0.0  # the power of the cosine from `aim`; 0 shines every way


@dataclass(eq=False)
class Stage:
    random: np.random.Generator
    textures: Textures
    parts: list[tuple[Solid, Material, Kind]] = field(default_factory=list)
    lights: list[list[Emitter]] = field(default_factory=lambda: [[] for _ in range(LIGHTS)])
    is_open: bool = False  # to the sky; otherwise daylight comes from emitters in the windows
    is_hazy: bool = False
    view: int = 0  # the texture of what lies outside
    view_level: float = 1.0
    eye: np.ndarray = field(default_factory=lambda: np.zeros(3))
    axes: np.ndarray = field(default_factory=lambda: np.eye(3))  # to the right edge, the top and the middle
    _origin: np.ndarray = field(default_factory=lambda: np.zeros(3))
    _rotation: np.ndarray = field(default_factory=lambda: np.eye(3))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def between(self, least: float, most: float) -> float:
        """Evenly in the logarithm."""
        return least * (most / least) ** self.random.random()

    def texture(self, *kinds: str) -> int:
        return int(self.random.choice(self.textures.kinds[self.random.choice(kinds)]))

    @contextmanager
    def at(self, place: ArrayLike, angle: float = 0.0, axis: ArrayLike = UP) -> Iterator[None]:
        """Whatever is added meanwhile is turned, and then moved there."""
        before = self._origin, self._rotation
        self._origin, self._rotation = self.point(place), self._rotation @ turn(angle, axis)
        yield
        self._origin, self._rotation = before

    def point(self, place: ArrayLike) -> np.ndarray:
        return self._origin + self.direction(place)

    def direction(self, vector: ArrayLike) -> np.ndarray:
        return self._rotation @ vector

    def add(self, solid: Solid, material: Material, kind: Kind = Kind.OBJECT) -> None:
        self.parts.append((solid.moved(self._origin, self._rotation), material, kind))

    def look(self, eye: ArrayLike, target: ArrayLike, degrees: float) -> None:
        ahead = unit(self.point(target) - self.point(eye))
        right = turn(self.random.normal(0, 0.03), ahead) @ unit(np.cross(ahead, UP))
        half = np.tan(np.radians(degrees / 2))
        self.eye, self.axes = (
            self.point(eye),
            np.array([half * right, 0.75 * half * np.cross(right, ahead), ahead]),
        )

    def add_sun(self, direction: ArrayLike) -> None:
        """Haze makes it larger, and so its shadows softer."""
        self.is_hazy, far = self.chance(0.25), 1000.0
        size = self.between(0.012, 0.08) if self.is_hazy else self.between(0.003, 0.009)
        self.lights[SUN].append(Emitter(far * unit(self.direction(direction)), np.pi * far**2, far * size))
