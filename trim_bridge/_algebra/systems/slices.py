"""A system cut with random linear spaces, in a large field: the shape of its image, and the check on an equation."""

from math import prod

from trim_adapters.flint_fields import Element, Field

from ..._core.errors import LimitError
from ..._core.vectors import Vector, plus, unit
from .eliminant import LARGEST_DEGREE, eliminant
from .groebner import Basis, completed, groebner_basis
from .maps import fresh, large_field
from .polynomials import Polynomial, height, total_degree
from .projection import Projection

FieldPolynomial = dict[Vector, Element]


def checking_field(system: Projection, modulus: int | None) -> Field:
    """So large that a random linear space, or over Q the prime, is special with probability below 2^-100.

    With B the Bézout number, the image has degree at most B, and the lines that meet it in any but the generic way
    lie on a hypersurface of degree below B^3. The bad primes divide a number whose bits are bounded likewise.
    """
    bezout = prod(sorted(total_degree(f) + 1 for f in system.equations)[-system.width :])
    return large_field(modulus, bezout**3 * (system.width + height(system.equations)))


class Slice:
    """The system where the kept variables run through a random affine space of this dimension."""

    def __init__(self, system: Projection, dim: int, field: Field) -> None:
        self._system, self._dim, self.field = system, dim, field
        self.frame = [[field.random(fresh) for _ in range(dim + 1)] for _ in range(system.n_kept)]
        self._monomials: dict[Vector, FieldPolynomial] = {(0,) * system.n_kept: {(0,) * dim: 1}}
        equations = list(map(self._restricted, system.equations))
        self.basis: Basis = completed(groebner_basis(equations, system.width - system.n_kept + dim, field))

    def _monomial(self, exponents: Vector) -> FieldPolynomial:
        steps = [(0,) * self._dim, *(unit(j, self._dim) for j in range(self._dim))]
        reached = (0,) * len(exponents)
        for i in (i for i, e in enumerate(exponents) for _ in range(e)):
            before, reached = self._monomials[reached], plus(reached, unit(i, len(exponents)))
            if reached not in self._monomials:
                product: FieldPolynomial = {}
                for key, value in before.items():
                    for step, factor in zip(steps, self.frame[i]):
                        product[plus(key, step)] = self.field.reduce(product.get(plus(key, step), 0) + value * factor)
                self._monomials[reached] = product
        return self._monomials[exponents]

    def _restricted(self, f: Polynomial) -> FieldPolynomial:
        n, result = self._system.n_kept, FieldPolynomial()
        for key, c in f.items():
            if sum(key[:n]) > LARGEST_DEGREE:
                raise LimitError(
                    f"the degree of a system in the variables kept is past the limit of {LARGEST_DEGREE:,}"
                )
            for inside, value in self._monomial(key[:n]).items():
                result[key[n:] + inside] = result.get(key[n:] + inside, 0) + c * value
        return result


def codimension(system: Projection, field: Field, least: int = 0) -> int | None:
    """That of the image, which is known to be at least ``least``; None if the system has no solution."""
    return next((k for k in range(least, system.n_kept + 1) if not Slice(system, k, field).basis.is_trivial), None)


class Line:
    """The points where a random line meets the image. They are the zeros of the wanted equation, and no others."""

    def __init__(self, system: Projection, modulus: int | None) -> None:
        self._field = checking_field(system, modulus)
        cut = Slice(system, 1, self._field)
        self._frame, self._zeros = cut.frame, FieldPolynomial()
        self.codimension: int | None = 1
        if cut.basis.is_trivial:
            self.codimension = codimension(system, self._field, 2)
        elif not cut.basis.is_finite and not Slice(system, 0, self._field).basis.is_trivial:
            self.codimension = 0
        elif found := completed(eliminant(cut.basis)):
            self._zeros = {(e,): c for e, c in enumerate(self._field.squarefree_part(found.coefficients))}
        else:
            raise LimitError(f"this system has more solutions on a line than the limit of {LARGEST_DEGREE:,}")

    @property
    def degree(self) -> int:
        return len(self._zeros) - 1

    def has_hyperplane(self, i: int) -> bool:
        """Whether the hyperplane where kept variable i is zero belongs to the image."""
        start, speed = self._frame[i]
        return bool(self._field.value(self._zeros, [self._field.reduce(-start * self._field.power(speed, -1))]) == 0)

    def agrees_with(self, f: Polynomial) -> bool:
        """Whether f has exactly these zeros on the line, each once. It is compared at two fresh points."""
        field, ours, theirs = self._field, [], []
        for s in (field.random(fresh), field.random(fresh)):
            ours.append(field.value(f, [field.reduce(start + s * speed) for start, speed in self._frame]))
            theirs.append(field.value(self._zeros, [s]))
        return bool(ours[0] != 0 and field.reduce(ours[0] * theirs[1] - ours[1] * theirs[0]) == 0)
