"""Plain drawings of cars, vans and lorries from any side, each with the exact shadow that it casts."""

import cv2
import numpy as np

SIDE = 256  # of the square that a car and its shadow are drawn in
_QUAD = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_ROUND = np.linspace(0, 2 * np.pi, 14, endpoint=False)


def _part(face: np.ndarray, left: float, right: float, bottom: float, top: float) -> np.ndarray:
    """A smaller quadrilateral within one whose corners run from its bottom left, anticlockwise."""
    u, v = (np.array([left, bottom]) + _QUAD * (right - left, top - bottom)).T[..., None]
    return (face[0] * (1 - u) + face[1] * u) * (1 - v) + (face[3] * (1 - u) + face[2] * u) * v


def _box(foot: tuple[float, ...], head: tuple[float, ...]) -> list[np.ndarray]:
    """The side, front, side, back and top faces between two rectangles: back, front, half width, height."""
    low, high = (np.array([[a, -w, z], [b, -w, z], [b, w, z], [a, w, z]]) for a, b, w, z in (foot, head))
    return [*(np.array([low[n], low[(n + 1) % 4], high[(n + 1) % 4], high[n]]) for n in range(4)), high]


def draw_car(
    random: np.random.Generator, pitch: float, yaw: float, sun: np.ndarray
) -> tuple[np.ndarray, ...]:
    """Its linear colours, its cover and its shadow, standing at the middle of the square.

    `sun` is how far a shadow falls, right and away, for each unit of height.
    """
    uniform = random.uniform
    is_van = uniform() < 0.3
    length, width, waist = uniform(1.9, 2.5), uniform(0.82, 0.98), uniform(0.8, 1.1)
    roof = waist + (uniform(0.7, 1.5) if is_van else uniform(0.45, 0.7))
    back, front = (
        -length * (0.97 if is_van else uniform(0.55, 0.95)),
        length * uniform(0.35, 0.7 if is_van else 0.5),
    )
    body = _box((-length, length, width, 0.28), (-0.97 * length, 0.93 * length, 0.96 * width, waist))
    cabin = _box(
        (back, front, 0.94 * width, waist),
        (back + uniform(0.1, 0.6), front - uniform(0.4, 0.8), 0.78 * width, roof),
    )
    turn = np.array([[np.cos(yaw), np.sin(yaw), 0], [-np.sin(yaw), np.cos(yaw), 0], [0, 0, 1]])
    toward = np.array([0, -np.cos(pitch), np.sin(pitch)])
    view = np.array([[1, 0], [0, -np.sin(pitch)], [0, -np.cos(pitch)]]) * SIDE / 14
    look, cover, shadow = np.zeros((SIDE, SIDE, 3), np.float32), *np.zeros((2, SIDE, SIDE), np.uint8)
    paint = np.exp(uniform(-4.8, -0.3) + random.normal(0, random.choice([0.05, 0.15, 0.7]), 3)).clip(0, 0.8)
    glass, ambient = np.exp(uniform(-5, -2.5)) * np.array([0.85, 1, 1.15]), uniform(0.12, 0.6)

    def fill(points: np.ndarray, color: np.ndarray | float) -> None:
        corners = np.int32((points @ turn @ view + SIDE / 2) * 8)
        cv2.fillConvexPoly(look, corners, np.broadcast_to(color, 3).tolist(), shift=3)
        cv2.fillConvexPoly(cover, corners, 255, shift=3)

    def wheels(side: float) -> None:
        for axle in (-0.6 * length, 0.62 * length):
            for radius, depth, color in ((0.34, 0.75, 0.004), (0.34, 1, 0.008), (0.19, 1, hub)):
                fill(
                    np.c_[
                        axle + radius * np.cos(_ROUND),
                        0 * _ROUND + side * depth,
                        0.34 + radius * np.sin(_ROUND),
                    ],
                    color,
                )

    hub, near = np.exp(uniform(-4, -1)), width * np.sign(turn[1] @ toward)
    wheels(-near)
    wheels(near)
    for faces in (body, cabin):
        for number, face in enumerate(faces):
            normal = np.cross(face[1] - face[0], face[3] - face[0]) @ turn
            normal /= np.linalg.norm(normal)
            if normal @ toward <= 0:
                continue
            light = ambient + max(normal @ np.r_[-sun, 1], 0) / np.hypot(np.hypot(*sun), 1)
            gloss = max(normal[2], 0.1) * uniform(0, 0.12)
            for step in range(3):
                fill(
                    _part(face, 0, 1, step / 3, 1),
                    paint * light * uniform(0.8, 1.2) + gloss * uniform(0.4, 1),
                )
            if faces is cabin and number < 4:
                for left, right in ((0.07, 0.93),) if number % 2 else ((0.08, 0.47), (0.53, 0.92)):
                    fill(_part(face, left, right, 0.1 + 0.3 * is_van, 0.9), glass + gloss * uniform(0, 0.6))
            elif number in (1, 3):
                fill(_part(face, 0.02, 0.98, 0, uniform(0.15, 0.35)), np.exp(uniform(-5, -3)))
                fill(_part(face, 0.28, 0.72, 0.5, 0.85), 0.008 if number == 1 else paint * light)
                fill(_part(face, 0.4, 0.6, 0.25, 0.45), uniform(0.05, 0.7) * light)
                lamp = uniform(0.15, 0.7) * light * np.array([1, 1, 1] if number == 1 else [0.6, 0.04, 0.04])
                for left in (0.03, 0.77):
                    fill(_part(face, left, left + 0.2, 0.6, 0.88), lamp)
        if faces is body and abs(turn[1] @ toward) > 0.15:
            wheels(near)
    for faces in ([*body, body[4] * (1, 1, 0)], [*cabin, body[4] * (0.8, 1, 1)]):
        points = np.concatenate(faces) @ turn
        fallen = (points[:, :2] + points[:, 2:] * sun) @ view[:2] + SIDE / 2
        cv2.fillConvexPoly(shadow, cv2.convexHull(np.int32(fallen)), 255)
    solid = np.float32(cv2.medianBlur(cover, 5) & cover) / 255
    return look * solid[..., None], solid, np.float32(cv2.medianBlur(shadow, 7)) / 255
