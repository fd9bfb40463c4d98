"""Operations on one block of 16 values at once, written in LLVM's portable vector form.

numba does not vectorise a loop this short. Each `start` is a flat index into a contiguous array.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core.cgutils import int32_t, voidptr_t

from kmedoids_core.distances.table import BLOCK

intrinsic: Any = extending.intrinsic  # Callers leave out the first argument, which its own type forbids.

_SINGLES = ir.VectorType(ir.FloatType(), BLOCK)
_DOUBLES = ir.VectorType(ir.DoubleType(), BLOCK)


class _Emitter:
    """The arguments of one intrinsic, by position, as vectors."""

    def __init__(self, context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        self.context, self.builder, self.types, self.arguments = context, builder, signature.args, arguments

    def pointer(self, array: int, start: int) -> Any:
        data = self.context.make_array(self.types[array])(
            self.context, self.builder, self.arguments[array]
        ).data
        index = self.context.cast(self.builder, self.arguments[start], self.types[start], types.intp)
        vector = ir.VectorType(self.context.get_data_type(self.types[array].dtype), BLOCK)
        return self.builder.bitcast(self.builder.gep(data, [index]), vector.as_pointer())

    def load(self, array: int, start: int) -> Any:
        return self.builder.load(self.pointer(array, start), align=4)

    def repeat(self, scalar: int, kind: Any) -> Any:
        value = self.context.cast(self.builder, self.arguments[scalar], self.types[scalar], kind)
        empty = ir.Constant(ir.VectorType(value.type, BLOCK), ir.Undefined)
        first = self.builder.insert_element(empty, value, ir.IntType(32)(0))
        return self.builder.shuffle_vector(
            first, empty, ir.Constant(ir.VectorType(ir.IntType(32), BLOCK), None)
        )

    def bits(self, flags: Any) -> Any:
        return self.builder.zext(self.builder.bitcast(flags, ir.IntType(BLOCK)), ir.IntType(64))


@intrinsic
def add_savings(_: Any, sums: Any, start: Any, costs: Any, at: Any, low: Any, high: Any, weight: Any) -> Any:
    """sums[start:] += weight * (high - clip(costs[at:], low, high)), in float64."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = _Emitter(context, builder, signature, arguments)
        cost, floor, ceiling = (
            given.load(2, 3),
            given.repeat(4, types.float32),
            given.repeat(5, types.float32),
        )
        cost = builder.select(builder.fcmp_ordered(">", cost, floor), cost, floor)
        cost = builder.select(builder.fcmp_ordered("<", cost, ceiling), cost, ceiling)
        saving = builder.fsub(builder.fpext(ceiling, _DOUBLES), builder.fpext(cost, _DOUBLES))
        weighted = builder.fmul(saving, given.repeat(6, types.float64), flags=["contract"])
        builder.store(
            builder.fadd(given.load(0, 1), weighted, flags=["contract"]), given.pointer(0, 1), align=4
        )
        return context.get_dummy_value()

    return types.none(sums, start, costs, at, low, high, weight), emit


@intrinsic
def lanes_reaching(_: Any, first: Any, second: Any, start: Any, level: Any) -> Any:
    """A bit for each lane where first + second >= level."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = _Emitter(context, builder, signature, arguments)
        total = builder.fadd(given.load(0, 2), given.load(1, 2))
        return given.bits(builder.fcmp_ordered(">=", total, given.repeat(3, types.float64)))

    return types.int64(first, second, start, level), emit


@intrinsic
def lanes_below(_: Any, costs: Any, at: Any, limits: Any, start: Any) -> Any:
    """A bit for each lane where costs[at:] < limits[start:]."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = _Emitter(context, builder, signature, arguments)
        return given.bits(builder.fcmp_ordered("<", given.load(0, 1), given.load(2, 3)))

    return types.int64(costs, at, limits, start), emit


@intrinsic
def lanes_holding(_: Any, numbers: Any, start: Any, number: Any) -> Any:
    """A bit for each lane where the int32 `numbers` hold `number`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = _Emitter(context, builder, signature, arguments)
        return given.bits(builder.icmp_signed("==", given.load(0, 1), given.repeat(2, types.int32)))

    return types.int64(numbers, start, number), emit


@intrinsic
def lanes_differing(_: Any, first: Any, second: Any, start: Any) -> Any:
    """A bit for each lane where two integer arrays differ."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        given = _Emitter(context, builder, signature, arguments)
        return given.bits(builder.icmp_signed("!=", given.load(0, 2), given.load(1, 2)))

    return types.int64(first, second, start), emit


@intrinsic
def largest_lane(_: Any, costs: Any, start: Any) -> Any:
    """The maximum of a float32 block."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values = _Emitter(context, builder, signature, arguments).load(0, 1)
        for distance in (8, 4, 2, 1):
            partners = ir.Constant(ir.VectorType(ir.IntType(32), BLOCK), [i ^ distance for i in range(BLOCK)])
            other = builder.shuffle_vector(values, ir.Constant(_SINGLES, ir.Undefined), partners)
            values = builder.select(builder.fcmp_ordered(">", values, other), values, other)
        return builder.extract_element(values, ir.IntType(32)(0))

    return types.float32(costs, start), emit


@intrinsic
def clear_lanes(_: Any, sums: Any, start: Any) -> Any:
    """Zero a float64 block."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = _Emitter(context, builder, signature, arguments).pointer(0, 1)
        builder.store(ir.Constant(_DOUBLES, None), target, align=4)
        return context.get_dummy_value()

    return types.none(sums, start), emit


@intrinsic
def first_lane(_: Any, bits: Any) -> Any:
    """The lowest set bit's place."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), emit


@intrinsic
def prefetch(_: Any, array: Any, at: Any) -> Any:
    """Start loading the cache line of array[at]."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_Emitter(context, builder, signature, arguments).pointer(0, 1), voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [voidptr_t, int32_t, int32_t, int32_t])
        read, keep_close, data = int32_t(0), int32_t(3), int32_t(1)
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch", [voidptr_t], kind),
            [address, read, keep_close, data],
        )
        return context.get_dummy_value()

    return types.none(array, at), emit
