"""Vectors of int16 for intrinsics, where a loop must have a shape that the compiler would not find.

They are plain LLVM vectors, so the same code gives SSE, AVX or NEON. A vector holds one channel of two runs
of pixels. The runs never mix, since AVX shuffles only within each half of a register.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from realtime.compiled.vectors import shuffled

RUN = 8  # pixels
_SHORTS, _INTS = (ir.VectorType(ir.IntType(bits), 2 * RUN) for bits in (16, 32))
_BYTES = ir.VectorType(ir.IntType(8), 4 * RUN)
_ZERO = 4 * RUN  # in a shuffle of bytes, the place of a zero


class Lanes:
    """Each operation emits its instruction. Sums wrap around."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    @classmethod
    def repeating(cls, builder: Any, address: Any) -> "Lanes":
        """The pair of int16 at an address, in turn. Filling a vector with a pair takes only a load."""
        pairs = ir.VectorType(ir.IntType(32), RUN)
        pair = builder.load(builder.bitcast(address, pairs.element.as_pointer()), align=2)
        vector = builder.insert_element(pairs(ir.Undefined), pair, pairs.element(0))
        return cls(builder, builder.bitcast(shuffled(builder, vector, vector, [0] * RUN), _SHORTS))

    @classmethod
    def filled(cls, builder: Any, number: Any) -> "Lanes":
        first = builder.insert_element(_SHORTS(None), number, ir.IntType(32)(0))
        return cls(builder, shuffled(builder, first, first, [0] * 2 * RUN))

    @classmethod
    def narrowed(cls, builder: Any, floats: Any) -> "Lanes":
        """Finite floats, rounded toward zero and held within int16."""
        whole = builder.fptosi(floats, _INTS)
        for comparison, limit in ((">", _INTS([-32768] * 2 * RUN)), ("<", _INTS([32767] * 2 * RUN))):
            whole = builder.select(builder.icmp_signed(comparison, whole, limit), whole, limit)
        return cls(builder, builder.trunc(whole, _SHORTS))

    def _of(self, other: "Lanes | int") -> Any:
        return other.value if isinstance(other, Lanes) else _SHORTS([other] * 2 * RUN)

    def __add__(self, other: "Lanes | int") -> "Lanes":
        return Lanes(self.builder, self.builder.add(self.value, self._of(other)))

    def __sub__(self, other: "Lanes | int") -> "Lanes":
        return Lanes(self.builder, self.builder.sub(self.value, self._of(other)))

    def __lshift__(self, bits: int) -> "Lanes":
        return Lanes(self.builder, self.builder.shl(self.value, self._of(bits)))

    def __rshift__(self, bits: "Lanes | int") -> "Lanes":
        return Lanes(self.builder, self.builder.ashr(self.value, self._of(bits)))

    def times(self, other: "Lanes | int") -> "Lanes":
        """The product over 65536, rounded down."""
        builder = self.builder
        product = builder.mul(builder.sext(self.value, _INTS), builder.sext(self._of(other), _INTS))
        return Lanes(builder, builder.trunc(builder.ashr(product, _INTS([16] * 2 * RUN)), _SHORTS))

    def _chosen(self, comparison: str, other: "Lanes | int") -> "Lanes":
        is_kept = self.builder.icmp_signed(comparison, self.value, self._of(other))
        return Lanes(self.builder, self.builder.select(is_kept, self.value, self._of(other)))

    def at_least(self, other: "Lanes | int") -> "Lanes":
        return self._chosen(">", other)

    def at_most(self, other: "Lanes | int") -> "Lanes":
        return self._chosen("<", other)

    def any_above(self, limit: int) -> Any:
        bits = self.builder.bitcast(
            self.builder.icmp_signed(">", self.value, self._of(limit)), ir.IntType(2 * RUN)
        )
        return self.builder.icmp_unsigned("!=", bits, bits.type(0))


def _bytes_at(builder: Any, address: Any, offset: int, count: int) -> Any:
    start = builder.gep(address, [ir.IntType(32)(offset)])
    return builder.bitcast(start, ir.VectorType(ir.IntType(8), count).as_pointer())


def _gathered(builder: Any, sources: Sequence[Any], picks: Sequence[tuple[int, int] | None]) -> Any:
    """In each half, the byte (source, place) for each of sixteen picks, or zero for None."""
    parts = []
    for number, source in enumerate(sources):
        places = [
            half + pick[1] if pick and pick[0] == number else _ZERO for half in (0, 16) for pick in picks
        ]
        parts.append(shuffled(builder, source, _BYTES(None), places))
    return builder.or_(*parts)


def load_pixels(builder: Any, runs: Sequence[Any]) -> list[Lanes]:
    """The 8-bit pixels at two addresses, as three channels of levels."""
    ends, channels = [], []
    for offset in (0, 8):
        first, second = (builder.load(_bytes_at(builder, run, offset, 16), align=1) for run in runs)
        ends.append(shuffled(builder, first, second, range(32)))
    for channel in range(3):
        picks = [pick for n in range(channel, 24, 3) for pick in ((0, n) if n < 16 else (1, n - 8), None)]
        channels.append(Lanes(builder, builder.bitcast(_gathered(builder, ends, picks), _SHORTS)))
    return channels


def _packed(builder: Any, first: Lanes, second: Lanes) -> Any:
    """In each half, a run of the first and a run of the second, as bytes within 0..255."""
    wide = ir.VectorType(_SHORTS.element, 4 * RUN)
    places = [start + n for start in (0, 2 * RUN, RUN, 3 * RUN) for n in range(RUN)]
    both = shuffled(builder, first.value, second.value, places)
    for comparison, limit in ((">", wide(None)), ("<", wide([255] * 4 * RUN))):
        both = builder.select(builder.icmp_signed(comparison, both, limit), both, limit)
    return builder.trunc(both, _BYTES)


def store_pixels(builder: Any, runs: Sequence[Any], channels: Sequence[Lanes]) -> None:
    """The reverse. Levels are held within 0..255."""
    sources = _packed(builder, *channels[:2]), _packed(builder, channels[2], channels[2])
    picks = [(channel // 2, pixel + RUN * (channel % 2)) for pixel in range(RUN) for channel in range(3)]
    for offset in (0, 8):
        halves = _gathered(builder, sources, picks[offset : offset + 16])
        for half, run in zip((0, 16), runs, strict=True):
            stored = shuffled(builder, halves, halves, range(half, half + 16))
            builder.store(stored, _bytes_at(builder, run, offset, 16), align=1)
