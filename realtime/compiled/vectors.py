"""Sixteen float32 values that a kernel can treat as one number.

The compiler vectorises a loop over interleaved pixels badly, and slowly. These are plain LLVM vectors, so the
same kernel gives SSE, AVX or NEON. They take + - * /, with each other and with numbers.

A wide vector has a value for each of the shorts that fill a register. With AVX-512 that is 32.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from realtime.compiled.processor import HAS_AVX, HAS_NARROW_AVX2, HAS_WIDE_REGISTERS

LANES = 16
WIDE_LANES = 32 if HAS_WIDE_REGISTERS else LANES
FLOATS = ir.VectorType(ir.FloatType(), LANES)
Vector = Any  # for annotations


class _VectorType(types.Type):
    def __init__(self, count: int) -> None:
        super().__init__(f"Vector{count}")
        self.stored = ir.VectorType(ir.FloatType(), count)


VECTOR, WIDE = _VectorType(LANES), _VectorType(WIDE_LANES)
register_model(_VectorType)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.stored))


def shuffled(builder: Any, first: Any, second: Any, places: Sequence[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.VectorType(ir.IntType(32), len(places))(list(places)))


def filled(builder: Any, number: Any, count: int) -> Any:
    first = builder.insert_element(ir.VectorType(number.type, count)(None), number, ir.IntType(32)(0))
    return shuffled(builder, first, first, [0] * count)


def like(value: Any, number: float) -> Any:
    """A constant of a vector's type."""
    return value.type([number] * value.type.count)


def _kind_of(*kinds: Any) -> Any:
    return next((each for each in kinds if isinstance(each, _VectorType)), VECTOR)


def _widened(context: Any, builder: Any, kinds: Any, values: Any) -> list[Any]:
    """Numbers fill every lane."""

    def widened(kind: Any, value: Any) -> Any:
        if isinstance(kind, _VectorType):
            return value
        return filled(
            builder, context.cast(builder, value, kind, types.float32), _kind_of(*kinds).stored.count
        )

    return [widened(*each) for each in zip(kinds, values, strict=True)]


def _lowered(emit: Callable[..., Any]) -> Callable[..., Any]:
    return lambda context, builder, signature, values: emit(
        builder, *_widened(context, builder, signature.args, values)
    )


def add_operators(kind: Any, number: Any, lowered: Callable[..., Any], instructions: dict[str, str]) -> None:
    """Let a kind of vector take Python's operators of these names, with its own kind and with numbers."""
    for name, instruction in instructions.items():
        for function in getattr(operator, name), getattr(operator, f"i{name}"):
            type_callable(function)(lambda context: lambda a, b: kind if kind in (a, b) else None)
            for kinds in (kind, kind), (kind, number), (number, kind):
                lower_builtin(function, *kinds)(lowered(getattr(ir.IRBuilder, instruction)))


for _kind in {VECTOR, WIDE}:
    add_operators(
        _kind, types.Number, _lowered, {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}
    )


def chosen(builder: Any, first: Any, comparison: str, second: Any) -> Any:
    """`first` where it compares so with `second`; `second` elsewhere, and for NaN."""
    if not HAS_NARROW_AVX2:
        return builder.select(builder.fcmp_ordered(comparison, first, second), first, second)
    name = "x86.avx.max.ps.256" if comparison == ">" else "x86.avx.min.ps.256"  # the compiler takes two for 0
    parts = [
        call(builder, name, *pair)
        for pair in zip(halves(builder, first), halves(builder, second), strict=True)
    ]
    return shuffled(builder, parts[0], parts[1], range(LANES))


def halves(builder: Any, value: Any) -> list[Any]:
    half = value.type.count // 2
    return [shuffled(builder, value, value, range(n, n + half)) for n in (0, half)]


def call(builder: Any, name: str, *values: Any, gives: Any = None) -> Any:
    """One of LLVM's functions, which as a rule gives the type of its first argument."""
    kind = ir.FunctionType(gives or values[0].type, [each.type for each in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}"), values)


def _calling(name: str) -> Callable[..., Any]:
    return _lowered(lambda builder, value: call(builder, f"{name}.v{value.type.count}f32", value))


def _estimating(name: str, exactly: Callable[..., Any]) -> Callable[..., Any]:
    """By x86's instruction of that name, a register at a time."""

    def of_register(builder: Any, part: Any) -> Any:
        if HAS_WIDE_REGISTERS:
            return call(builder, f"x86.avx512.{name}14.ps.512", part, part, ir.IntType(16)(-1))
        return call(builder, f"x86.avx.{name}.ps.256", part)

    def emit(builder: Any, value: Any) -> Any:
        if not HAS_AVX:
            return builder.fdiv(like(value, 1.0), exactly(builder, value))
        count, size = value.type.count, WIDE_LANES // 2
        parts = [
            of_register(builder, shuffled(builder, value, value, range(n, n + size)))
            for n in range(0, count, size)
        ]
        return shuffled(builder, parts[0], parts[-1], range(count))

    return _lowered(emit)


@intrinsic
def at_least(typing_context: Any, value: Any = None, limit: Any = None) -> Any:
    return _kind_of(value, limit)(value, limit), _lowered(lambda builder, a, b: chosen(builder, a, ">", b))


@intrinsic
def at_most(typing_context: Any, value: Any = None, limit: Any = None) -> Any:
    return _kind_of(value, limit)(value, limit), _lowered(lambda builder, a, b: chosen(builder, a, "<", b))


def clipped(builder: Any, value: Any, top: float = 1.0) -> Any:
    return chosen(builder, chosen(builder, value, ">", like(value, 0.0)), "<", like(value, top))


@intrinsic
def in_unit(typing_context: Any, value: Any = None) -> Any:
    """Into 0..1, with NaN as 0."""
    return value(value), _lowered(clipped)


@intrinsic
def magnitude(typing_context: Any, value: Any = None) -> Any:
    return value(value), _calling("fabs")


@intrinsic
def square_root(typing_context: Any, value: Any = None) -> Any:
    return value(value), _calling("sqrt")


@intrinsic
def rough_inverse(typing_context: Any, value: Any = None) -> Any:
    """Within one part in 2700, at a tenth of the cost of dividing."""
    return value(value), _estimating("rcp", lambda builder, value: value)


@intrinsic
def rough_inverse_root(typing_context: Any, value: Any = None) -> Any:
    return value(value), _estimating(
        "rsqrt", lambda builder, value: call(builder, f"sqrt.v{value.type.count}f32", value)
    )


@intrinsic
def where_above(
    typing_context: Any, value: Any = None, limit: Any = None, then: Any = None, otherwise: Any = None
) -> Any:
    def emit(builder: Any, value: Any, limit: Any, *choices: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", value, limit), *choices)

    return value(value, limit, then, otherwise), _lowered(emit)


@intrinsic
def any_above(typing_context: Any, value: Any = None, limit: Any = None) -> Any:
    def emit(builder: Any, value: Any, limit: Any) -> Any:
        bits = builder.bitcast(builder.fcmp_ordered(">", value, limit), ir.IntType(value.type.count))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(value, limit), _lowered(emit)


@intrinsic
def counting(typing_context: Any) -> Any:
    """0, 1, 2 and so on."""
    return VECTOR(), lambda *unused: FLOATS([float(lane) for lane in range(LANES)])


def _halved(builder: Any, value: Any, count: int) -> Any:
    """Its halves are added until `count` lanes are left."""
    while value.type.count > count:
        value = builder.fadd(*halves(builder, value))
    return value


@intrinsic
def total(typing_context: Any, value: Any = None) -> Any:
    return types.float32(value), _lowered(
        lambda builder, value: builder.extract_element(_halved(builder, value, 1), ir.IntType(32)(0))
    )


@intrinsic
def fourths(typing_context: Any, value: Any = None) -> Any:
    """Each group of four lanes, filled with its last."""
    places = [lane | 3 for lane in range(LANES)]
    return VECTOR(value), _lowered(lambda builder, value: shuffled(builder, value, value, places))


@intrinsic
def folded(typing_context: Any, value: Any = None) -> Any:
    """The sum of the four groups of four lanes, as four numbers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = _halved(builder, arguments[0], 4)
        lanes = [builder.extract_element(sums, ir.IntType(32)(lane)) for lane in range(4)]
        return context.make_tuple(builder, signature.return_type, lanes)

    return types.UniTuple(types.float32, 4)(value), generate


@intrinsic
def repeated(typing_context: Any, value: Any = None) -> Any:
    """Each lane twice, as two vectors."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = ([(start + lane) // 2 for lane in range(LANES)] for start in (0, LANES))
        both = [shuffled(builder, arguments[0], arguments[0], each) for each in places]
        return context.make_tuple(builder, signature.return_type, both)

    return types.UniTuple(VECTOR, 2)(value), generate


@intrinsic
def pair_totals(typing_context: Any, first: Any = None, second: Any = None) -> Any:
    """Of each two neighbours: the first's, and then the second's."""

    def emit(builder: Any, first: Any, second: Any) -> Any:
        return builder.fadd(*(shuffled(builder, first, second, range(n, 2 * LANES, 2)) for n in (0, 1)))

    return VECTOR(first, second), _lowered(emit)
