"""HLG and PQ (ITU-R BT.2100) to standard range with BT.709 primaries.

Light is measured against the HDR reference white of 203 nits (ITU-R BT.2408). Up to half of that it
is kept as it is. Above, a shoulder bends the peak down to white, by the largest channel so that hues hold.
"""

from functools import cache

import numpy as np

from realtime.color.curves import REFERENCE_WHITE_NITS, hlg_scene, pq
from realtime.color.video_tags import BT709, BT2020, HLG, TO_BT709
from realtime.compiled.arithmetic import encode_srgb, f32, larger, power, smaller
from realtime.compiled.bands import run_in_bands
from realtime.compiled.jit import kernel
from realtime.compiled.rows import store, unsigned
from realtime.support.arrays import Floats, Pixels

USUAL_PEAK_NITS = 1000.0
KNEE = 0.5


@cache
def _light_table(transfer: int, levels: int) -> Floats:
    """PQ: display light in reference whites. HLG: scene light in 0..1."""
    signal = np.linspace(0, 1, levels)
    return (hlg_scene if transfer == HLG else pq)(signal).astype(np.float32)


@kernel
def _tone_map(
    first: int, end: int, rows: Pixels, table: Floats, hlg: bool, m: tuple, peak: float, out: Pixels
) -> None:
    light = np.empty(rows.shape[1], np.float32)
    bend = f32(((1 - KNEE) / (peak - KNEE)) ** 2)
    for y in range(first, end):
        row, result = rows[y], out[y]
        for i in range(light.size):
            light[unsigned(i)] = table[unsigned(row[unsigned(i)])]
        for x in range(light.size // 3):
            a, b, c = light[unsigned(3 * x)], light[unsigned(3 * x + 1)], light[unsigned(3 * x + 2)]
            scene = f32(0.2627) * a + f32(0.678) * b + f32(0.0593) * c
            gain = peak * power(scene, f32(0.2)) if hlg else f32(1)  # HLG's system gamma of 1.2
            red = larger(gain * (m[0] * a + m[1] * b + m[2] * c), f32(0))
            green = larger(gain * (m[3] * a + m[4] * b + m[5] * c), f32(0))
            blue = larger(gain * (m[6] * a + m[7] * b + m[8] * c), f32(0))
            largest = larger(larger(red, green), larger(blue, f32(KNEE)))
            over = (largest - f32(KNEE)) * f32(1 / (1 - KNEE))
            shoulder = smaller(over * (f32(1) + over * bend) / (f32(1) + over), f32(1))  # Reinhard's curve
            scale = (f32(KNEE) + f32(1 - KNEE) * shoulder) / largest
            store(result, 3 * x, encode_srgb(red * scale))
            store(result, 3 * x + 1, encode_srgb(green * scale))
            store(result, 3 * x + 2, encode_srgb(blue * scale))


def tone_mapped(rgb: Pixels, transfer: int, primaries: int, peak_nits: float = USUAL_PEAK_NITS) -> Pixels:
    """uint8 or uint16 HDR as sRGB of the same type. `peak_nits` is the PQ level that becomes white."""
    peak = USUAL_PEAK_NITS if transfer == HLG else max(peak_nits, REFERENCE_WHITE_NITS)
    matrix = np.float32(np.eye(3) if primaries == BT709 else TO_BT709.get(primaries, TO_BT709[BT2020]))
    rows, out = np.ascontiguousarray(rgb).reshape(len(rgb), -1), np.empty(rgb.shape, rgb.dtype)
    table = _light_table(transfer, 256**rgb.itemsize)
    arguments = (rows, table, transfer == HLG, tuple(matrix.flat), f32(peak / REFERENCE_WHITE_NITS))
    run_in_bands(_tone_map, len(rgb), *arguments, out.reshape(rows.shape), work=rgb.size)
    return out
