"""A block of 16 numbers as one machine vector, for use inside kernels.

numba unrolls a loop this short instead of vectorising it. LLVM splits these vectors into whatever
registers the processor has. A `block` counts from the start of a contiguous array of any shape.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

from kmedoids_core._support.arrays import BLOCK

_LANE = ir.IntType(32)
intrinsic: Any = extending.intrinsic  # Its stubs keep the first argument, which callers do not pass.


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.dtype).get_value_type(), BLOCK))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    vectors = builder.bitcast(data, context.get_value_type(Lanes(signature.args[0].dtype)).as_pointer())
    return builder.gep(vectors, [arguments[1]])


def _shuffled(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.Constant(ir.VectorType(_LANE, len(lanes)), lanes))


@intrinsic
def load(typing: Any, array: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return Lanes(array.dtype)(array, types.intp), emit


@intrinsic
def store(typing: Any, array: Any, block: Any, values: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(array, types.intp, Lanes(array.dtype)), emit


@intrinsic
def spread(typing: Any, value: Any) -> Any:
    """The same value in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = ir.Constant(context.get_value_type(signature.return_type), None)
        return _shuffled(builder, builder.insert_element(empty, arguments[0], _LANE(0)), [0] * BLOCK)

    return Lanes(value)(value), emit


@intrinsic
def widen(typing: Any, values: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.fpext(arguments[0], context.get_value_type(signature.return_type))

    return Lanes(types.float64)(values), emit


@intrinsic
def add_product(typing: Any, start: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.fmul(arguments[1], arguments[2], flags=["contract"])
        return builder.fadd(arguments[0], product, flags=["contract"])

    return start(start, start, start), emit


@intrinsic
def where_less(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return then(left, left, then, then), emit


def _binary(operation: Callable[[Any, Any, Any], Any], result: Any = None) -> Any:
    """An intrinsic on two blocks of one type. It returns that type too, unless `result` is given."""

    def define(typing: Any, left: Any, right: Any) -> Any:
        return (result or left)(left, left), lambda context, builder, signature, pair: operation(
            builder, *pair
        )

    return intrinsic(define)


def _bits_where(comparison: str) -> Any:
    def compare(builder: Any, left: Any, right: Any) -> Any:
        method = builder.icmp_signed if isinstance(left.type.element, ir.IntType) else builder.fcmp_ordered
        return builder.zext(
            builder.bitcast(method(comparison, left, right), ir.IntType(BLOCK)), ir.IntType(64)
        )

    return _binary(compare, types.int64)


def _folded(operation: Callable[[Any, Any, Any], Any]) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, width = arguments[0], BLOCK
        while width > 1:
            width //= 2
            halves = (_shuffled(builder, vector, list(range(start, start + width))) for start in (0, width))
            vector = operation(builder, *halves)
        return builder.extract_element(vector, _LANE(0))

    def define(typing: Any, values: Any) -> Any:
        return values.dtype(values), emit

    return intrinsic(define)


def _keep(comparison: str) -> Callable[[Any, Any, Any], Any]:
    return lambda builder, left, right: builder.select(
        builder.fcmp_ordered(comparison, left, right), left, right
    )


def _unary(name: str) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind, bits = arguments[0].type, signature.return_type.dtype.bitwidth
        declared = ir.FunctionType(kind, [kind])
        function = cgutils.get_or_insert_function(builder.module, declared, f"llvm.{name}.v{BLOCK}f{bits}")
        return builder.call(function, arguments)

    def define(typing: Any, values: Any) -> Any:
        return values(values), emit

    return intrinsic(define)


absolute, root = _unary("fabs"), _unary("sqrt")
plus, minus, times = _binary(ir.IRBuilder.fadd), _binary(ir.IRBuilder.fsub), _binary(ir.IRBuilder.fmul)
minimum, maximum = _binary(_keep("<")), _binary(_keep(">"))
total, least, largest = _folded(ir.IRBuilder.fadd), _folded(_keep("<")), _folded(_keep(">"))
# Each gives an integer with a bit for every lane in which it holds.
below, at_most, equal, unequal = (_bits_where(comparison) for comparison in ("<", "<=", "==", "!="))


@intrinsic
def first(typing: Any, bits: Any) -> Any:
    """The lowest lane whose bit is set."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], cgutils.true_bit)

    return types.int64(types.int64), emit


@intrinsic
def transpose(typing: Any, array: Any) -> Any:
    """Of the array's first 16 blocks, in place."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        places = [context.get_constant(types.intp, row) for row in range(BLOCK)]
        addresses = [_address(context, builder, signature, [arguments[0], place]) for place in places]
        rows = [builder.load(address, align=4) for address in addresses]
        for bit in (1, 2, 4, 8):  # Each stage swaps one bit of the row's number with that of the lane's.
            low = [lane - bit + BLOCK if lane & bit else lane for lane in range(BLOCK)]
            high = [lane + BLOCK if lane & bit else lane + bit for lane in range(BLOCK)]
            masks = [ir.Constant(ir.VectorType(_LANE, BLOCK), mask) for mask in (low, high)]
            rows = [
                builder.shuffle_vector(rows[row & ~bit], rows[row | bit], masks[bool(row & bit)])
                for row in range(BLOCK)
            ]
        for row, address in zip(rows, addresses, strict=True):
            builder.store(row, address, align=4)
        return context.get_dummy_value()

    return types.none(array), emit


@intrinsic
def prefetch(typing: Any, array: Any, block: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = builder.bitcast(_address(context, builder, signature, arguments), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _LANE, _LANE, _LANE])
        function = builder.module.declare_intrinsic("llvm.prefetch", [cgutils.voidptr_t], kind)
        builder.call(function, [address, _LANE(0), _LANE(3), _LANE(1)])  # To read, keep close, as data.
        return context.get_dummy_value()

    return types.none(array, types.intp), emit
