"""The curves and primaries of ICC matrix profiles, at any bit depth. Pillow applies them at 8 bits only."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from realtime.color.transfer import encode, linear_to_srgb
from realtime.support.arrays import FULL_SCALE, Encoding, Floats, Pixels, from_unit

# sRGB's primaries as columns, in the D50 XYZ that profiles connect through.
SRGB_COLORANTS = np.array(
    [[0.43607, 0.38515, 0.14307], [0.22249, 0.71687, 0.06061], [0.01392, 0.09708, 0.71410]]
)
LEVELS = np.linspace(0, 1, 65536)
_SRGB_POINTS = 0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])


@dataclass(frozen=True, eq=False)
class ColorSpace:
    curves: Floats  # 3 x 65536: linear light at each of LEVELS
    matrix: Floats  # linear values to linear sRGB

    def nearest_encoding(self, tolerance: float) -> Encoding | None:
        """The pipeline's encoding that the curves follow within `tolerance` of full scale, if any."""
        curves, levels = self.curves[:, ::257], LEVELS[::257]
        if np.abs(curves - levels).max() < 0.002:
            return "linear"
        return "srgb" if np.abs(linear_to_srgb(curves) - levels).max() < tolerance else None

    @property
    def has_srgb_primaries(self) -> bool:
        return bool(np.abs(self.matrix - np.eye(3)).max() < 0.003)

    def to_srgb(self, image: Pixels) -> Pixels:
        """Whole-number pixels as sRGB of the same type. Colours outside its gamut are clipped."""
        curves = self.curves[:, :: 65535 // int(FULL_SCALE[image.dtype])].astype(np.float32)
        matrix, result = self.matrix.T.astype(np.float32), np.empty_like(image)
        for top in range(0, len(image), 64):  # in bands, which stay in the cache
            linear = curves[np.arange(3), image[top : top + 64]]
            result[top : top + 64] = from_unit(encode(linear @ matrix), image.dtype)
        return result


def from_chromaticities(points: Sequence[float]) -> Floats | None:
    """Linear values to linear sRGB, from x and y of white, red, green and blue. None if they are sRGB's."""
    if len(points) != 8 or min(points[1::2]) <= 0 or np.allclose(points, _SRGB_POINTS, atol=0.002):
        return None

    def to_cones(points: Sequence[float]) -> Floats:
        """Bradford's responses, each 1 for white."""
        x, y = np.reshape(points, (4, 2)).T
        xyz = np.stack([x, y, 1 - x - y]) / y
        return _BRADFORD @ (xyz[:, 1:] * np.linalg.solve(xyz[:, 1:], xyz[:, 0])) / (_BRADFORD @ xyz[:, :1])

    try:
        return np.linalg.solve(to_cones(_SRGB_POINTS), to_cones(points))
    except np.linalg.LinAlgError:
        return None


def read_matrix_profile(profile: bytes) -> ColorSpace | None:
    """None for a profile that is damaged or made of look-up tables."""
    try:
        (count,) = struct.unpack_from(">I", profile, 128)
        entries = struct.iter_unpack(">4sII", profile[132 : 132 + 12 * min(count, 200)])
        tags = {name: profile[start : start + size] for name, start, size in entries}
        if profile[16:20] == b"GRAY":
            return ColorSpace(np.stack([_curve(tags[b"kTRC"])] * 3), np.eye(3))
        curves = np.stack([_curve(tags[name]) for name in (b"rTRC", b"gTRC", b"bTRC")])
        colorants = np.stack([_numbers(tags[name], 8, 3) for name in (b"rXYZ", b"gXYZ", b"bXYZ")], axis=1)
        return ColorSpace(curves, np.linalg.solve(SRGB_COLORANTS, colorants))
    except (KeyError, IndexError, ValueError, struct.error):
        return None


def _numbers(tag: bytes, offset: int, count: int) -> Floats:
    return np.frombuffer(tag, ">i4", count, offset) / 65536


def _curve(tag: bytes) -> Floats:
    """A curveType or parametricCurveType tag."""
    if tag[:4] == b"curv":
        table = np.frombuffer(tag, ">u2", struct.unpack_from(">I", tag, 8)[0], 12)
        if table.size < 2:
            return LEVELS ** (table[0] / 256 if table.size else 1.0)
        return np.interp(LEVELS, np.linspace(0, 1, table.size), table / 65535)
    (kind,) = struct.unpack_from(">H", tag, 8)
    given = _numbers(tag, 12, (1, 3, 4, 5, 7)[kind])
    gamma, a, b, c, d, e, f = np.append(given, (1, 1, 0, 0, 0, 0, 0)[given.size :])
    curved = np.maximum(a * LEVELS + b, 0) ** gamma
    return np.clip(curved + c if kind < 3 else np.where(d <= LEVELS, curved + e, c * LEVELS + f), 0, 1)
