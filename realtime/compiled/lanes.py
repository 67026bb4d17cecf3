"""Vectors of int16 for intrinsics, where a loop must have a shape that the compiler would not find.

They are plain LLVM vectors, so the same code gives SSE, AVX or NEON. A vector holds one channel of two or
four runs of pixels. The runs never mix, since AVX shuffles only within each sixteen bytes of a register.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from realtime.compiled.processor import HAS_AVX2, HAS_NARROW_AVX2, HAS_WIDE_REGISTERS
from realtime.compiled.vectors import WIDE_LANES, call, filled, halves, like, shuffled

RUN = 8  # pixels
RUNS = WIDE_LANES // RUN  # that fill a register
_BYTE, _SHORT, _INT = map(ir.IntType, (8, 16, 32))


def _of_lanes(element: Any, value: Any) -> Any:
    return ir.VectorType(element, value.type.count)


def _within(builder: Any, value: Any, least: int, most: int) -> Any:
    for comparison, limit in ((">", like(value, least)), ("<", like(value, most))):
        value = builder.select(builder.icmp_signed(comparison, value, limit), value, limit)
    return value


class Lanes:
    """Each operation emits its instruction. Sums wrap around."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    @classmethod
    def repeating(cls, builder: Any, address: Any) -> "Lanes":
        """The pair of int16 at an address, in turn. Filling a vector with a pair takes only a load."""
        pairs = filled(
            builder, builder.load(builder.bitcast(address, _INT.as_pointer()), align=2), WIDE_LANES // 2
        )
        return cls(builder, builder.bitcast(pairs, ir.VectorType(_SHORT, WIDE_LANES)))

    @classmethod
    def filled(cls, builder: Any, number: Any) -> "Lanes":
        return cls(builder, filled(builder, number, WIDE_LANES))

    @classmethod
    def narrowed(cls, builder: Any, floats: Any) -> "Lanes":
        """Finite floats, rounded toward zero and held within int16."""
        if HAS_NARROW_AVX2:
            ints = (
                call(builder, "x86.avx.cvtt.ps2dq.256", each, gives=_of_lanes(_INT, each))
                for each in halves(builder, floats)
            )
            packed = call(builder, "x86.avx2.packssdw", *ints, gives=_of_lanes(_SHORT, floats))
            order = [
                start + n for start in (0, 8, 4, 12) for n in range(4)
            ]  # it packs each sixteen bytes apart
            return cls(builder, shuffled(builder, packed, packed, order))
        whole = _within(builder, builder.fptosi(floats, _of_lanes(_INT, floats)), -32768, 32767)
        return cls(builder, builder.trunc(whole, _of_lanes(_SHORT, floats)))

    def _of(self, other: "Lanes | int") -> Any:
        return other.value if isinstance(other, Lanes) else like(self.value, other)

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
        return self._high_product(other, "pmulh", self.builder.sext)

    def unsigned_times(self, other: "Lanes | int") -> "Lanes":
        return self._high_product(other, "pmulhu", self.builder.zext)

    def _high_product(self, other: "Lanes | int", instruction: str, widened: Any) -> "Lanes":
        """The compiler finds x86's instruction for a lone product, but not in a chain or across a branch."""
        builder, ints, factors = self.builder, _of_lanes(_INT, self.value), (self.value, self._of(other))
        if HAS_AVX2:
            name = f"avx512.{instruction}.w.512" if HAS_WIDE_REGISTERS else f"avx2.{instruction}.w"
            return Lanes(builder, call(builder, f"x86.{name}", *factors))
        product = builder.mul(*(widened(each, ints) for each in factors))
        return Lanes(builder, builder.trunc(builder.lshr(product, like(product, 16)), self.value.type))

    def _chosen(self, comparison: str, other: "Lanes | int") -> "Lanes":
        is_kept = self.builder.icmp_signed(comparison, self.value, self._of(other))
        return Lanes(self.builder, self.builder.select(is_kept, self.value, self._of(other)))

    def at_least(self, other: "Lanes | int") -> "Lanes":
        return self._chosen(">", other)

    def at_most(self, other: "Lanes | int") -> "Lanes":
        return self._chosen("<", other)

    def any_above(self, limit: "Lanes | int") -> Any:
        bits = self.builder.bitcast(
            self.builder.icmp_signed(">", self.value, self._of(limit)), ir.IntType(self.value.type.count)
        )
        return self.builder.icmp_unsigned("!=", bits, bits.type(0))


def _bytes_at(builder: Any, address: Any, offset: int) -> Any:
    return builder.bitcast(builder.gep(address, [_INT(offset)]), ir.VectorType(_BYTE, 16).as_pointer())


def _joined(builder: Any, parts: Sequence[Any]) -> Any:
    if len(parts) == 1:
        return parts[0]
    first, second = _joined(builder, parts[: len(parts) // 2]), _joined(builder, parts[len(parts) // 2 :])
    return shuffled(builder, first, second, range(2 * first.type.count))


def _gathered(builder: Any, sources: Sequence[Any], picks: Sequence[tuple[int, int] | None]) -> Any:
    """For each run, the byte (source, place) for each of sixteen picks, or zero for None."""
    parts, count = [], sources[0].type.count
    for number, source in enumerate(sources):
        places = [
            start + pick[1] if pick and pick[0] == number else count
            for start in range(0, count, 16)
            for pick in picks
        ]
        parts.append(shuffled(builder, source, source.type(None), places))
    return builder.or_(*parts)


def load_pixels(builder: Any, runs: Sequence[Any]) -> list[Lanes]:
    """The 8-bit pixels at some addresses, as three channels of levels."""
    ends = [
        _joined(builder, [builder.load(_bytes_at(builder, run, offset), align=1) for run in runs])
        for offset in (0, 8)
    ]
    channels, shorts = [], ir.VectorType(_SHORT, RUN * len(runs))
    for channel in range(3):
        picks = [pick for n in range(channel, 24, 3) for pick in ((0, n) if n < 16 else (1, n - 8), None)]
        channels.append(Lanes(builder, builder.bitcast(_gathered(builder, ends, picks), shorts)))
    return channels


def _packed(builder: Any, first: Lanes, second: Lanes) -> Any:
    """Runs of the first and of the second in turn, as bytes within 0..255."""
    count = first.value.type.count
    places = [side + start + n for start in range(0, count, RUN) for side in (0, count) for n in range(RUN)]
    both = _within(builder, shuffled(builder, first.value, second.value, places), 0, 255)
    return builder.trunc(both, _of_lanes(_BYTE, both))


def store_pixels(builder: Any, runs: Sequence[Any], channels: Sequence[Lanes]) -> None:
    """The reverse. Levels are held within 0..255."""
    sources = _packed(builder, *channels[:2]), _packed(builder, channels[2], channels[2])
    picks = [(channel // 2, pixel + RUN * (channel % 2)) for pixel in range(RUN) for channel in range(3)]
    for offset in (0, 8):
        ends = _gathered(builder, sources, picks[offset : offset + 16])
        for number, run in enumerate(runs):
            stored = shuffled(builder, ends, ends, range(16 * number, 16 * number + 16))
            builder.store(stored, _bytes_at(builder, run, offset), align=1)


def load_row(builder: Any, address: Any) -> list[Lanes]:
    """`load_pixels` for runs that follow each other, where bytes can be shuffled across a whole register."""
    size = 2 * WIDE_LANES
    first, last = (
        builder.load(
            builder.bitcast(builder.gep(address, [_INT(n)]), ir.VectorType(_BYTE, size).as_pointer()), align=1
        )
        for n in (0, WIDE_LANES)
    )
    channels = []
    for channel in range(3):
        places = [n + WIDE_LANES * (n >= size) for n in range(channel, 3 * WIDE_LANES, 3) for _ in range(2)]
        twice = builder.bitcast(shuffled(builder, first, last, places), ir.VectorType(_SHORT, WIDE_LANES))
        channels.append(Lanes(builder, builder.lshr(twice, like(twice, 8))))
    return channels


def store_row(builder: Any, address: Any, channels: Sequence[Lanes]) -> None:
    sources, size = (
        (_packed(builder, *channels[:2]), _packed(builder, channels[2], channels[2])),
        2 * WIDE_LANES,
    )
    places = [
        size * (channel // 2) + RUN * (channel % 2) + pixel + pixel // RUN * RUN
        for pixel in range(WIDE_LANES)
        for channel in range(3)
    ]
    for start, stop in ((0, size), (size, len(places))):
        stored = shuffled(builder, *sources, places[start:stop])
        builder.store(
            stored, builder.bitcast(builder.gep(address, [_INT(start)]), stored.type.as_pointer()), align=1
        )
