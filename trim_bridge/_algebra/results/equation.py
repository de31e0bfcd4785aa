"""A polynomial as a value."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import cached_property
from itertools import chain, islice
from operator import eq
from typing import TYPE_CHECKING, Any

from trim_adapters.flint_rings import FACTOR_LIMIT, Ring

from ..._core.errors import EngineError, InputError, LimitError, counted, shown
from ..._core.vectors import Vector
from ..arithmetic.tables import LONG, Table, exponent_array, without_inner_points
from ..systems.polynomials import Polynomial, in_printed_order
from . import printing, values
from .latex import latex

if TYPE_CHECKING:
    from ..._geometry.polytopes.polytope import Polytope

_TERMS_IN_JUPYTER = 100
THE_NUMBER_PI = "pi"  # in place of a symbol, for a name that stands for that number


@dataclass(frozen=True, repr=False)
class ScaledEquation:
    """An equation divided by its largest coefficient, and rounded. Call it on floats or NumPy arrays."""

    variables: tuple[str, ...]
    terms: tuple[tuple[Vector, Decimal], ...]

    def __call__(self, *point: Any) -> Any:
        return values.in_floats([self.terms], values.coordinates(point, len(self.variables)))

    def __str__(self) -> str:
        return "".join(printing.text(self.variables, self.terms))

    def __repr__(self) -> str:
        return f"<scaled Equation: {counted(len(self.terms), 'term')}>"


@dataclass(frozen=True, repr=False, eq=False)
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

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            if name != "terms" or "_table" not in vars(self):
                raise AttributeError(f"'Equation' object has no attribute {name!r}")
            return vars(self).setdefault("terms", tuple(self._each_term()))

    def _blocks(self) -> Iterator[values.IntegerTerms]:
        """The terms, a few at a time, so that a table never becomes tuples all at once."""
        table: Table | None = vars(self).get("_table")
        return table.blocks_of_terms() if table else iter([self.terms])

    def _each_term(self) -> Iterator[tuple[Vector, int]]:
        return chain.from_iterable(self._blocks())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Equation):
            return NotImplemented
        ours, theirs = ((own.variables, own.modulus, own._count()) for own in (self, other))
        return ours == theirs and all(map(eq, self._each_term(), other._each_term()))

    def __hash__(self) -> int:
        return hash((self.variables, self.modulus, *islice(self._each_term(), 100)))

    @property
    def degree(self) -> int:
        terms = stored_terms(self)
        return terms.degree if isinstance(terms, Table) else max(sum(exponents) for exponents, _ in terms)

    @cached_property
    def newton_polytope(self) -> "Polytope":
        """The true one, which is smaller than the prediction of ``implicitize`` for special coefficients."""
        from ..._geometry.polytopes.polytope import Polytope

        terms = stored_terms(self)
        rows = terms.exponents if isinstance(terms, Table) else exponent_array([key for key, _ in terms])
        return Polytope(tuple(sorted(map(tuple, without_inner_points(rows).tolist()))))

    @cached_property
    def factors(self) -> tuple["Equation", ...]:
        """The irreducible factors over Q, or modulo the prime, by rising degree. A repeated one is repeated here."""
        try:
            found = Ring(self.modulus).factorization(dict(self._each_term()))
        except OverflowError:
            raise LimitError(f"factoring is past its limit modulo primes above {FACTOR_LIMIT:,}") from None
        parts = (
            equation_of(Ring(self.modulus).normalized(f), self.variables, self.modulus, vars(self).get("_symbols"))
            for f, k in found
            for _ in range(k)
        )
        return tuple(sorted(parts, key=lambda part: (part.degree, part.terms)))

    def scaled(self, digits: int = 17) -> ScaledEquation:
        """For work in floats: the largest coefficient becomes 1 or -1, and each is rounded to this many digits."""
        if type(digits) is not int or not 0 < digits <= 10**4:
            raise InputError(f"the digits must be an integer from 1 to 10000, not {shown(digits)}")
        if self.modulus is not None:
            raise InputError("an equation modulo a prime has no form in floats")
        largest, rounding = max(abs(c) for _, c in self._each_term()), Context(digits, Emin=MIN_EMIN, Emax=MAX_EMAX)
        terms = ((key, rounding.divide(c, largest).normalize(rounding)) for key, c in self._each_term())
        return ScaledEquation(self.variables, tuple(terms))

    def __call__(self, *point: Any) -> Any:
        """The value at a point, given as one sequence or coordinate by coordinate. Coordinates may be NumPy arrays."""
        coordinates = values.coordinates(point, len(self.variables))
        if self.modulus is not None:
            return sum(values.modulo(block, coordinates, self.modulus) for block in self._blocks()) % self.modulus
        return values.over_rationals(self._blocks(), coordinates)

    def to_flint(self) -> Any:
        """A multivariate polynomial of python-flint."""
        return Ring(self.modulus).exported(dict(self._each_term()), self.variables)

    def to_sympy(self) -> Any:
        """A SymPy expression, in the caller's own symbols where the input had them. It does not carry the modulus."""
        try:
            import sympy
        except ImportError:
            raise EngineError("SymPy is not installed. To install it: pip install sympy") from None
        given = [vars(self).get("_symbols", {}).get(name, sympy.Symbol(name)) for name in self.variables]
        symbols = [sympy.pi if isinstance(symbol, str) else symbol for symbol in given]
        return sympy.Add(*(c * sympy.Mul(*map(pow, symbols, exponents)) for exponents, c in self._each_term()))

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def __str__(self) -> str:
        return "".join(printing.text(self.variables, stored_terms(self)))

    def _count(self) -> int:
        terms = stored_terms(self)
        return terms.n_terms if isinstance(terms, Table) else len(terms)

    def __repr__(self) -> str:
        where = "over Q" if self.modulus is None else f"modulo {self.modulus}"
        is_short = self._count() <= 12 and len(str(self)) <= 100
        return f"<Equation {where}: {self if is_short else f'degree {self.degree}, ' + counted(self._count(), 'term')}>"

    def _repr_latex_(self) -> str:
        terms, most = stored_terms(self), _TERMS_IN_JUPYTER
        first = Table(terms.exponents[:most], terms.coefficients[:most]) if isinstance(terms, Table) else terms[:most]
        rest = rf" + \cdots \quad \text{{({self._count():,} terms)}}" if self._count() > most else ""
        modulus = rf" \pmod{{{self.modulus}}}" if self.modulus else ""
        return f"${''.join(latex(self.variables, first))}{rest}{modulus}$"


def equation_of(
    f: Polynomial | Table, names: Sequence[str], modulus: int | None, symbols: Mapping[str, object] | None = None
) -> Equation:
    """A long table stays one until its terms are asked for. ``symbols`` has the caller's own, for SymPy."""
    if isinstance(f, Table) and f.n_terms >= LONG and f.degree < f.n_terms:
        equation = object.__new__(Equation)
        vars(equation).update(variables=tuple(names), modulus=modulus, _table=f)
    elif isinstance(f, Table):
        equation = Equation(tuple(names), tuple(f.as_dict().items()), modulus)
    else:
        equation = Equation(tuple(names), tuple((key, f[key]) for key in in_printed_order(f)), modulus)
    if own := {name: symbols[name] for name in names if symbols and name in symbols}:
        vars(equation)["_symbols"] = own
    return equation


def stored_terms(equation: Equation | ScaledEquation) -> printing.Terms:
    """In whichever form the equation holds them."""
    table: Table | None = vars(equation).get("_table")
    return table or equation.terms
