"""A polynomial as a value."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

from trim_adapters import flint_modular as modular
from trim_adapters import flint_polynomials

from ..._core.errors import EngineError, InputError, LimitError, counted, shown
from ..._core.vectors import Vector
from ..systems.polynomials import Polynomial, in_printed_order, normalized
from . import printing, values

if TYPE_CHECKING:
    from ..._geometry.polytopes.polytope import Polytope

_TERMS_IN_JUPYTER = 100


@dataclass(frozen=True, repr=False)
class ScaledEquation:
    """An equation divided by its largest coefficient, and rounded. Call it on floats or NumPy arrays."""

    variables: tuple[str, ...]
    terms: tuple[tuple[Vector, Decimal], ...]

    def __call__(self, *point: Any) -> Any:
        return values.in_floats(self.terms, values.coordinates(point, len(self.variables)))

    def __str__(self) -> str:
        return "".join(printing.text(self.variables, self.terms))

    def __repr__(self) -> str:
        return f"<scaled Equation: {counted(len(self.terms), 'term')}>"


@dataclass(frozen=True, repr=False)
class Equation:
    """A polynomial: (exponents, coefficient) pairs by falling degree, then lexicographically.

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
    def newton_polytope(self) -> "Polytope":
        """The true one, which is smaller than the prediction of ``implicitize`` for special coefficients."""
        from ..._geometry.polytopes.polytope import Polytope

        # A point between two others along an axis is no vertex, and that spares the hull most points.
        support = {exponents for exponents, _ in self.terms}
        for i in range(len(self.variables)):
            columns: dict[Vector, list[Vector]] = {}
            for point in support:
                columns.setdefault(point[:i] + point[i + 1 :], []).append(point)
            support = {end(column) for column in columns.values() for end in (min, max)}
        return Polytope(tuple(sorted(support)))

    @cached_property
    def factors(self) -> tuple["Equation", ...]:
        """The irreducible factors over Q, or modulo the prime, by rising degree. A repeated one is repeated here."""
        try:
            found = flint_polynomials.irreducible_factors(dict(self.terms), self.modulus)
        except OverflowError:
            raise LimitError(f"factoring is past its limit modulo primes above {modular.FACTOR_LIMIT:,}") from None
        parts = (
            equation_of(normalized(f, self.modulus), self.variables, self.modulus) for f, k in found for _ in range(k)
        )
        return tuple(sorted(parts, key=lambda part: (part.degree, part.terms)))

    def scaled(self, digits: int = 17) -> ScaledEquation:
        """For work in floats: the largest coefficient becomes 1 or -1, and each is rounded to this many digits."""
        if type(digits) is not int or not 0 < digits <= 10**4:
            raise InputError(f"the digits must be an integer from 1 to 10000, not {shown(digits)}")
        if self.modulus is not None:
            raise InputError("an equation modulo a prime has no form in floats")
        largest, rounding = max(abs(c) for _, c in self.terms), Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        terms = ((key, rounding.divide(c, largest).normalize(rounding)) for key, c in self.terms)
        return ScaledEquation(self.variables, tuple(terms))

    def __call__(self, *point: Any) -> Any:
        """The value at a point, given as one sequence or coordinate by coordinate. Coordinates may be NumPy arrays."""
        coordinates = values.coordinates(point, len(self.variables))
        if self.modulus is not None:
            return values.modulo(self.terms, coordinates, self.modulus)
        return values.over_rationals(self.terms, coordinates)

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
        return "".join(printing.text(self.variables, self.terms))

    def __repr__(self) -> str:
        where = "over Q" if self.modulus is None else f"modulo {self.modulus}"
        short = len(self.terms) <= 12 and len(str(self)) <= 100
        return f"<Equation {where}: {self if short else f'degree {self.degree}, ' + counted(len(self.terms), 'term')}>"

    def _repr_latex_(self) -> str:
        shown_terms = "".join(printing.latex(self.variables, self.terms[:_TERMS_IN_JUPYTER]))
        rest = rf" + \cdots \quad \text{{({len(self.terms):,} terms)}}" * (len(self.terms) > _TERMS_IN_JUPYTER)
        return f"${shown_terms}{rest}" + (rf" \pmod{{{self.modulus}}}$" if self.modulus else "$")


def equation_of(f: Polynomial, names: Sequence[str], modulus: int | None) -> Equation:
    return Equation(tuple(names), tuple((key, f[key]) for key in in_printed_order(f)), modulus)


@dataclass(frozen=True, repr=False)
class Ideal:
    """Minimal generators of the ideal of a projective closure, in the affine variables and by rising degree.

    None is missing through the degree ``complete_through``. ``is_complete`` says that there is a proof that none is
    missing at all.

    >>> import trim_bridge
    >>> trim_bridge.implicit_ideal("[t] [t, t^2, t^3]")
    <Ideal over Q: all 3 generators>
    """

    variables: tuple[str, ...]
    generators: tuple[Equation, ...]
    modulus: int | None
    complete_through: int
    is_complete: bool

    def __repr__(self) -> str:
        where = "over Q" if self.modulus is None else f"modulo {self.modulus}"
        count = counted(len(self.generators), "generator")
        extent = f"all {count}" if self.is_complete else f"{count} through degree {self.complete_through}"
        return f"<Ideal {where}: {extent}>"
