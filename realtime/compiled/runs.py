"""Moves runs of sixteen pixels between a flat row and vectors, in the row's own units.

A run may pass the end of its row: what is not there reads as 0, and is not written. Floats are held within
0..1 both ways, and integers are rounded and held within their type.

A row of W x 1 is grey. It loads as three equal colours and stores the middle one, so a kernel for colour
serves it too, and the compiler drops the work that is repeated or unused.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, register_jitable

from realtime.compiled.jit import inline, inline_without_allocation
from realtime.compiled.lanes import RUN, Lanes, load_pixels, load_row, store_pixels, store_row
from realtime.compiled.processor import HAS_NARROW_AVX2
from realtime.compiled.shorts import SHORTS
from realtime.compiled.vectors import FLOATS, LANES, VECTOR, WIDE, WIDE_LANES, chosen, clipped, shuffled
from realtime.support.arrays import FULL_SCALE, Pixels

_INTS = ir.VectorType(ir.IntType(32), LANES)


def full_scale(dtype: np.dtype[Any]) -> np.float32:
    return np.float32(1 if dtype.kind == "f" else FULL_SCALE[dtype])


@inline_without_allocation
def width_of(row: Pixels) -> int:
    return row.size // 3 if row.ndim == 1 else row.size


class _Run:
    """`count` values for each pixel, from the pixel that a kernel's first two arguments name."""

    def __init__(
        self, context: Any, builder: Any, signature: Any, arguments: Any, count: int, lanes: int = LANES
    ) -> None:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        self._builder, self._count, self._dtype = builder, count, signature.args[0].dtype
        # The compiler's own shuffles for these are slow.
        self._is_8_bit_color, self._is_wide = count == 3 and self._dtype == types.uint8, lanes > LANES
        self._kind = ir.VectorType(context.get_data_type(self._dtype), count * lanes)
        pixel = context.cast(builder, arguments[1], signature.args[1], types.intp)
        start = builder.mul(pixel, pixel.type(count))
        self._place, self._left = builder.gep(array.data, [start]), builder.sub(array.nitems, start)
        self._is_short = builder.icmp_signed("<", self._left, pixel.type(count * lanes))
        self._spare = builder.bitcast(cgutils.alloca_once(builder, self._kind, zfill=False), self._place.type)

    def _address(self) -> Any:
        address = self._builder.select(self._is_short, self._spare, self._place)
        return self._builder.bitcast(address, self._kind.as_pointer())

    def _copy(self, target: Any, source: Any) -> None:
        cgutils.raw_memcpy(self._builder, target, source, self._left, self._dtype.bitwidth // 8)

    def _halves(self) -> list[Any]:
        start = self._builder.bitcast(self._address(), self._place.type)
        return [start, self._builder.gep(start, [ir.IntType(32)(3 * RUN)])]

    def load_stored(self) -> list[Any]:
        """Each channel, in the row's own type, or as int16 if that is 8-bit colour."""
        builder, count = self._builder, self._count
        with builder.if_then(self._is_short, likely=False):
            builder.store(self._kind(None), self._address(), align=1)
            self._copy(self._spare, self._place)
        if self._is_wide:
            return [each.value for each in load_row(builder, self._halves()[0])]
        if self._is_8_bit_color:
            return [each.value for each in load_pixels(builder, self._halves())]
        stored, unused = builder.load(self._address(), align=1), self._kind(ir.Undefined)
        return [shuffled(builder, stored, unused, range(n, count * LANES, count)) for n in range(count)]

    def load(self) -> list[Any]:
        builder, channels = self._builder, self.load_stored()
        if isinstance(self._dtype, types.Float):
            return [clipped(builder, each) for each in channels]
        return [builder.sitofp(builder.zext(each, _INTS), FLOATS) for each in channels]

    def _narrowed(self, values: Any) -> Any:
        builder = self._builder
        if isinstance(self._dtype, types.Float):
            return clipped(builder, values)
        values, top = builder.fadd(values, FLOATS([0.5] * LANES)), 2**self._dtype.bitwidth - 1
        stored = ir.VectorType(self._kind.element, LANES)
        if (
            HAS_NARROW_AVX2 and self._dtype == types.uint8
        ):  # there, NaN and all below 0 give a negative number
            levels = Lanes.narrowed(builder, chosen(builder, FLOATS([float(top)] * LANES), "<", values))
            return (
                levels.value
                if self._is_8_bit_color
                else builder.trunc(levels.at_least(0).at_most(top).value, stored)
            )
        values = clipped(builder, values, top)
        if self._is_8_bit_color:
            return Lanes.narrowed(builder, values).value
        return builder.trunc(builder.fptosi(values, _INTS), stored)

    def store_stored(self, channels: list[Any]) -> None:
        builder, count = self._builder, self._count
        if self._is_wide:
            store_row(builder, self._halves()[0], [Lanes(builder, each) for each in channels])
        elif self._is_8_bit_color:
            store_pixels(builder, self._halves(), [Lanes(builder, each) for each in channels])
        else:
            pairs = [
                shuffled(builder, channels[n % count], channels[(n + 1) % count], range(2 * LANES))
                for n in (0, 2)
            ]
            order = [LANES * channel + pixel for pixel in range(LANES) for channel in range(count)]
            builder.store(shuffled(builder, pairs[0], pairs[1], order), self._address(), align=1)
        with builder.if_then(self._is_short, likely=False):
            self._copy(self._place, self._spare)

    def store(self, channels: Any) -> None:
        self.store_stored([self._narrowed(each) for each in channels])


def _loader(count: int) -> Any:
    @intrinsic
    def load(typing_context: Any, row: Any = None, pixel: Any = None) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            stored = count if row.ndim == 1 else 1
            channels = _Run(context, builder, signature, arguments, stored).load() * (count // stored)
            return channels[0] if count == 1 else context.make_tuple(builder, signature.return_type, channels)

        return (VECTOR if count == 1 else types.UniTuple(VECTOR, count))(row, pixel), generate

    return load


def _storer(count: int) -> Any:
    @intrinsic
    def store(typing_context: Any, row: Any = None, pixel: Any = None, values: Any = None) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
            channels = [arguments[2]] if count == 1 else cgutils.unpack_tuple(builder, arguments[2])
            channels = channels if row.ndim == 1 else [channels[count // 2]]
            _Run(context, builder, signature, arguments, len(channels)).store(channels)

        return types.void(row, pixel, values), generate

    return store


load_run, load_pairs, load_colors = map(_loader, (1, 2, 3))  # (row, pixel) gives a vector, or a tuple of them
store_run, store_pairs, store_colors = map(_storer, (1, 2, 3))  # (row, pixel, the same)


@intrinsic
def load_levels(typing_context: Any, row: Any = None, pixel: Any = None) -> Any:
    """`load_colors` as shorts, of WIDE_LANES pixels, from a row of 8-bit colour."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        channels = _Run(context, builder, signature, arguments, 3, WIDE_LANES).load_stored()
        return context.make_tuple(builder, signature.return_type, channels)

    return types.UniTuple(SHORTS, 3)(row, pixel), generate


@intrinsic
def store_levels(typing_context: Any, row: Any = None, pixel: Any = None, values: Any = None) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        _Run(context, builder, signature, arguments, 3, WIDE_LANES).store_stored(
            cgutils.unpack_tuple(builder, arguments[2])
        )

    return types.void(row, pixel, values), generate


def _line_address(context: Any, builder: Any, signature: Any, arguments: Any, kind: Any) -> Any:
    lines = context.make_array(signature.args[0])(context, builder, arguments[0])
    line, x = (context.cast(builder, arguments[n], signature.args[n], types.intp) for n in (1, 2))
    start = builder.add(builder.mul(line, builder.extract_value(lines.shape, 1)), x)
    return builder.bitcast(builder.gep(lines.data, [start]), context.get_value_type(kind).as_pointer())


def _line_loader(of_floats: Any) -> Any:
    @intrinsic
    def load(typing_context: Any, lines: Any = None, line: Any = None, x: Any = None) -> Any:
        kind = SHORTS if lines.dtype == types.int16 else of_floats

        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.load(_line_address(context, builder, signature, arguments, kind), align=2)

        return kind(lines, line, x), generate

    return load


# (lines, line, x) gives the values from `lines[line, x]` on. They are a kernel's own, from `new_lines`.
load_line, load_wide = _line_loader(VECTOR), _line_loader(WIDE)


@intrinsic
def store_line(
    typing_context: Any, lines: Any = None, line: Any = None, x: Any = None, values: Any = None
) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[3], _line_address(context, builder, signature, arguments, values), align=2)

    return types.void(lines, line, x, values), generate


@intrinsic
def prefetch(typing_context: Any, array: Any = None, index: Any = None) -> Any:
    """Ask memory for a wide run's worth from a flat index on, while a loop computes. It may pass the end."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        byte, number = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, number, number, number])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        start = builder.gep(context.make_array(array)(context, builder, arguments[0]).data, [arguments[1]])
        for offset in range(0, 4 * WIDE_LANES, 64):
            builder.call(
                function, [cgutils.pointer_add(builder, start, offset, byte), number(0), number(2), number(1)]
            )

    return types.void(array, types.intp), generate


@intrinsic
def _on_cache_line(typing_context: Any, lines: Any = None) -> Any:
    """All but one of the lines, moved up to a multiple of 64 bytes. Numba's own start on one of 32."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(lines)(context, builder, arguments[0])
        count, length = cgutils.unpack_tuple(builder, array.shape)
        skipped = builder.and_(builder.neg(builder.ptrtoint(array.data, count.type)), count.type(63))
        array.data = cgutils.pointer_add(builder, array.data, skipped)
        array.shape = builder.insert_value(array.shape, builder.sub(count, count.type(1)), 0)
        array.nitems = builder.sub(array.nitems, length)
        context.nrt.incref(builder, lines, array._getvalue())
        return array._getvalue()

    return lines(lines), generate


@register_jitable
def line_length(width: int) -> int:
    """With room for a run that passes the end, and in whole cache lines."""
    return (width // 32 + 2) * 32


@inline
def new_lines(count: int, width: int, dtype: Any) -> Pixels:
    return _on_cache_line(np.zeros((count + 1, line_length(width)), dtype))
