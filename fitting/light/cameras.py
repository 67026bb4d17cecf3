"""Simulated cameras: a measured sensor, the matrix that suits it, a tone curve, and ways of clipping."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np

from realtime.color.blackbody import SRGB_TO_XYZ, planck
from realtime.color.transfer import LUMINANCE, linear_to_srgb, srgb_to_linear

NANOMETRES = np.arange(400.0, 701, 5)
_ROOTS = np.linspace(0, 1, 2048)  # tone curves are tables over the square root of light


@dataclass(frozen=True)
class Sensor:
    curves: np.ndarray  # 3 x NANOMETRES
    matrix: np.ndarray  # from its balanced RGB to linear sRGB

    def response(self, mired: float) -> np.ndarray:
        color = self.curves @ planck(NANOMETRES, 1e6 / mired)
        return np.float32(color / color[1])


def load_sensors(data: Path) -> list[Sensor]:
    """The curves of Jiang et al. are left out, since they are not for commercial use."""
    with warnings.catch_warnings(record=True):  # it lists each optional package that it lacks
        import colour

    observer = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][NANOMETRES].T
    chips = np.load(data / "calibration/reflectances/vrhel_170.npz")
    lit = np.array([np.interp(NANOMETRES, chips["wavelength"], each) for each in chips["reflectance"]])
    lit = np.vstack([np.ones(len(NANOMETRES)), lit]) * planck(NANOMETRES, 5500.0)
    seen = lit @ (np.linalg.inv(SRGB_TO_XYZ) @ observer).T
    sensors = []
    for path in sorted(data.glob("calibration/camera_sensitivities/*.csv")):
        if "Jiang" not in path.name:
            table = np.loadtxt(path, delimiter=",", skiprows=1)
            curves = np.array([np.interp(NANOMETRES, table[:, 0], each, 0, 0) for each in table[:, 1:].T])
            sensed = lit @ curves.T
            matrix = np.linalg.lstsq(sensed / sensed[0], seen / seen[0], rcond=None)[0].T
            sensors.append(Sensor(curves, matrix / matrix.sum(1, keepdims=True)))
    return sensors


def with_saturation(matrix: np.ndarray, saturation: float) -> np.ndarray:
    return (saturation * np.eye(3) + (1 - saturation) * LUMINANCE) @ matrix


@dataclass(frozen=True)
class Camera:
    matrix: np.ndarray
    curve: np.ndarray  # the sRGB value at each of _ROOTS
    keeps_hue: bool = False  # the middle channel follows the outer two, as in Adobe's rendering
    clips_sensor: bool = False  # balanced channels are clipped before the matrix, so highlights end white

    def render(self, sensed: np.ndarray) -> np.ndarray:
        """Balanced sensor values (h x w x 3) as sRGB in 0..1."""
        sensed = np.minimum(sensed, 1) if self.clips_sensor else sensed
        light = cv2.transform(np.float32(sensed), self.matrix).clip(0, 1)
        toned = self.curve[(np.sqrt(light) * (len(_ROOTS) - 1) + 0.5).astype(np.int32)]
        if not self.keeps_hue:
            return toned
        (low, high), (toned_low, toned_high) = _extremes(light), _extremes(srgb_to_linear(toned))
        return linear_to_srgb(toned_low + (toned_high - toned_low) * (light - low) / (high - low + 1e-6))

    def light_at(self, value: float) -> float:
        return float(np.interp(value, self.curve, _ROOTS)) ** 2

    def sense(self, photo: np.ndarray, headroom: float) -> np.ndarray:
        """What would have rendered as this 8-bit photo. Burnt-out parts were `headroom` times brighter."""
        light = np.float32(np.interp(np.arange(256) / 255, self.curve, _ROOTS) ** 2)
        light[250:] *= np.linspace(1, headroom, 6, dtype=np.float32)
        return np.maximum(cv2.transform(cv2.LUT(photo, light), np.linalg.inv(self.matrix)), 0)


def _extremes(image: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    red, green, blue = image[..., :1], image[..., 1:2], image[..., 2:]
    return np.minimum(np.minimum(red, green), blue), np.maximum(np.maximum(red, green), blue)


def _curve(shoulder: float, contrast: float) -> np.ndarray:
    light = _ROOTS**2
    value = linear_to_srgb(light * (1 + shoulder) / (1 + shoulder * light))
    return np.float32(value + contrast * value * (1 - value) * (2 * value - 1.2))


PLAIN = Camera(np.eye(3), _curve(0, 0))  # a cast that was added to finished sRGB, as by a screen or an editor


def draw_camera(rng: np.random.Generator, sensor: Sensor, *, from_raw: bool) -> Camera:
    """One in five has the weak matrix and plain curve of a webcam."""
    strength = rng.uniform(0.3, 0.8) if (cheap := rng.random() < 0.2) else rng.uniform(0.85, 1.05)
    matrix = with_saturation(np.eye(3) + strength * (sensor.matrix - np.eye(3)), rng.uniform(0.9, 1.2))
    curve = _curve(rng.uniform(0, 2) if cheap else rng.uniform(1.5, 7), rng.uniform(0, 0.8))
    return Camera(matrix, curve, from_raw and rng.random() < 0.35, rng.random() < 0.7)
