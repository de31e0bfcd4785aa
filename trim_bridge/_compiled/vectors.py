"""Teaches Numba one new type: LANES doubles side by side, which take one or a few vector instructions.

Such a value has +, - and * and /, and the functions below. An array in a loop is a bare pointer, with no length.
"""

import operator
from collections.abc import Callable
from typing import Annotated, Any, TypeVar, cast

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_jitable, register_model

from .codes import CHUNK, LANES

Lanes = Any
LaneArray = Annotated[Any, "lanes"]
Doubles = Annotated[Any, "float64"]
Integers = Annotated[Any, "int64"]
Indices = Annotated[Any, "int32"]
Bytes = Annotated[Any, "uint8"]
Exponents = Annotated[Any, "int8"]
IntegerView = Annotated[Any, "int64 view"]  # it may have gaps, so the loop is given its steps
ExponentView = Annotated[Any, "int8 view"]

Function = TypeVar("Function", bound=Callable[..., Any])


def inlined(function: Function) -> Function:
    """Mark a function that the loops call."""
    return cast(Function, register_jitable(forceinline=True, error_model="numpy")(function))


_DOUBLES, _WORDS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)
_ZEROS = ir.Constant(_DOUBLES, [0.0] * LANES)
_SHIFT = 1.5 * 2**52  # adding it to an integer below 2^51 puts that integer into the low bits of a double
_SHIFT_BITS = 0x4338000000000000


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__(name="lanes")


LANES_TYPE = _LanesType()
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _DOUBLES))


def _instruction(signature: Any) -> Callable[[Callable[..., Any]], Any]:
    """Makes a function for the loops from one that takes LLVM's builder and the arguments, and emits the code."""

    def decorate(emit: Callable[..., Any]) -> Any:
        typed = signature, lambda context, builder, _, arguments: emit(builder, *arguments)
        by_count = {1: lambda _, a: typed, 2: lambda _, a, b: typed, 3: lambda _, a, b, c: typed}
        return intrinsic(by_count[len(signature.args)])

    return decorate


def _llvm_call(builder: Any, name: str, *arguments: Any) -> Any:
    kind = ir.FunctionType(_DOUBLES, [_DOUBLES] * len(arguments))
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64"), arguments)


@_instruction(LANES_TYPE(LANES_TYPE, LANES_TYPE, LANES_TYPE))
def fma(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once."""
    return _llvm_call(builder, "fma", a, b, c)


@_instruction(LANES_TYPE(LANES_TYPE))
def rounded(builder: Any, a: Any) -> Any:
    return _llvm_call(builder, "rint", a)


@_instruction(LANES_TYPE(types.float64))
def everywhere(builder: Any, x: Any) -> Any:
    """One number in each lane."""
    first = builder.insert_element(_ZEROS, x, ir.IntType(32)(0))
    return builder.shuffle_vector(first, _ZEROS, ir.Constant(ir.VectorType(ir.IntType(32), LANES), [0] * LANES))


@_instruction(types.float64(LANES_TYPE, types.int64))
def lane(builder: Any, a: Any, k: Any) -> Any:
    return builder.extract_element(a, k)


@_instruction(LANES_TYPE(LANES_TYPE, types.int64, types.float64))
def with_lane(builder: Any, a: Any, k: Any, x: Any) -> Any:
    return builder.insert_element(a, x, k)


@_instruction(types.int64(LANES_TYPE))
def nonzero_lanes(builder: Any, a: Any) -> Any:
    """The lanes that are not zero, as the bits of an integer."""
    return builder.zext(builder.bitcast(builder.fcmp_unordered("!=", a, _ZEROS), ir.IntType(LANES)), ir.IntType(64))


@_instruction(LANES_TYPE(LANES_TYPE, LANES_TYPE, LANES_TYPE))
def if_nonzero(builder: Any, test: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_unordered("!=", test, _ZEROS), then, otherwise)


@_instruction(types.CPointer(LANES_TYPE)(types.CPointer(LANES_TYPE), types.int64))
def from_row(builder: Any, array: Any, start: Any) -> Any:
    """What ``array[start:]`` would be."""
    return builder.gep(array, [start])


def _words_at(builder: Any, array: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(array, [start]), _WORDS.as_pointer())


@_instruction(LANES_TYPE(types.CPointer(types.int64), types.int64))
def load_integers(builder: Any, array: Any, start: Any) -> Any:
    """LANES integers below 2^51."""
    words = builder.load(_words_at(builder, array, start), align=8)
    shifted = builder.bitcast(builder.add(words, ir.Constant(_WORDS, [_SHIFT_BITS] * LANES)), _DOUBLES)
    return builder.fsub(shifted, ir.Constant(_DOUBLES, [_SHIFT] * LANES))


@_instruction(types.int64(types.CPointer(types.int64), types.int64, LANES_TYPE))
def store_integers(builder: Any, array: Any, start: Any, a: Any) -> Any:
    shifted = builder.bitcast(builder.fadd(a, ir.Constant(_DOUBLES, [_SHIFT] * LANES)), _WORDS)
    builder.store(builder.sub(shifted, ir.Constant(_WORDS, [_SHIFT_BITS] * LANES)), _words_at(builder, array, start), 8)
    return start


@_instruction(types.void(types.CPointer(types.uint8), types.CPointer(types.uint8)))
def copy_chunk(builder: Any, target: Any, source: Any) -> Any:
    """Copy CHUNK bytes."""
    pointer = ir.VectorType(ir.IntType(8), CHUNK).as_pointer()
    builder.store(builder.load(builder.bitcast(source, pointer), align=1), builder.bitcast(target, pointer), 1)


@_instruction(types.CPointer(types.uint8)(types.CPointer(types.uint8), types.int64))
def from_byte(builder: Any, array: Any, start: Any) -> Any:
    """What ``array[start:]`` would be."""
    return builder.gep(array, [start])


@_instruction(types.int64(types.int64, types.int64, types.int64))
def wrapped(builder: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, up to a multiple of 2^64. With the plain operators an overflow is undefined."""
    return builder.add(builder.mul(a, b), c)


@_instruction(types.int64(types.int64))
def bit_count(builder: Any, a: Any) -> Any:
    return builder.ctpop(a)


def _teach_operator(python_operator: Any, name: str) -> None:
    instruction = _instruction(LANES_TYPE(LANES_TYPE, LANES_TYPE))(lambda builder, a, b: getattr(builder, name)(a, b))

    @overload(python_operator, jit_options={"forceinline": True})  # type: ignore[untyped-decorator, unused-ignore]
    def on_lanes(a, b):  # type: ignore[no-untyped-def]
        return (lambda a, b: instruction(a, b)) if a == b == LANES_TYPE else None


for _operator, _name in {
    operator.add: "fadd",
    operator.sub: "fsub",
    operator.mul: "fmul",
    operator.truediv: "fdiv",
}.items():
    _teach_operator(_operator, _name)


@_instruction(LANES_TYPE(LANES_TYPE))
def negative(builder: Any, a: Any) -> Any:
    return builder.fneg(a)
