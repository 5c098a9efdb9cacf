"""A cosine and a sine in one processor register, for compiled code.

Numba vectorises along a loop only, which a sparse row does not allow. Summing both parts at once halves the loads.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

PLACES = [ir.IntType(32)(place) for place in range(2)]


class Pair(types.Type):
    def __init__(self, dtype: types.Type) -> None:
        self.dtype = dtype
        super().__init__(f"Pair({dtype})")


@register_model(Pair)
class _PairModel(models.PrimitiveModel):
    def __init__(self, manager: Any, pair: Pair) -> None:
        super().__init__(manager, pair, ir.VectorType(manager.lookup(pair.dtype).get_value_type(), 2))


@intrinsic
def zero_pair(typing: Any, array: Any) -> Any:
    """Of the array's precision."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.get_value_type(signature.return_type)(None)

    return Pair(array.dtype)(array), write


@intrinsic
def add_weighted(typing: Any, total: Any, weight: Any, array: Any, place: Any) -> Any:
    """total + weight · (array[place], array[place + 1]), for a contiguous array and an unsigned place."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        total, weight, values, index = arguments
        start = context.make_array(array)(context, builder, values).data
        address = builder.gep(start, [context.cast(builder, index, place, types.uintp)])
        pair = builder.load(builder.bitcast(address, total.type.as_pointer()), align=array.dtype.bitwidth // 8)
        return _plus_product(builder, total, weight, pair)

    return total(total, array.dtype, array, place), write


@intrinsic
def add_scaled(typing: Any, total: Any, weight: Any, pair: Any) -> Any:
    """total + weight · pair"""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _plus_product(builder, *arguments)

    return total(total, total.dtype, pair), write


def _plus_product(builder: Any, total: Any, weight: Any, pair: Any) -> Any:
    weights = total.type(ir.Undefined)
    for part in PLACES:
        weights = builder.insert_element(weights, weight, part)
    return builder.fadd(total, builder.fmul(weights, pair, flags=["contract"]), flags=["contract"])


@intrinsic
def parts_of(typing: Any, pair: Any) -> Any:
    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        parts = [builder.extract_element(arguments[0], place) for place in PLACES]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.UniTuple(pair.dtype, 2)(pair), write
