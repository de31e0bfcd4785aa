"""Roots and fixed angles at their principal values, decided in ball arithmetic.

A point of the principal branch lies on some factor of the equation that covers all branches. Balls can prove that
it does not lie on a factor. So they are refined until one factor is left.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import prod
from random import Random
from typing import NamedTuple

from trim_adapters import flint_balls as balls
from trim_adapters import flint_polynomials
from trim_adapters.flint_balls import Ball

from ..._core.errors import InputError, LimitError
from ..._core.vectors import restrict, unit
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import doubt, note
from ..._jobs.run import Run
from ..._text.algebra import Quotient
from ..._text.relations import Relations
from ..._text.spelling import PI
from ..routes.solver import equation_table
from ..systems.polynomials import Polynomial, total_degree
from ..systems.projection import Projection
from .functions import Algebraic, Rewriting

_PRECISIONS = [64 * 4**k for k in range(7)]
_SAMPLES = 200
_UNDECIDED = "the principal value cannot be told apart: a root is taken of a number on or too near the negative axis"


def _value(typed: Quotient, point: Sequence[Ball]) -> Ball:
    top = balls.value(typed.numerator, point)
    return top / balls.value(typed.denominator, point) if typed.denominator else top


def _with_calls(relations: Relations, values: Sequence[Fraction]) -> list[Ball]:
    """The values of the names, and then the principal value of each call."""
    point = [balls.pi() if name in PI else balls.ball(x) for name, x in zip(relations.names, values)]
    for call in relations.algebra.calls:
        argument = _value(call.argument, point)
        root = balls.real_root if call.is_real else balls.principal_root
        is_root = call.function == "root"
        point.append(root(argument, call.index_of_root) if is_root else balls.function(call.function, argument))
    return point


def _varies(relations: Relations, typed: Quotient | None) -> bool:
    if typed is None:
        return False
    has_bare_pi = any(key[i] for f in typed for key in f or () for i, name in enumerate(relations.names) if name in PI)
    return has_bare_pi or any(name not in PI for name in relations.names_in(typed))


class Branch(NamedTuple):
    """The coordinates of a map whose roots are to be principal."""

    relations: Relations
    coordinates: list[Quotient]

    def _samples(self) -> list[list[Fraction]]:
        """Real values of the names, of every sign and many sizes. If some make all roots real, only those."""
        relations, rng = self.relations, Random(0)
        roots = [c for c in relations.algebra.calls if c.function == "root" and _varies(relations, c.argument)]
        radicands = [call.argument for call in roots if not call.is_real]

        def random_value() -> Fraction:
            return Fraction(rng.randrange(-(2**30), 2**30), 2**30) * Fraction(2) ** rng.choice([-8, -2, 0, 1, 2, 4, 10])

        def is_real(values: list[Fraction]) -> bool:
            with balls.precision(_PRECISIONS[0]):
                point = _with_calls(relations, values)
                return not any(balls.is_negative(_value(radicand, point)) for radicand in radicands)

        samples = [[random_value() for _ in relations.names] for _ in range(_SAMPLES if roots else 1)]
        return list(filter(is_real, samples)) or samples

    def _factor_at(self, factors: list[Polynomial], values: list[Fraction]) -> int:
        left = list(range(len(factors)))
        for bits in _PRECISIONS:
            with balls.precision(bits):
                point = _with_calls(self.relations, values)
                image = [_value(coordinate, point) for coordinate in self.coordinates]
                left = [k for k in left if balls.may_be_zero(balls.value(factors[k], image))]
            if len(left) == 1:
                return left[0]
            if not left:
                raise InputError("the principal branch is not a hypersurface, though another branch is")
        raise LimitError(f"{_UNDECIDED}, or the point is on several factors; the limit is {_PRECISIONS[-1]:,} bits")

    def factors_on_it(self, f: Polynomial) -> Polynomial:
        factors = [factor for factor, _ in flint_polynomials.irreducible_factors(f, None)]
        samples = self._samples()
        if len(samples) > 1 and len(factors) > 1:
            note(f"each factor kept is proved to vanish at one of {len(samples)} real values of the parameters")
        chosen = sorted({self._factor_at(factors, values) for values in samples})
        return flint_polynomials.product([factors[k] for k in chosen])


def _principal_value(relations: Relations, number: Algebraic) -> Ball:
    if number.radicand is None:
        return 2 * balls.function("cos", balls.pi() / number.order)
    point = _with_calls(relations, [Fraction(1, 3)] * len(relations.names))
    root = balls.real_root if number.is_real else balls.principal_root
    return root(_value(number.radicand, point), number.order)


def nearby_fractions(relations: Relations, numbers: list[Algebraic]) -> dict[int, Fraction] | None:
    """For a picture: each number's variable, with its principal value rounded. None unless all are real numbers."""
    if any(_varies(relations, number.radicand) for number in numbers):
        return None
    with balls.precision(_PRECISIONS[0]):
        values = {number.variable: _principal_value(relations, number) for number in numbers}
        if not all(balls.may_be_zero(value - value.real) for value in values.values()):
            return None
    return {variable: Fraction(balls.real_part(value)) for variable, value in values.items()}


def _primitive_element(relations: Relations, numbers: list[Algebraic], width: int) -> list[Polynomial]:
    """Two equations in one more unknown α, which leave only the principal values of the numbers and their conjugates.

    α is a sum of multiples of the numbers. If it takes a different value at each choice of their roots, its minimal
    polynomial at the principal choice picks exactly that choice and its conjugates.
    """
    variables, rng = [number.variable for number in numbers], Random(0)
    choices = prod(max(key[number.variable] for key in number.equation) for number in numbers)
    for _ in range(3):
        weights = [rng.randint(1, 20 + choices) for _ in numbers]
        alpha = {unit(i, width + 1): -k for i, k in zip(variables, weights)} | {unit(width, width + 1): 1}
        equations = [*({(*key, 0): c for key, c in number.equation.items()} for number in numbers), alpha]
        own = [{restrict(key, [width, *variables]): c for key, c in f.items()} for f in equations]
        f = equation_table(Projection(own, 1, len(numbers), 0), None, Run(), Checkpoint()).as_dict()
        factors = [factor for factor, _ in flint_polynomials.irreducible_factors(f, None)]
        for bits in _PRECISIONS if total_degree(f) == choices else ():
            with balls.precision(bits):
                value = sum(k * _principal_value(relations, number) for k, number in zip(weights, numbers))
                factors = [factor for factor in factors if balls.may_be_zero(balls.value(factor, [value]))]
            if len(factors) == 1:
                return [alpha, {(0,) * width + key: c for key, c in factors[0].items()}]
    raise InputError(f"{_UNDECIDED}, or of zero")


def principal_branch(
    relations: Relations, rewriting: Rewriting, coordinates: list[Quotient] | None, chooses_factors: bool
) -> tuple[list[Polynomial], Branch | None]:
    """Equations to add, in one more unknown; and a branch, if factors must be chosen afterwards.

    ``coordinates`` are those of a map, and None for a general system.
    """
    numbers = [number for number in rewriting.algebraic if not _varies(relations, number.radicand)]
    with balls.precision(_PRECISIONS[0]):
        point = _with_calls(relations, [Fraction(1, 3)] * len(relations.names))
        odd = [n.radicand for n in numbers if n.radicand and n.order % 2 and not n.is_real]
        if any(balls.is_negative(_value(radicand, point)) for radicand in odd):
            doubt("the principal odd root of a negative number is not real; for the real one, take the sign outside")
    has_functions = len(numbers) < len(rewriting.algebraic)
    if coordinates is None and has_functions:
        raise InputError("--principal takes roots of variables only where each coordinate is given as x = ...")
    is_a_number = chooses_factors and coordinates is not None and len(coordinates) == 1
    equations = _primitive_element(relations, numbers, rewriting.width) if len(numbers) > 1 and not is_a_number else []
    return equations, Branch(relations, coordinates) if coordinates and (has_functions or is_a_number) else None
