"""Laurent polynomials modulo a prime, restricted to a smaller torus.

Most initial ideals are mostly binomials, and solving those leaves one or two variables.
"""

from collections.abc import Mapping, Sequence
from itertools import islice
from math import prod
from typing import NamedTuple

from trim_adapters import flint_matrices as linear
from trim_adapters.flint_fields import Field

from ..._core.rows import exact_product, integer_array
from ..._core.vectors import Number, Rows, Vector, corner_of, differences, minus
from ..._core.work import completed
from ..._geometry.cycles.pushforward import complement_of
from ..._jobs.run import Run
from ..arithmetic.primes import random_primes
from ..groebner.bases import groebner_basis, n_solutions
from ..systems.polynomials import Polynomial, total_degree


class Restriction(NamedTuple):
    """Polynomials on a coset of a subtorus. Variable k there runs along the direction ``frame[k]``."""

    polynomials: list[Polynomial]
    frame: list[Vector]

    @property
    def width(self) -> int:
        return len(self.frame)


def residues(f: Mapping[Vector, Number], p: int) -> Polynomial:
    """The polynomial modulo a prime that divides none of its denominators."""
    terms = ((key, c.numerator * pow(c.denominator, -1, p) % p) for key, c in f.items())
    return {key: c for key, c in terms if c}


def prime_for(polynomials: Sequence[Mapping[Vector, Number]]) -> int:
    """A random prime that divides no numerator and no denominator."""
    numbers = {x for f in polynomials for c in f.values() for x in (c.numerator, c.denominator)}
    return next(p for p in random_primes() if all(x % p for x in numbers))


def homogeneity_space(polynomials: Sequence[Mapping[Vector, object]], width: int) -> list[Vector]:
    """A basis of the lattice of the weights for which each polynomial is homogeneous."""
    steps = integer_array([step for f in polynomials for step in differences(list(f))] or [(0,) * width], width)
    return linear.short_basis(linear.kernel_lattice(exact_product(steps.T, steps).tolist(), width))


def initial_forms(polynomials: Sequence[Polynomial], weight: Sequence[int]) -> list[Polynomial]:
    """For each polynomial, its terms of the greatest weight."""
    keys = [key for f in polynomials for key in f]
    column = integer_array([weight], len(weight)).T
    values = iter(exact_product(integer_array(keys, len(weight)), column).ravel().tolist())
    forms = []
    for f in polynomials:
        weights = list(islice(values, len(f)))
        greatest = max(weights)
        forms.append({key: c for (key, c), value in zip(f.items(), weights) if value == greatest})
    return forms


def _substituted(polynomials: Sequence[Polynomial], frame: Rows, point: Sequence[int], p: int) -> list[Polynomial]:
    """Put in x_i = point[i]·z^(column i of the frame).

    Each result is monic, has no monomial factor, and stands once.
    """
    keys = [key for f in polynomials for key in f]
    images = iter(exact_product(integer_array(keys, len(point)), integer_array(frame, len(point)).T).tolist())
    moved = [(i, x) for i, x in enumerate(point) if x != 1]
    found: dict[object, Polynomial] = {}
    for f in polynomials:
        terms: Polynomial = {}
        for (key, c), image in zip(f.items(), map(tuple, images)):
            terms[image] = (terms.get(image, 0) + c * prod([pow(x, key[i], p) for i, x in moved if key[i]])) % p
        if terms := {key: c for key, c in terms.items() if c}:
            corner = corner_of(terms)
            scale = pow(terms[max(terms)], -1, p)
            monic = {minus(key, corner): c * scale % p for key, c in terms.items()}
            found[frozenset(monic.items())] = monic
    return list(found.values())


def restricted(polynomials: Sequence[Polynomial], frame: Rows, point: Sequence[int], p: int) -> Restriction:
    """Restrict to the coset through the point, and then solve the binomials as long as they cut out one coset."""
    rest = _substituted(polynomials, frame, point, p)
    directions = list(map(tuple, frame))
    while directions and all(len(f) > 1 for f in rest):
        binomials = sorted((f for f in rest if len(f) == 2), key=lambda f: sum(map(sum, f)))
        edges = [minus(*f) for f in binomials]
        rows = list[Vector]()
        values = list[int]()
        for k in linear.pivots(list(zip(*edges))) if edges else ():
            if linear.index([*rows, edges[k]]) == 1:
                first, second = binomials[k].values()
                rows.append(edges[k])
                values.append(-second * pow(first, -1, p) % p)
        if not rows:
            break
        kernel = linear.short_basis(linear.kernel_lattice(rows, len(directions)))
        point = [prod(pow(x, e, p) for x, e in zip(values, row) if e) % p for row in linear.right_inverse(rows)]
        rest = _substituted(rest, kernel, point, p)
        directions = linear.product(kernel, directions)
    return Restriction(rest, directions)


def across(polynomials: Sequence[Polynomial], span: Rows, width: int, p: int) -> Restriction:
    """Divide out the torus along a span, for which the polynomials must be homogeneous."""
    return restricted(polynomials, complement_of(span, width), [1] * width, p)


def _with_inverse(small: Restriction, p: int) -> list[Polynomial]:
    """The equations in one more variable, which keeps all others from zero."""
    off_the_axes = {(1,) * (small.width + 1): 1, (0,) * (small.width + 1): p - 1}
    return [*({(*key, 0): c for key, c in f.items()} for f in small.polynomials), off_the_axes]


def n_points(small: Restriction, p: int, run: Run) -> int | None:
    """The number of zeros in the torus, with multiplicities. None if they are infinitely many."""
    if any(len(f) == 1 for f in small.polynomials):
        return 0
    if not small.polynomials:
        return None if small.width else 1
    if small.width == len(small.polynomials) == 1:
        return total_degree(small.polynomials[0])
    basis = completed(groebner_basis(_with_inverse(small, p), small.width + 1, Field(p), run))
    return n_solutions(basis, small.width + 1)
