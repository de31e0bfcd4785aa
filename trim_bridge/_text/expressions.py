"""Systems given as Python values: SymPy expressions, or lists of exponent vectors."""

import re
from collections.abc import Sequence
from functools import reduce
from typing import Any

from .._core.errors import InputError, LimitError, counted
from .._core.vectors import ratio
from . import limits
from .algebra import Algebra, Quotient
from .matrices import integer_rows, rows_from_python
from .numbers import rational
from .system import System


def is_sympy(value: object) -> bool:
    return hasattr(value, "free_symbols")


def from_supports(supports: Sequence[Any]) -> System:
    lists = [integer_rows(rows_from_python(s, f"support {i + 1}")) for i, s in enumerate(supports)]
    width = len(lists[0][0])
    for i, support in enumerate(lists):
        if len(support[0]) != width:
            raise InputError(f"support {i + 1} has {counted(len(support[0]), 'column')}, and support 1 has {width}")
    entries = tuple(Quotient(dict.fromkeys(support, 1)) for support in lists)
    return System(tuple(f"t{i + 1}" for i in range(width)), entries, has_coefficients=False)


def from_sympy(expressions: Sequence[Any], variables: Sequence[Any] | None) -> System:
    """Walks the trees, so no text is ever handed to SymPy. Variables default to the order of their names."""
    if variables is None:
        found = {str(symbol) for e in expressions if is_sympy(e) for symbol in e.free_symbols}
        variables = sorted(found, key=lambda name: re.sub(r"\d+", lambda n: n[0].zfill(20), name))
    declared = {str(name): i for i, name in enumerate(variables)}
    if not declared or len(declared) != len(variables):
        raise InputError("expected one variable or more, each named once")
    algebra = Algebra(len(declared))

    def convert(e: Any, depth: int) -> Quotient:
        if depth > limits.NESTING:
            raise LimitError(f"this is past the limit of {limits.NESTING} nested expressions")
        if isinstance(getattr(e, "denominator", None), int) or getattr(e, "is_Rational", False):
            return algebra.constant(ratio(int(e.numerator), int(e.denominator)))
        if isinstance(e, float) or getattr(e, "is_Float", False):
            return algebra.constant(rational(str(e)))
        if not is_sympy(e):
            raise InputError(f"expected a SymPy expression, found {type(e).__name__}")
        if getattr(e, "is_Poly", False):
            return convert(e.as_expr(), depth + 1)
        if not hasattr(e, "is_Add"):
            raise InputError(f"expected a SymPy expression, found {type(e).__name__}")
        if e.is_Symbol and str(e) in declared:
            return algebra.variable(declared[str(e)])
        if e.is_Add:
            return algebra.sum([convert(term, depth + 1) for term in e.as_ordered_terms()])
        if e.is_Mul:
            return reduce(algebra.product, [convert(factor, depth + 1) for factor in e.args])
        if e.is_Pow and e.exp.is_Integer:
            return algebra.power(convert(e.base, depth + 1), int(e.exp))
        raise InputError(f"{e} is not a declared variable, a rational number or an integer power")

    entries = []
    for i, expression in enumerate(expressions):
        try:
            entries.append(convert(expression, 0))
        except InputError as error:
            raise type(error)(f"polynomial {i + 1}: {error}") from None
    return System(tuple(declared), tuple(entries))
