"""Equations as they were typed, before sines and roots are rewritten and before it is known what is eliminated."""

from fractions import Fraction
from typing import NamedTuple

from trim_adapters import flint_modular as modular

from .._core.errors import InputError, LimitError
from .._core.vectors import ratio
from .algebra import Algebra, Laurent, Quotient
from .source import Source

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC = ("sinh", "cosh", "tanh", "coth", "sech", "csch", "exp")
MOST_CALLS = 200


class Call(NamedTuple):
    """One of the functions above, or the "root" of that ``index``. ``place`` is that of a relation."""

    function: str
    argument: Quotient
    index_of_root: int
    place: int


class Calculus(Algebra):
    """Arithmetic in the names, and in one more variable for each distinct call. It remembers what was divided by."""

    def __init__(self, n_names: int, n_calls: int) -> None:
        super().__init__(n_names + min(n_calls, MOST_CALLS))
        self.n_names = n_names
        self.calls: list[Call] = []
        self.divisors: list[Laurent] = []

    def inverse(self, a: Quotient) -> Quotient:
        self.divisors.append(a.numerator)
        return super().inverse(a)

    def call(self, function: str, argument: Quotient, place: int, index_of_root: int = 0) -> Quotient:
        new = Call(function, argument, index_of_root, place)
        k = next((k for k, known in enumerate(self.calls) if known[:3] == new[:3]), len(self.calls))
        if self.n_names + k == self.width:
            raise LimitError(f"this is past the limit of {MOST_CALLS} different sines, cosines and roots")
        self.calls[k:] = self.calls[k:] or [new]
        return self.variable(self.n_names + k)

    def fractional_power(self, base: Quotient, exponent: Fraction, place: int) -> Quotient:
        index, value = exponent.denominator, self.as_constant(base)
        if index > 1000:
            raise LimitError("this root is past the limit of the 1000th; write the exponent as a fraction, such as 1/3")
        if value is not None and value >= 0:
            top, below = (modular.integer_root(part, index) for part in (value.numerator, value.denominator))
            if Fraction(top, below) ** index == value:
                return self.power(self.constant(ratio(top, below)), exponent.numerator)
        return self.power(self.call("root", base, place, index), exponent.numerator)


class Relation(NamedTuple):
    """``sign`` is "=", "!=", "'" for a derivative on the left, or empty for an expression alone, which is ``right``.

    ``name`` is set where the left side is one name.
    """

    left: Quotient
    sign: str
    right: Quotient
    name: str | None
    place: int


class Roles(NamedTuple):
    """The names that the caller or the input says go, stay, and stand for constants."""

    eliminate: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()


class Relations(NamedTuple):
    """``declared`` is the list of variables, where the input has one. A place is a position in the source, or else
    the number of an item."""

    names: tuple[str, ...]
    items: list[Relation]
    algebra: Calculus
    roles: Roles
    declared: tuple[str, ...] = ()
    source: Source | None = None

    def error(self, place: int, cause: str) -> InputError:
        return self.source.error(place, cause) if self.source else InputError(f"item {place + 1}: {cause}")

    def names_in(self, value: Quotient) -> list[str]:
        """Those inside its calls too."""
        used = {i for f in value for key in f or () for i, e in enumerate(key) if e}
        inner = (self.algebra.calls[i - len(self.names)].argument for i in used if i >= len(self.names))
        found = {name for argument in inner for name in self.names_in(argument)}
        return [name for i, name in enumerate(self.names) if i in used or name in found]
