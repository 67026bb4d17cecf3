"""A register of int16 values that a kernel can treat as one number: half the work of floats.

They take + - * << >>, with each other and with whole numbers, and wrap around.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from realtime.compiled.lanes import Lanes
from realtime.compiled.vectors import WIDE, WIDE_LANES, add_operators, call, shuffled

Shorts = Any  # for annotations
INT16S = ir.VectorType(ir.IntType(16), WIDE_LANES)


class _ShortsType(types.Type):
    def __init__(self) -> None:
        super().__init__("Shorts")


SHORTS = _ShortsType()
register_model(_ShortsType)(lambda manager, kind: models.PrimitiveModel(manager, kind, INT16S))


def _lowered(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Numbers fill every lane."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def widened(kind: Any, value: Any) -> Any:
            if kind == SHORTS:
                return value
            return Lanes.filled(builder, context.cast(builder, value, kind, types.int16)).value

        return emit(builder, *map(widened, signature.args, values))

    return generate


_INSTRUCTIONS = {"add": "add", "sub": "sub", "mul": "mul", "lshift": "shl", "rshift": "ashr"}
add_operators(SHORTS, types.Integer, _lowered, _INSTRUCTIONS)


def _binary(emit: Callable[..., Any]) -> Any:
    @intrinsic
    def operation(typing_context: Any, first: Any = None, second: Any = None) -> Any:
        return SHORTS(first, second), _lowered(emit)

    return operation


def _by_lanes(method: Callable[[Lanes, Lanes], Lanes]) -> Any:
    return _binary(lambda builder, first, second: method(Lanes(builder, first), Lanes(builder, second)).value)


greater, lesser = _by_lanes(Lanes.at_least), _by_lanes(Lanes.at_most)
times, unsigned_times = _by_lanes(Lanes.times), _by_lanes(Lanes.unsigned_times)  # over 65536, rounded down
# Of the first over the second, or 0; neither may be negative.
excess = _binary(lambda builder, first, second: call(builder, f"usub.sat.v{WIDE_LANES}i16", first, second))


def _in_turn(half: int) -> Any:
    places = [side + half * WIDE_LANES // 2 + n for n in range(WIDE_LANES // 2) for side in (0, WIDE_LANES)]
    return _binary(lambda builder, first, second: shuffled(builder, first, second, places))


def _pair_sums(builder: Any, first: Any, second: Any) -> Any:
    evens, odds = (shuffled(builder, first, second, range(n, 2 * WIDE_LANES, 2)) for n in (0, 1))
    return builder.add(evens, odds)


# A lane of the first and one of the second in turn: from their first halves, and from their second.
first_in_turn, rest_in_turn = _in_turn(0), _in_turn(1)
pair_sums = _binary(_pair_sums)  # of each two neighbours: the first's, and then the second's


@intrinsic
def any_greater(typing_context: Any, first: Any = None, second: Any = None) -> Any:
    return types.boolean(first, second), _lowered(
        lambda builder, first, second: Lanes(builder, first).any_above(Lanes(builder, second))
    )


@intrinsic
def to_floats(typing_context: Any, values: Any = None) -> Any:
    """As a wide vector."""
    return WIDE(values), _lowered(lambda builder, values: builder.sitofp(values, WIDE.stored))


@intrinsic
def to_shorts(typing_context: Any, values: Any = None) -> Any:
    """Rounded toward zero, and held within int16. They must be within int32."""
    return SHORTS(WIDE), lambda context, builder, kinds, given: Lanes.narrowed(builder, given[0]).value
