"""Systems given as Python values: SymPy expressions, or lists of exponent vectors."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from .._core.errors import InputError, LimitError, counted
from .._core.vectors import Number, ratio
from .._jobs.report import note
from . import limits
from .algebra import Algebra, Quotient
from .matrices import integer_rows, rows_from_python
from .numbers import rational
from .relations import CIRCULAR, HYPERBOLIC, Calculus, Relation, Relations, Roles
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


def _natural(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)


def _names_in(expressions: Sequence[Any]) -> list[str]:
    return sorted({str(symbol) for e in expressions if is_sympy(e) for symbol in e.free_symbols}, key=_natural)


def _name_of(e: Any) -> str | None:
    """That of a symbol, or of an undefined function such as x(t)."""
    is_undefined = any(kind.__name__ == "AppliedUndef" for kind in type(e).__mro__)
    return str(e.func) if is_undefined else str(e) if getattr(e, "is_Symbol", False) else None


class _Walker:
    """Walks the trees, so no text is ever handed to SymPy. With a Calculus it also takes sines and roots."""

    def __init__(self, names: Sequence[str], algebra: Algebra) -> None:
        self._declared, self._algebra = {name: i for i, name in enumerate(names)}, algebra
        if not names or len(self._declared) != len(names):
            raise InputError("expected one variable or more, each named once")
        self._has_noted = False

    def value(self, e: Any, item: int) -> Quotient:
        try:
            return self._convert(e, item, 0)
        except InputError as error:
            raise type(error)(f"polynomial {item + 1}: {error}") from None

    def _float(self, e: Any) -> Number:
        value = rational(str(e))
        if isinstance(self._algebra, Calculus) and value.denominator != 1 and not self._has_noted:
            self._has_noted = True
            note(
                f"a float is read as the exact decimal that it prints as, here {e}; for 1/3 write sympy.Rational(1, 3)"
            )
        return value

    def _convert(self, e: Any, item: int, depth: int) -> Quotient:
        algebra, inner = self._algebra, partial(self._convert, item=item, depth=depth + 1)
        if depth > limits.NESTING:
            raise LimitError(f"this is past the limit of {limits.NESTING} nested expressions")
        if isinstance(getattr(e, "denominator", None), int) or getattr(e, "is_Rational", False):
            return algebra.constant(ratio(int(e.numerator), int(e.denominator)))
        if isinstance(e, float) or getattr(e, "is_Float", False):
            return algebra.constant(self._float(e))
        if getattr(e, "is_Poly", False):
            return inner(e.as_expr())
        if not is_sympy(e) or not hasattr(e, "is_Add"):
            raise InputError(f"expected a SymPy expression, found {type(e).__name__}")
        if (name := "pi" if type(e).__name__ == "Pi" else _name_of(e)) in self._declared:
            return algebra.variable(self._declared[str(name)])
        if e.is_Add:
            return algebra.sum(list(map(inner, e.as_ordered_terms())))
        if e.is_Mul:
            return reduce(algebra.product, map(inner, e.args))
        if e.is_Pow and (e.exp.is_Rational or e.exp.is_Float):
            exponent = Fraction(algebra.as_constant(inner(e.exp)) or 0)
            if exponent.denominator == 1:
                return algebra.power(inner(e.base), exponent.numerator)
            if isinstance(algebra, Calculus):
                return algebra.fractional_power(inner(e.base), exponent, item)
        if isinstance(algebra, Calculus) and type(e).__name__ in CIRCULAR + HYPERBOLIC:
            return algebra.call(type(e).__name__, inner(e.args[0]), item)
        raise InputError(f"{e} is not a declared variable, a rational number or an integer power")


def from_sympy(expressions: Sequence[Any], variables: Sequence[str] | None) -> System:
    """Variables default to the order of their names."""
    names = _names_in(expressions) if variables is None else variables
    walker = _Walker(names, Algebra(len(names)))
    return System(tuple(names), tuple(walker.value(e, i) for i, e in enumerate(expressions)))


def _sides(entry: Any, key: Any) -> tuple[Any, str, Any]:
    """The left side or its name, the sign and the right side."""
    if key is None and getattr(entry, "is_Relational", False):
        if entry.rel_op not in ("==", "!="):
            raise InputError("an inequality does not change an equation: leave it out, or use sympy.Ne")
        key, sign, entry = entry.lhs, "=" if entry.rel_op == "==" else "!=", entry.rhs
    else:
        sign = "" if key is None else "="
    if getattr(key, "is_Derivative", False) and key.derivative_count == 1 and _name_of(key.expr):
        return _name_of(key.expr), "'", entry
    return (sign == "=" and _name_of(key)) or key, sign, entry


def _parts(e: Any) -> Iterator[Any]:
    """The expression and all inside it, each as often as it occurs. The t in x(t) is not among them."""
    stack = [e]
    while stack:
        yield (e := stack.pop())
        stack += () if _name_of(e) or not is_sympy(e) else getattr(e, "args", ())


def relations_from_sympy(
    entries: Sequence[Any], lefts: Sequence[Any] | None, variables: Sequence[str] | None, roles: Roles
) -> Relations:
    """From expressions, ``Eq`` and ``Ne``; or from the values and keys of a dict."""
    sides = [_sides(entry, key) for entry, key in zip(entries, lefts or [None] * len(entries))]
    parts = [part for left, _, right in sides for side in (left, right) for part in _parts(side)]
    named = [left for left, _, _ in sides if isinstance(left, str)]
    found = sorted({name for part in parts if (name := _name_of(part))}, key=_natural)
    is_bare = not any(sign for _, sign, _ in sides)
    declared = [name for name in found if name not in roles.constants] * is_bare if variables is None else variables
    others = [name for role in roles for name in role if name in found] if declared else found
    names = [*declared, *(name for name in dict.fromkeys([*named, *others]) if name not in declared)]
    names += ["pi"] * any(type(part).__name__ == "Pi" and "pi" not in names for part in parts)
    algebra = Calculus(
        len(names),
        sum(getattr(p, "is_Function", False) or getattr(p, "is_Pow", False) and not p.exp.is_Integer for p in parts),
    )
    walker, items = _Walker(names, algebra), []
    for i, (left, sign, right) in enumerate(sides):
        name = left if isinstance(left, str) else None
        value = (
            algebra.variable(names.index(name)) if name is not None else walker.value(0 if left is None else left, i)
        )
        items.append(Relation(value, sign, walker.value(right, i), name, i))
    return Relations(tuple(names), items, algebra, roles, tuple(declared))
