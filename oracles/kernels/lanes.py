"""Vectors for kernels: sixteen replications side by side, written like one.

numba vectorises simple loops only, and a simulation is a recursion. These types map straight to
LLVM vectors, which LLVM fits to whatever the processor has. They take + - * / (floats),
+ - * ^ | & << >> (integers), and comparisons, whose result goes to `where` or `any_lane`.
A plain number on either side of an operator stands for that number in every lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 16

Lanes = Any
"""For annotations: a vector exists only inside compiled code."""


class _Vector(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"lanes({element})")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, LANES))


def _compiled(typing: Callable[..., Any]) -> Callable[..., Any]:
    built: Callable[..., Any] = intrinsic(typing)
    return built


def _spread(context: Any, builder: Any, value: Any, given: Any, vector: _Vector) -> Any:
    if isinstance(given, _Vector):
        return value
    empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
    element = context.cast(builder, value, given, vector.element)
    first = builder.insert_element(empty, element, ir.IntType(32)(0))
    lane_zero = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
    return builder.shuffle_vector(first, empty, lane_zero)


def _common(left: Any, right: Any) -> _Vector | None:
    vectors = {side for side in (left, right) if isinstance(side, _Vector)}
    return vectors.pop() if len(vectors) == 1 else None


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    data = context.make_array(array_type)(context, builder, array).data
    vector = context.get_value_type(_Vector(array_type.dtype))
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


@_compiled
def full(_: Any, value: Any) -> Any:
    """A typed number, such as np.float32(0), in every lane."""
    vector = _Vector(types.unliteral(value))
    return vector(value), lambda c, b, _, args: _spread(c, b, args[0], value, vector)


@_compiled
def load(_: Any, array: Any, index: Any) -> Any:
    """The sixteen elements of a contiguous array from this flat index on. It checks no bounds."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, *args), align=4)

    return _Vector(array.dtype)(array, types.intp), emit


@_compiled
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """The reverse of `load`."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, array, *args[:2]), align=4)
        return context.get_dummy_value()

    return (types.none(array, types.intp, vector), emit) if vector.element == array.dtype else None


@_compiled
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    vector = _common(chosen, otherwise)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = zip(args[1:], signature.args[1:], strict=True)
        sides = [_spread(context, builder, *pair, signature.return_type) for pair in pairs]
        return builder.select(args[0], *sides)

    return vector and (vector(mask, chosen, otherwise), emit)


@_compiled
def any_lane(_: Any, mask: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return cgutils.is_not_null(builder, builder.bitcast(args[0], ir.IntType(LANES)))

    return types.boolean(mask), emit


def _conversion(instruction: str, element: Any) -> Callable[..., Any]:
    target = _Vector(element)

    def typing(_: Any, vector: Any) -> Any:
        def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
            return getattr(builder, instruction)(args[0], context.get_value_type(target))

        return target(vector), emit

    return _compiled(typing)


to_float = _conversion("sitofp", types.float32)
"""32-bit integers, read as signed, to the floats of the same value."""
bits_of = _conversion("bitcast", types.uint32)
float_from_bits = _conversion("bitcast", types.float32)


def _define(symbols: tuple[Any, ...], build: Callable[..., Any], compares: bool = False) -> None:
    """Give vectors an operator. `build` takes the IR builder, the element type and both sides."""

    def result(left: Any, right: Any) -> Any:
        vector = _common(left, right)
        return vector and (_Vector(types.boolean) if compares else vector)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _common(*signature.args)
        assert vector is not None
        pairs = zip(args, signature.args, strict=True)
        sides = [_spread(context, builder, *pair, vector) for pair in pairs]
        return build(builder, vector.element, *sides)

    for symbol in symbols:
        type_callable(symbol)(lambda _: result)
        for sides in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
            lower_builtin(symbol, *sides)(emit)


def _instruction(on_floats: str, on_integers: str) -> Callable[..., Any]:
    def build(builder: Any, element: Any, left: Any, right: Any) -> Any:
        name = on_floats if isinstance(element, types.Float) else on_integers
        return getattr(builder, name)(left, right)

    return build


def _comparison(relation: str) -> Callable[..., Any]:
    def build(builder: Any, element: Any, left: Any, right: Any) -> Any:
        if isinstance(element, types.Float):
            return builder.fcmp_ordered(relation, left, right)
        compare = builder.icmp_signed if element.signed else builder.icmp_unsigned
        return compare(relation, left, right)

    return build


def _extreme(relation: str) -> Callable[..., Any]:
    def build(builder: Any, element: Any, left: Any, right: Any) -> Any:
        return builder.select(_comparison(relation)(builder, element, left, right), left, right)

    return build


def larger(left: Lanes, right: Lanes) -> Lanes:
    raise TypeError("only kernels have lanes")


def smaller(left: Lanes, right: Lanes) -> Lanes:
    raise TypeError("only kernels have lanes")


_define((operator.add, operator.iadd), _instruction("fadd", "add"))
_define((operator.sub, operator.isub), _instruction("fsub", "sub"))
_define((operator.mul, operator.imul), _instruction("fmul", "mul"))
_define((operator.truediv,), _instruction("fdiv", ""))
_define((operator.xor, operator.ixor), _instruction("", "xor"))
_define((operator.or_,), _instruction("", "or_"))
_define((operator.and_,), _instruction("", "and_"))
_define((operator.lshift,), _instruction("", "shl"))
_define((operator.rshift,), _instruction("", "lshr"))
_define((larger,), _extreme(">"))
_define((smaller,), _extreme("<"))
_define((operator.lt,), _comparison("<"), compares=True)
_define((operator.le,), _comparison("<="), compares=True)
_define((operator.gt,), _comparison(">"), compares=True)
_define((operator.ge,), _comparison(">="), compares=True)
_define((operator.eq,), _comparison("=="), compares=True)
