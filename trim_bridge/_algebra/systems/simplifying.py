"""A simpler problem with the same image: common factors of exponents go, and so does what occurs linearly."""

from collections.abc import Iterator
from math import comb, gcd
from typing import NamedTuple

from trim_adapters import flint_modular as modular
from trim_adapters import flint_polynomials
from trim_adapters.flint_polynomials import Pair

from ..._core.vectors import restrict, unit
from .maps import RationalMap
from .polynomials import Polynomial
from .projection import Projection, projection_of

_MOST_TERMS = 3000  # that a substitution may give, unless the input has more


def exponent_divisors(polynomials: list[Polynomial], modulus: int | None) -> list[int]:
    """For each variable, the greatest common divisor of its exponents, less any factor p."""
    divisors = [gcd(*column) or 1 for column in zip(*(key for f in polynomials for key in f))]
    for i in range(len(divisors)):
        while modulus and divisors[i] % modulus == 0:
            divisors[i] //= modulus
    return divisors


def with_exponents_divided(f: Polynomial, divisors: list[int]) -> Polynomial:
    return {tuple(map(int.__floordiv__, key, divisors)): c for key, c in f.items()}


def with_fewer_powers(g: RationalMap, modulus: int | None) -> RationalMap:
    """A parameter that occurs only as a k-th power is replaced by that power."""
    divisors = exponent_divisors([f for pair in g.quotients for f in pair], modulus)
    pairs = [(with_exponents_divided(a, divisors), with_exponents_divided(b, divisors)) for a, b in g.quotients]
    return g._replace(quotients=pairs)


class _Solving:
    """Equations and conditions from which variables are solved for, one after another."""

    def __init__(self, system: Projection, modulus: int | None) -> None:
        self._modulus, self.n, self.width = modulus, system.n_kept, system.width - system.n_inverses
        self.equations = [f for f in (modular.reduced_to_small(f, modulus) for f in system.plain_equations()) if f]
        self.conditions = [modular.reduced_to_small(f, modulus) for f in system.conditions()]
        self.values: dict[int, Pair] = {}  # of the kept variables that were solved for
        self._most_terms = max(_MOST_TERMS, sum(map(len, self.equations)))

    def _linear_forms(self, variables: range) -> Iterator[tuple[int, int, Pair]]:
        """Each equation and variable such that the equation gives its value, dividing only by what is not zero."""
        for k, f in sorted(enumerate(self.equations), key=lambda pair: len(pair[1])):
            degrees = list(map(max, zip(*f)))
            for i in (i for i in variables if degrees[i] == 1):
                below = {(*key[:i], 0, *key[i + 1 :]): c for key, c in f.items() if key[i]}
                is_constant = not any(map(any, below))
                if is_constant or flint_polynomials.divides_a_power(below, self.conditions, self._modulus):
                    yield k, i, ({key: -c for key, c in f.items() if not key[i]}, below)

    def _stays_small(self, k: int, variable: int, value: Pair) -> bool:
        length, total = max(map(len, value)), 0
        for f in [*self.equations[:k], *self.equations[k + 1 :], *self.conditions, *sum(self.values.values(), ())]:
            degree = max((key[variable] for key in f), default=0)
            if (
                degree > 1
                and length > 1
                and (degree > self._most_terms or comb(degree + length - 1, degree) > self._most_terms)
            ):
                return False
            if degree > 1 and any(abs(c) > 1 for part in value for c in part.values()) and degree > self._most_terms:
                return False
            below = comb(degree + len(value[1]) - 1, degree)
            total += sum(comb(key[variable] + length - 1, key[variable]) * below for key in f)
        return total <= self._most_terms

    def solve_for_one(self, variables: range) -> bool:
        for k, i, value in self._linear_forms(variables):
            if self._stays_small(k, i, value):
                self._substitute(k, i, value)
                return True
        return False

    def _substitute(self, k: int, variable: int, value: Pair) -> None:
        def changed(f: Polynomial) -> Polynomial:
            if not any(key[variable] for key in f):
                return f
            return modular.reduced_to_small(
                flint_polynomials.substituted(f, variable, value, self._modulus), self._modulus
            )

        def changed_quotient(pair: Pair) -> Pair:
            """A marker variable keeps numerator and denominator at the same power of the new denominator."""
            marked = {(*key, side): c for side, f in enumerate(pair) for key, c in f.items()}
            padded = {(*key, 0): c for key, c in value[0].items()}, {(*key, 0): c for key, c in value[1].items()}
            both = flint_polynomials.substituted(marked, variable, padded, self._modulus)
            top, below = ({key[:-1]: c for key, c in both.items() if key[-1] == side} for side in (0, 1))
            return top, below

        del self.equations[k]
        self.equations = [f for f in map(changed, self.equations) if f]
        self.conditions = list(map(changed, self.conditions))
        for i, pair in self.values.items():
            if any(key[variable] for f in pair for key in f):
                self.values[i] = changed_quotient(pair)
        if variable < self.n:
            self.values[variable] = value

    def as_map(self) -> RationalMap:
        """Once no equation is left. The kept variables that were not solved for are parameters too."""
        one = {(0,) * self.width: 1}
        pairs = [self.values.get(i) or ({unit(i, self.width): 1}, one) for i in range(self.n)]
        used = sorted({i for pair in pairs for f in pair for key in f for i, e in enumerate(key) if e}) or [0]
        narrowed = ([{restrict(key, used): c for key, c in f.items()} for f in pair] for pair in pairs)
        return RationalMap([flint_polynomials.cancelled(top, below, None) for top, below in narrowed], len(used))

    def as_system(self) -> Projection:
        """Where no kept variable was solved for."""
        occurring = {i for f in self.equations + self.conditions for key in f for i, e in enumerate(key) if e}
        used = sorted(occurring.union(range(self.n)))
        equations, conditions = (
            [{restrict(key, used): c for key, c in f.items()} for f in own] for own in (self.equations, self.conditions)
        )
        return projection_of(equations, conditions, self.n, len(used))


def as_map(system: Projection, modulus: int | None) -> RationalMap | None:
    """A map with the same image, if the equations can all be solved for a variable each."""
    solving = _Solving(system, modulus)
    while solving.solve_for_one(range(solving.n)) or solving.solve_for_one(range(solving.n, solving.width)):
        pass
    return None if solving.equations or not all(solving.conditions) else solving.as_map()


def with_fewer_unknowns(system: Projection, modulus: int | None) -> Projection:
    """The same elimination ideal, if substitution leaves one unknown at most. Otherwise F4 does that better."""
    solving = _Solving(system, modulus)
    while solving.solve_for_one(range(solving.n, solving.width)):
        pass
    if not all(solving.conditions):
        return system
    simpler = solving.as_system()
    return simpler if simpler.n_unknowns < min(2, system.n_unknowns) else system


class Simplified(NamedTuple):
    """Kept variable i of the ``variety`` stands for that of the input to the power ``powers[i]``."""

    variety: RationalMap | Projection
    powers: list[int]


def simplified(system: Projection, modulus: int | None) -> Simplified:
    divisors = exponent_divisors(system.equations, modulus) or [1] * system.width
    system = system._replace(equations=[with_exponents_divided(f, divisors) for f in system.equations])
    simpler = with_fewer_unknowns(system, modulus)
    # Modulo p a map may be inseparable, which only the routes for systems can take.
    g = as_map(system, None) if simpler.n_unknowns and modulus is None else None
    return Simplified(g or simpler, divisors[: system.n_kept])
