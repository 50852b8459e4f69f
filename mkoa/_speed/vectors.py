"""A numba number type that holds eight floats, and its machine instructions. See `lanes`."""

import operator
from collections.abc import Callable
from types import ModuleType
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typeconv import Conversion
from numba.core.types import CompileResultWAP
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_cast,
    models,
    register_model,
    type_callable,
)

from mkoa._speed.jit import Kernel, choose

WIDTH = 8
_FLOATS = ir.VectorType(ir.DoubleType(), WIDTH)
_FLAGS = ir.VectorType(ir.IntType(1), WIDTH)


class Lanes(types.Type):
    """Eight floats. A plain number becomes one by being copied into every lane."""

    def can_convert_from(self, context: Any, other: Any) -> Any:
        return Conversion.safe if isinstance(other, types.Float | types.Integer) else None

    def unify(self, context: Any, other: Any) -> Any:
        return self if self.can_convert_from(context, other) else None


class Mask(types.Type):
    """The eight outcomes of a comparison."""


_LANES = Lanes("Lanes")
_MASK = Mask("Mask")
_POINT = types.Array(_LANES, 1, "C", aligned=False)
register_model(Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLOATS))
register_model(Mask)(lambda manager, kind: models.PrimitiveModel(manager, kind, _FLAGS))


@lower_cast(types.Number, Lanes)
def _spread(context: Any, builder: Any, source: Any, target: Any, value: Any) -> Any:
    number = context.cast(builder, value, source, types.float64)
    first = builder.insert_element(_FLOATS(None), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


@intrinsic
def as_lanes(typing_context: Any, block: Any) -> Any:
    """View a contiguous (n, WIDTH) array as n Lanes."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source = context.make_array(block)(context, builder, arguments[0])
        view = context.make_array(_POINT)(context, builder)
        size = context.get_constant(types.intp, 8 * WIDTH)
        rows = cgutils.unpack_tuple(builder, source.shape)[0]
        data = builder.bitcast(source.data, view.data.type)
        context.populate_array(
            view, data=data, shape=[rows], strides=[size], itemsize=size, meminfo=source.meminfo
        )
        context.nrt.incref(builder, _POINT, view._getvalue())
        return view._getvalue()

    return _POINT(block), build


def entry_point(function: Callable[..., Any], *modules: ModuleType) -> int:
    """Compile a function of one point on its own, and give its address for `call`."""
    compiled = Kernel(function, modules, no_cpython_wrapper=True, no_cfunc_wrapper=False).compiled
    compiled.compile((_POINT,))
    return CompileResultWAP(compiled.overloads[_POINT,]).__wrapper_address__()


@intrinsic
def call(typing_context: Any, address: Any, point: Any) -> Any:
    """The value at a point of the function at an `entry_point`."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [arguments[1].type])
        return builder.call(builder.inttoptr(arguments[0], kind.as_pointer()), arguments[1:])

    return _LANES(address, _POINT), build


# Operations that are a single instruction


def _define(function: Any, emit: Callable[..., Any], result: Any = _LANES) -> None:
    """Make `function` work on Lanes: `emit(builder, *operands)` writes its instruction."""

    def typer(a: Any, b: Any = None, c: Any = None) -> Any:
        given = [kind for kind in (a, b, c) if kind is not None]
        if any(isinstance(kind, Lanes | Mask) for kind in given):
            return result(*[_MASK if kind == _MASK else _LANES for kind in given])
        return None

    type_callable(function)(lambda context: typer)
    for operands in ([Lanes], [Lanes] * 2, [Lanes] * 3, [Mask], [Mask, Lanes, Lanes]):
        lower_builtin(function, *operands)(lambda _, builder, __, values: emit(builder, *values))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *operands: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS] * len(operands))
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f64")
        return builder.call(function, operands)

    return emit


def teach(function: Callable[..., Any], instruction: str) -> None:
    """Make `function` mean, on Lanes, an intrinsic of LLVM, or "all" or "fmod"."""
    if instruction == "all":
        _define(function, _all_true, types.boolean)
    else:
        _define(function, ir.IRBuilder.frem if instruction == "fmod" else _llvm(instruction))


def _all_true(builder: Any, mask: Any) -> Any:
    bits = ir.IntType(WIDTH)
    return builder.icmp_unsigned("==", builder.bitcast(mask, bits), bits(-1))


for _name in ("add", "sub", "mul", "truediv"):
    _emit = getattr(ir.IRBuilder, "f" + _name.removeprefix("true"))
    _define(getattr(operator, _name), _emit)
    _define(getattr(operator, "i" + _name), _emit)
_define(operator.neg, ir.IRBuilder.fneg)
_define(operator.pow, _llvm("pow"))
_define(operator.lt, lambda builder, a, b: builder.fcmp_ordered("<", a, b), _MASK)
_define(operator.le, lambda builder, a, b: builder.fcmp_ordered("<=", a, b), _MASK)
_define(abs, _llvm("fabs"))
_define(choose, ir.IRBuilder.select)
