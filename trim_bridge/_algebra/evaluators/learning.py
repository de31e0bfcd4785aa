"""Learning an evaluator: one Gröbner computation at a random point, turned into a program.

The program repeats only the steps that the eliminant depends on. A coefficient that vanished at the random point
is taken to vanish everywhere. Should that be an accident, the answer fails its final check.
"""

from collections import defaultdict
from collections.abc import Iterable
from random import Random
from typing import NamedTuple

import numpy as np

from trim_adapters import flint_modular as modular
from trim_adapters.flint_fields import Field

from ..._core.vectors import Rows, restrict
from ..systems.eliminant import ONE as ROW_OF_ONE
from ..systems.eliminant import Eliminant, eliminant
from ..systems.groebner import Row, Work, groebner_basis
from ..systems.polynomials import Polynomial
from .program import MINUS_ONE, ONE, ZERO, Builder
from .replay import Evaluator
from .specializing import Specialized


class Lesson(NamedTuple):
    """The eliminant at one point modulo one prime, and all that led to it."""

    problem: Specialized
    field: Field
    point: list[int]
    eliminant: Eliminant
    squarefree: list[int]

    @property
    def degree(self) -> int:
        return len(self.squarefree) - 1

    def agrees_with(self, f: Polynomial) -> bool:
        """Whether f, in all kept variables, has the roots that were seen. Its own primes were others."""
        axis, field = self.problem.axis, self.field
        layers: list[Polynomial] = [{} for _ in self.squarefree]
        for key, c in f.items():
            layers[key[axis.variable]][restrict(key, axis.free)] = c
        values = [field.value(layer, self.point[: len(axis.free)]) for layer in layers]
        return values == [field.reduce(c * values[-1]) for c in self.squarefree]


def learn(problem: Specialized, weights: Rows, seed: int) -> Work[Lesson | None]:
    """None if the eliminant is too large, or a solution breaks one of the conditions ``nonzero``."""
    rng = Random(seed)
    field = Field(next(filter(modular.is_prime, range(2**59 + rng.getrandbits(58), 2**60))))
    point = [field.random(rng) for _ in range(len(problem.axis.free) + problem.n_spare)]
    equations = [{key: field.value(c, point) for key, c in f.items()} for f in problem.equations]
    for condition in problem.nonzero:
        broken = [*equations, {key: field.value(c, point) for key, c in condition.items()}]
        if not (yield from groebner_basis(broken, problem.width, field)).is_trivial:
            return None
    found = yield from eliminant((yield from groebner_basis(equations, problem.width, field, weights)))
    return found and Lesson(problem, field, point, found, field.squarefree_part(found.coefficients))


def _with_ancestors(rows: Iterable[Row]) -> list[Row]:
    """The rows and all that they came from, each after its own sources."""
    ordered: dict[Row, None] = {}
    stack = [(row, False) for row in rows]
    while stack:
        row, sources_done = stack.pop()
        if sources_done:
            ordered[row] = None
        elif row not in ordered:
            stack.append((row, True))
            stack += [
                (source, False) for source in dict.fromkeys([*(p for _, _, p in row.parts), *(r for _, r in row.steps)])
            ]
    return list(ordered)


def _recorded(row: Row, nodes: dict[Row, list[int]], builder: Builder) -> list[int]:
    """The nodes of a row's values, given those of its sources."""
    products: dict[int, list[int]] = defaultdict(list)

    def add_multiple(factor: int, shift: int, source: Row) -> None:
        for monomial, node in zip(source.monomials, nodes[source]):
            products[monomial + shift] += (factor, node)

    for sign, shift, part in row.parts:
        add_multiple(ONE if sign > 0 else MINUS_ONE, shift, part)
    for monomial, rule in row.steps:
        add_multiple(builder.sum_of_products(products.pop(monomial)), monomial - rule.lead, rule)
    values = [builder.sum_of_products(products[monomial]) for monomial in row.monomials]
    if not row.solved:
        return values
    inverse = builder.inverse(builder.sum_of_products(products[row.lead]))
    factor = ONE if inverse == MINUS_ONE else builder.sum_of_products([MINUS_ONE, inverse])
    return [builder.sum_of_products([factor, value]) for value in values]


def evaluator_of(lesson: Lesson) -> Evaluator:
    """Its program gives the matrix of multiplication by the axis."""
    problem, found = lesson.problem, lesson.eliminant
    builder, nodes = Builder(len(lesson.point)), {ROW_OF_ONE: [ONE]}
    for row in _with_ancestors(found.columns.values()):
        if row.parts:
            nodes[row] = _recorded(row, nodes, builder)
        elif row is not ROW_OF_ONE:
            nodes[row] = list(map(builder.polynomial, problem.equations[row.number].values()))
    position = {monomial: k for k, monomial in enumerate(found.monomials)}
    matrix = np.full((len(position), len(position)), ZERO)
    for monomial, column in found.columns.items():
        matrix[[position[key] for key in column.monomials], position[monomial]] = nodes[column]
    return Evaluator(problem.axis, builder.program(matrix), found.pivots, lesson.degree, problem.n_spare)
