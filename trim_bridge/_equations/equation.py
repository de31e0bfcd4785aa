"""The implicit equation as a value."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd, prod
from typing import Any

from trim_adapters import flint_polynomials
from trim_adapters.flint_modular import Polynomial, reduced

from .._core.errors import EngineError, InputError, counted
from .._core.numerals import numeral
from .._core.vectors import Vector
from .._polytopes.polytope import Polytope


def graded(exponents: Vector) -> tuple[int, Vector]:
    return sum(exponents), exponents


def normalized(f: Polynomial, modulus: int | None) -> Polynomial:
    """Monic modulo a prime; over Q, coprime integers with a positive leading coefficient."""
    lead = f[max(f, key=graded)]
    if modulus is not None:
        inverse = pow(lead, -1, modulus)
        return reduced({key: c * inverse for key, c in f.items()}, modulus)
    divisor = gcd(*f.values()) * (1 if lead > 0 else -1)
    return {key: c // divisor for key, c in f.items()}


@dataclass(frozen=True, repr=False)
class Equation:
    """An irreducible polynomial: (exponents, coefficient) pairs by falling degree, then lexicographically.

    Over Q the coefficients are coprime integers and the first is positive. Modulo a prime p they
    lie in 1..p-1 and the first is 1. Calling it evaluates it, and ``str`` gives the polynomial.

    >>> import trim_bridge
    >>> cusp = trim_bridge.implicit_equation("[t] [t^2, t^3]", names=["x", "y"])
    >>> str(cusp), cusp(4, 8), cusp(1, 0)
    ('x^3 - y^2', 0, 1)
    """

    variables: tuple[str, ...]
    terms: tuple[tuple[Vector, int], ...]
    modulus: int | None = None

    @property
    def degree(self) -> int:
        return max(sum(exponents) for exponents, _ in self.terms)

    @cached_property
    def newton_polytope(self) -> Polytope:
        """The true one, which is smaller than the prediction of ``implicitize`` for special coefficients."""
        # A point between two others along an axis is no vertex, and that spares the hull most points.
        support = {exponents for exponents, _ in self.terms}
        for i in range(len(self.variables)):
            columns: dict[Vector, list[Vector]] = {}
            for point in support:
                columns.setdefault(point[:i] + point[i + 1 :], []).append(point)
            support = {end(column) for column in columns.values() for end in (min, max)}
        return Polytope(tuple(sorted(support)))

    def __call__(self, *point: Any) -> Any:
        """The value at a point, given as one sequence or coordinate by coordinate."""
        values: Sequence[Any] = point[0] if len(point) == 1 and hasattr(point[0], "__len__") else point
        if len(values) != len(self.variables):
            raise InputError(f"expected {counted(len(self.variables), 'coordinate')}, found {len(values)}")
        p = self.modulus
        if p is None:
            values = [x.__index__() if hasattr(x, "__index__") else x for x in values]  # no machine integers
            return sum(c * prod(map(pow, values, exponents)) for exponents, c in self.terms)
        try:
            residues = [int(x.numerator) * pow(int(x.denominator), -1, p) for x in values]
        except (AttributeError, ValueError):
            raise InputError(f"expected integers, or fractions whose denominators are prime to {p}") from None
        return sum(c * prod(pow(x, e, p) for x, e in zip(residues, exponents)) for exponents, c in self.terms) % p

    def to_flint(self) -> Any:
        """A multivariate polynomial of python-flint."""
        return flint_polynomials.exported(dict(self.terms), self.variables, self.modulus)

    def to_sympy(self) -> Any:
        """A SymPy expression. It does not carry the modulus."""
        try:
            import sympy
        except ImportError:
            raise EngineError("SymPy is not installed. To install it: pip install sympy") from None
        symbols = [sympy.Symbol(name) for name in self.variables]
        return sympy.Add(*(c * sympy.Mul(*map(pow, symbols, exponents)) for exponents, c in self.terms))

    def __str__(self) -> str:
        pieces = []
        for exponents, c in self.terms:
            factors = [f"{x}^{e}" if e > 1 else x for x, e in zip(self.variables, exponents) if e]
            number = [numeral(abs(c))] if abs(c) != 1 or not factors else []
            pieces.append((" - " if c < 0 else " + ") + "*".join(number + factors))
        return "".join(pieces).removeprefix(" + ").lstrip()

    def __repr__(self) -> str:
        where = "over Q" if self.modulus is None else f"modulo {self.modulus}"
        short = len(self.terms) <= 12 and len(str(self)) <= 100
        return f"<Equation {where}: {self if short else f'degree {self.degree}, ' + counted(len(self.terms), 'term')}>"
