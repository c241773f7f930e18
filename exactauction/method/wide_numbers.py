"""Integers of several limbs, as a type of Numba's. Importing this module loads Numba.

LLVM has integers of any size, so each operation is one of its instructions. The type offers what
the kernel asks of an amount, and a product. Nothing ever narrows it to int64.
"""

# mypy: allow-untyped-defs, allow-untyped-calls, allow-untyped-decorators, allow-subclassing-any

import operator
from collections.abc import Callable
from types import FunctionType

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    overload,
    register_model,
    type_callable,
)
from numba.np.arrayobj import populate_array

_LIMB = ir.IntType(64)
_SUMS = {operator.add: "add", operator.iadd: "add", operator.sub: "sub", operator.mul: "mul"}
_ORDERS = {operator.lt: "<", operator.le: "<=", operator.gt: ">", operator.ge: ">="}


class Wide(types.Type):
    """A signed integer of this many limbs."""

    def __init__(self, limbs: int) -> None:
        self.limbs = limbs
        super().__init__(f"wide{limbs}")

    def can_convert_from(self, context, other):
        return Conversion.safe if isinstance(other, types.Integer) and other.signed else None


@register_model(Wide)
class _WideModel(models.PrimitiveModel):
    """One integer in registers, and its limbs in an array, whatever their alignment."""

    def __init__(self, manager, wide):
        super().__init__(manager, wide, ir.IntType(64 * wide.limbs))

    def get_data_type(self):
        return ir.ArrayType(_LIMB, self.fe_type.limbs)

    def as_data(self, builder, number):
        limbs = self.get_data_type()(ir.Undefined)
        for index in range(self.fe_type.limbs):
            limb = builder.trunc(builder.lshr(number, self.be_type(64 * index)), _LIMB)
            limbs = builder.insert_value(limbs, limb, index)
        return limbs

    def from_data(self, builder, limbs):
        number = self.be_type(0)
        for index in range(self.fe_type.limbs):
            limb = builder.zext(builder.extract_value(limbs, index), self.be_type)
            number = builder.or_(number, builder.shl(limb, self.be_type(64 * index)))
        return number


def widened(function: Callable[..., object], limbs: int) -> FunctionType:
    """An entry point that takes wide vectors as arrays of limbs, alone or in `Tables`."""

    @intrinsic
    def as_wide(_, arguments):
        result = types.Tuple([_wide_type(part, Wide(limbs)) for part in arguments])

        def generate(context, builder, signature, values):
            return _wide_value(context, builder, values[0], arguments, result)

        return result(arguments), generate

    # As globals, since Numba would find no cached code for a closure.
    return FunctionType(_entry.__code__, {**globals(), "function": function, "as_wide": as_wide})


def _entry(*arguments):
    return function(*as_wide(arguments))  # type: ignore[name-defined] # noqa: F821


def _wide_type(kind, wide):
    if isinstance(kind, types.Array) and kind.ndim == 2:
        return types.Array(wide, 1, "C")
    if not isinstance(kind, types.NamedTuple):
        return kind
    parts = [
        wide if field in ("zero", "never") else _wide_type(part, wide)
        for field, part in zip(kind.fields, kind.types, strict=True)
    ]
    return types.NamedTuple(parts, kind.instance_class)


def _wide_value(context, builder, value, old, new):
    if old == new:
        return value
    if isinstance(new, Wide):  # zero or never, which are given by their last limb
        number = context.get_value_type(new)
        return builder.shl(builder.sext(value, number), number(64 * (new.limbs - 1)))
    if isinstance(new, types.BaseTuple):
        parts = [
            _wide_value(context, builder, builder.extract_value(value, index), old[index], part)
            for index, part in enumerate(new)
        ]
        return context.make_tuple(builder, new, parts)
    rows, vector = context.make_array(old)(context, builder, value), context.make_array(new)
    size = context.get_constant(types.intp, 8 * new.dtype.limbs)
    data = builder.bitcast(rows.data, context.get_data_type(new.dtype).as_pointer())
    shape = [builder.extract_value(rows.shape, 0)]
    return populate_array(vector(context, builder), data, shape, [size], size, None)._getvalue()


@lower_cast(types.Integer, Wide)
def _extend(context, builder, old, new, value):
    return builder.sext(value, context.get_value_type(new))


def _define(operation):
    @type_callable(operation)
    def typing(_):
        def result(left, right):
            if isinstance(left, Wide) and (right == left or isinstance(right, types.Integer)):
                return left if operation in _SUMS else types.boolean
            return None

        return result

    @lower_builtin(operation, Wide, Wide)
    @lower_builtin(operation, Wide, types.Integer)
    def lowering(context, builder, signature, values):
        left, right = values[0], context.cast(builder, values[1], *signature.args[::-1])
        if operation in _SUMS:
            return getattr(builder, _SUMS[operation])(left, right)
        return builder.icmp_signed(_ORDERS[operation], left, right)


for _operation in (*_SUMS, *_ORDERS):
    _define(_operation)


@overload(min)
def _min(left, right):
    return (lambda left, right: right if right < left else left) if isinstance(left, Wide) else None


@overload(max)
def _max(left, right):
    return (lambda left, right: right if right > left else left) if isinstance(left, Wide) else None
