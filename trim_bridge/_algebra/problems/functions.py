"""Sines, exponentials and roots as rational functions of new unknowns.

All angles are integer combinations of a few basic ones. In a map, each basic angle θ becomes w = tan(θ/2), so that
the map stays rational. In a system that would lose θ = π, so there it becomes cos θ and sin θ, tied by an equation.
An exponential becomes an unknown that is not zero. By Ax's theorem, θ, sin θ and exp θ have no relation among them.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from math import lcm

from trim_adapters import flint_matrices as linear
from trim_adapters import flint_polynomials

from ..._core.errors import InputError, LimitError
from ..._core.vectors import Number, Point, Vector, cleared, restrict, unit
from ..._text.algebra import Algebra, Laurent, Quotient
from ..._text.relations import CIRCULAR, HYPERBOLIC, Call, Relations
from ..systems.maps import as_integer_quotient
from ..systems.polynomials import Polynomial

PI = ("pi", "Pi", "π")
_FINEST_ANGLE = 120  # π over this

Pair = tuple[Quotient, Quotient]


def _basic_angles(angles: Sequence[Point]) -> tuple[list[Point], list[Vector]]:
    """A short basis of the lattice that the angles generate, and each angle in it."""
    whole, scale = cleared(angles)
    basis = linear.short_basis(linear.lattice_basis(whole))
    if not basis:
        return [], [()] * len(angles)
    columns = linear.pivots(basis)
    solution, _ = linear.solve(*(list(zip(*(restrict(v, columns) for v in rows))) for rows in (basis, whole)))
    return [tuple(Fraction(x, scale) for x in row) for row in basis], list(zip(*solution))


class Rewriting:
    """The variables are the names, and then the new unknowns. ``equations`` and ``nonzero`` bind the new ones.

    ``as_map`` asks for a rational parametrization of the angles. ``rates`` then lists each new unknown with its
    basic angle and its derivative by that angle.
    """

    def __init__(self, relations: Relations, eliminated: Sequence[str], as_map: bool) -> None:
        self._relations, self._eliminated, self._as_map = relations, eliminated, as_map
        calls, n = relations.algebra.calls, len(relations.names)
        self.width = n + 2 * len(calls) + bool(calls)  # room enough; unused variables do no harm
        self._algebra, self._next = Algebra(self.width), n
        self.equations: list[Polynomial] = []
        self.nonzero: list[Polynomial] = []
        self.rates: list[tuple[int, Point, Quotient]] = []
        self.has_conjugates = False
        zero = self._algebra.constant(0)
        self._values = [*map(self._algebra.variable, range(n)), *[zero] * (relations.algebra.width - n)]
        for family in (CIRCULAR, HYPERBOLIC):
            self._rewrite_angles({n + k: call for k, call in enumerate(calls) if call.function in family})
        self._rewrite_roots({n + k: call for k, call in enumerate(calls) if call.function == "root"})
        self.nonzero += [self.quotient(Quotient(divisor))[0] for divisor in relations.algebra.divisors]

    def _unknown(self) -> Quotient:
        self._next += 1
        return self._algebra.variable(self._next - 1)

    def _numerator(self, value: Quotient) -> Polynomial:
        return as_integer_quotient(value, self.width)[0]

    def _linear(self, *terms: tuple[Number, Quotient]) -> Quotient:
        return self._algebra.sum(self._algebra.product(self._algebra.constant(c), value) for c, value in terms)

    def quotient(self, value: Quotient) -> tuple[Polynomial, Polynomial]:
        """A typed value, as a numerator and a denominator in the new variables."""
        top, below = as_integer_quotient(value, len(self._values))
        if not self._relations.algebra.calls:
            used = [{key[: self.width]: c for key, c in f.items()} for f in (top, below)]
            return used[0], used[1]
        return flint_polynomials.composed(top, below, [as_integer_quotient(v, self.width) for v in self._values])

    def _angle(self, call: Call) -> tuple[Point, Fraction]:
        """The coefficients of each name and then of π times each name; and the coefficient of π."""
        names, row, half_turns = self._relations.names, dict[int, Number](), Fraction(0)
        for key, c in call.argument.numerator.items():
            factors = [name for name, e in zip(names, key) if e == 1]
            is_plain = call.argument.denominator is None and len(factors) == sum(map(abs, key))
            others = [name for name in factors if name in self._eliminated or name not in PI]
            n_pi = len(factors) - len(others)
            if is_plain and len(others) == 1 and others[0] in self._eliminated and n_pi <= 1:
                row[names.index(others[0]) + n_pi * len(names)] = c
            elif is_plain and not others and n_pi == 1 and call.function in CIRCULAR:
                half_turns += c
            else:
                allowed = "eliminated names" + " and pi" * (call.function in CIRCULAR)
                staying = [name for name in others if name not in self._eliminated]
                remedy = f"eliminate {staying[0]}" if staying else "change the parameter"
                cause = f"{call.function} takes only sums of rational multiples of {allowed}; {remedy}"
                raise self._relations.error(call.place, cause)
        return tuple(row.get(i, 0) for i in range(2 * len(names))), half_turns

    def _turned(self, a: Pair, b: Pair) -> Pair:
        """The cosine and sine of a sum."""
        times = self._algebra.product
        cosine = self._linear((1, times(a[0], b[0])), (-1, times(a[1], b[1])))
        return cosine, self._linear((1, times(a[0], b[1])), (1, times(a[1], b[0])))

    def _circle_point(self, angle: Point) -> Pair:
        algebra, one, first = self._algebra, self._algebra.constant(1), self._unknown()
        square = algebra.power(first, 2)
        if self._as_map:
            over = algebra.inverse(algebra.sum([one, square]))
            self.rates.append((self._next - 1, angle, self._linear((Fraction(1, 2), one), (Fraction(1, 2), square))))
            return algebra.product(self._linear((1, one), (-1, square)), over), self._linear(
                (2, algebra.product(first, over))
            )
        second = self._unknown()
        self.equations.append(self._numerator(self._linear((1, square), (1, algebra.power(second, 2)), (-1, one))))
        return first, second

    def _fixed_angles(self, half_turns: Sequence[Fraction]) -> list[Pair]:
        """Cosines and sines of multiples of π/n, for even n, are polynomials in the one number 2·cos(π/n)."""
        if (n := lcm(2, *(angle.denominator for angle in half_turns))) > _FINEST_ANGLE:
            raise LimitError(f"the multiples of pi have a common denominator past the limit of {_FINEST_ANGLE}")
        steps = [(int(angle * n), n // 2 - int(angle * n)) for angle in half_turns]
        minimal, doubled = flint_polynomials.doubled_cosines(n, [k for pair in steps for k in pair])
        index = self._next

        def in_unknown(coefficients: Sequence[Number]) -> Laurent:
            return {tuple(e * x for x in unit(index, self.width)): c for e, c in enumerate(coefficients) if c}

        if any(len(row) > 1 for row in doubled):
            self._unknown()
            self.equations.append(self._numerator(Quotient(in_unknown(minimal))))
            self.has_conjugates = True
        values = [Quotient(in_unknown([Fraction(c, 2) for c in row])) for row in doubled]
        return list(zip(values[::2], values[1::2]))

    def _circular(self, basis: list[Point], multiples: list[Vector], half_turns: Sequence[Fraction]) -> list[Pair]:
        points, pairs = list(map(self._circle_point, basis)), []
        for row, start in zip(multiples, self._fixed_angles(half_turns)):
            steps = (
                (c, self._linear((1 if k > 0 else -1, s))) for k, (c, s) in zip(row, points) for _ in range(abs(k))
            )
            pairs.append(reduce(self._turned, steps, start))
        return pairs

    def _hyperbolic(self, basis: list[Point], multiples: list[Vector]) -> list[Pair]:
        algebra, exponentials, half = self._algebra, [], Fraction(1, 2)
        for angle in basis:
            exponentials.append(self._unknown())
            self.nonzero.append(self._numerator(exponentials[-1]))
            self.rates.append((self._next - 1, angle, exponentials[-1]))
        ups = [reduce(algebra.product, map(algebra.power, exponentials, row), algebra.constant(1)) for row in multiples]
        both = [(up, algebra.inverse(up)) for up in ups]
        return [(self._linear((half, up), (half, down)), self._linear((half, up), (-half, down))) for up, down in both]

    def _rewrite_angles(self, calls: dict[int, Call]) -> None:
        if not calls:
            return
        angles, half_turns = zip(*map(self._angle, calls.values()))
        basis, multiples = _basic_angles(angles)
        is_circular = next(iter(calls.values())).function in CIRCULAR
        pairs = self._circular(basis, multiples, half_turns) if is_circular else self._hyperbolic(basis, multiples)
        one = self._algebra.constant(1)
        for (i, call), (c, s) in zip(calls.items(), pairs):
            ratios = {"sin": (s, one), "cos": (c, one), "tan": (s, c), "cot": (c, s), "sec": (one, c), "csc": (one, s)}
            top, below = ratios.get(call.function[:3], (self._algebra.sum([c, s]), one))
            self.nonzero.append(self._numerator(below))
            try:
                self._values[i] = self._algebra.product(top, self._algebra.inverse(below))
            except InputError as error:
                raise self._relations.error(call.place, str(error)) from None

    def _rewrite_roots(self, calls: dict[int, Call]) -> None:
        """Roots of the same quantity are powers of one, so that t^(1/2) is the cube of t^(1/6)."""
        done: list[Quotient] = []
        for call in calls.values():
            if call.argument not in done:
                done.append(call.argument)
                alike = {i: other.index_of_root for i, other in calls.items() if other.argument == call.argument}
                root, index = self._unknown(), lcm(*alike.values())
                top, below = (Quotient(dict(f)) for f in self.quotient(call.argument))
                power = self._algebra.product(self._algebra.power(root, index), below)
                self.equations.append(self._numerator(self._linear((1, power), (-1, top))))
                for i, own in alike.items():
                    self._values[i] = self._algebra.power(root, index // own)
                self.has_conjugates = True
