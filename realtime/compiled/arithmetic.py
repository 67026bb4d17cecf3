"""float32 functions that vectorise, unlike calls into the C maths library.

Keep constants in `f32(...)`: one float64 in a loop halves its width.
"""

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from realtime.compiled.jit import inline

f32: Any = np.float32
i32: Any = np.int32


def _reinterpret(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return target(source), generate


@intrinsic
def _bits(typing_context: Any, value: Any = None) -> Any:
    return _reinterpret(types.float32, types.int32)


@intrinsic
def _from_bits(typing_context: Any, bits: Any = None) -> Any:
    return _reinterpret(types.int32, types.float32)


@inline
def larger(a: float, b: float) -> float:
    """The larger value; `b` if `a` is NaN."""
    return a if a > b else b


@inline
def smaller(a: float, b: float) -> float:
    return a if a < b else b


@inline
def clamp(value: float) -> float:
    """Into 0..1, with NaN as 0."""
    return smaller(larger(value, f32(0)), f32(1))


@inline
def log2(x: float) -> float:
    """For x > 0, within 1e-6. Zero gives -127."""
    bits = _bits(x)
    exponent = i32(i32(bits - i32(0x3F3504F3)) >> i32(23))  # leaves a mantissa in 0.707..1.414
    mantissa = _from_bits(i32(bits - i32(exponent << i32(23))))
    t = (mantissa - f32(1)) / (mantissa + f32(1))
    square = t * t
    return f32(exponent) + t * (f32(2.8853913) + square * (f32(0.9614706) + square * f32(0.5989739)))


@inline
def exp2(x: float) -> float:
    """Within 4e-6 of the true value, relatively. Saturates beyond 2**+-126."""
    x = smaller(larger(x, f32(-126)), f32(126))
    whole = np.rint(x)
    t = x - whole
    series = f32(0.24022107) + t * (f32(0.05550327) + t * (f32(0.009676036) + t * f32(0.001340043)))
    return (f32(1) + t * (f32(0.6931472) + t * series)) * _from_bits(
        i32(i32(i32(whole) + i32(127)) << i32(23))
    )


@inline
def power(x: float, exponent: float) -> float:
    return exp2(log2(x) * exponent)


@inline
def decode_srgb(value: float) -> float:
    curved = power((value + f32(0.055)) * f32(1 / 1.055), f32(2.4))
    return curved if value > f32(0.04045) else value * f32(1 / 12.92)


@inline
def encode_srgb(value: float) -> float:
    curved = f32(1.055) * power(value, f32(1 / 2.4)) - f32(0.055)
    return curved if value > f32(0.0031308) else value * f32(12.92)
