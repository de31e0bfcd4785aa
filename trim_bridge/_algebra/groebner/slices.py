"""A system cut with random linear spaces: the dimension and degree of its image, and the check on an equation."""

from collections import Counter
from math import ceil, log2, prod
from typing import NamedTuple

import numpy as np

from trim_adapters.flint_fields import Element, Field

from ..._compiled.library import loops_if_worthwhile
from ..._core.errors import LimitError
from ..._core.vectors import Vector, plus, unit
from ..._core.work import Resumable, Work, completed
from ..._jobs.shelf import Shelf
from ..arithmetic.batches import PRIME_LIMIT
from ..arithmetic.primes import fresh, random_prime
from ..arithmetic.tables import LONG, Table
from ..systems.maps import large_field
from ..systems.polynomials import Polynomial, height, total_degree
from ..systems.projection import Projection
from .bases import AnyBasis, groebner_basis, is_finite
from .buchberger import FieldPolynomial
from .eliminant import LARGEST_DEGREE
from .multiplication import eliminant_coefficients

WORD_CUTS = 3  # that must agree, where the field fits a word
_LARGE_FIELD_ALLOWANCE = 0.02  # for one cut in a large field, after which word primes take over if they are quicker
_WORD_MODULI = range(2**14, PRIME_LIMIT)  # a smaller field has too few lines


def checking_field(system: Projection, modulus: int | None) -> Field:
    """With 2^128 times as many elements as the cube of the Bézout number, times the size of the input."""
    bezout = prod(sorted(total_degree(f) + 1 for f in system.equations)[-system.width :])
    return large_field(modulus, bezout**3 * (system.width + height(system.equations)))


class Slice:
    """The system where the kept variables run through a random affine space of this dimension.

    The last kept variables are the coordinates of that space, and come after the unknowns. From dimension 2 on, one
    more variable is a random sum of them. So the last variable tells the points of a finite image apart.
    ``frame`` gives each other kept variable as a constant and a factor for each coordinate.
    """

    def __init__(self, system: Projection, dim: int, field: Field, frame: list[list[Element]] | None = None) -> None:
        self._dim, self.field, self._n_tied = dim, field, system.n_kept - dim
        self.frame = frame or [[field.random(fresh) for _ in range(dim + 1)] for _ in range(self._n_tied)]
        self._monomials: dict[Vector, FieldPolynomial] = {(0,) * self._n_tied: {(0,) * dim: 1}}
        self._system, self.width = system, system.width - self._n_tied + (dim > 1)
        self._spare = {i: field.random(fresh) for i in system.spare}

    def point(self, coordinates: list[Element]) -> list[Element]:
        tied = (row[0] + sum(a * s for a, s in zip(row[1:], coordinates)) for row in self.frame)
        return [*map(self.field.reduce, tied), *coordinates]

    def _monomial(self, exponents: Vector) -> FieldPolynomial:
        if self._dim == 0:
            return {(): prod(self.field.power(row[0], e) for row, e in zip(self.frame, exponents) if e)}
        if sum(exponents) > LARGEST_DEGREE:
            raise LimitError(f"the degree of a system in the variables kept is past the limit of {LARGEST_DEGREE:,}")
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

    def restricted(self, f: Polynomial) -> FieldPolynomial:
        n, result, padding = self._system.n_kept, FieldPolynomial(), (0,) * (self._dim > 1)
        for key, c in f.items():
            unknowns = tuple(0 if i in self._spare else e for i, e in enumerate(key[n:], n))
            scale = c * prod(self.field.power(x, key[i]) for i, x in self._spare.items() if i < len(key))
            for inside, value in self._monomial(key[: self._n_tied]).items():
                monomial = unknowns + plus(inside, key[self._n_tied : n]) + padding
                result[monomial] = result.get(monomial, 0) + scale * value
        return result

    def basis(self) -> Work[AnyBasis]:
        equations = list(map(self.restricted, self._system.equations))
        equations += [{unit(i - self._system.n_kept, self.width): 1} for i in self._spare]
        if self._dim > 1:
            own = range(self.width - 1 - self._dim, self.width)
            equations.append({unit(i, self.width): self.field.random(fresh) for i in own})
        return groebner_basis(equations, self.width, self.field)


class Cut(NamedTuple):
    """The codimension of an image, or None if it is empty; and a slice of that dimension.

    ``zeros`` has a simple root for each point in which the slice meets the image.
    """

    codimension: int | None
    slice: Slice
    zeros: list[Element]
    is_reduced: bool = True

    @property
    def degree(self) -> int:
        return len(self.zeros) - 1

    def meets(self, f: Polynomial) -> bool:
        """Whether f has a zero among these on the line."""
        coefficients: list[Element] = [0] * (total_degree(f) + 1)
        for key, c in self.slice.restricted(f).items():
            coefficients[key[-1]] += c
        return self.slice.field.have_common_root(list(map(self.slice.field.reduce, coefficients)), self.zeros)

    def agrees_with(self, f: Table) -> bool:
        """Whether f has exactly these zeros on the line, each once. Their quotient must be constant."""
        field = self.slice.field
        zeros: FieldPolynomial = {(e,): c for e, c in enumerate(self.zeros)}
        bits_per_point = max(1.0, field.degree * log2(field.p) - log2(f.degree + self.degree + 1))
        places = [[field.random(fresh)] for _ in range(1 + ceil(30 / bits_per_point))]
        first, *others = f.values(field, list(map(self.slice.point, places)))
        scale, *theirs = (field.value(zeros, place) for place in places)
        return bool(first != 0) and all(field.reduce(a * scale - first * b) == 0 for a, b in zip(others, theirs))


def _cut(system: Projection, field: Field, likely: int, counts_points: bool) -> Work[Cut]:
    """The codimension ``likely`` is tried first."""
    for dim in range(likely, system.n_kept + 1):
        basis = yield from (cut := Slice(system, dim, field)).basis()
        if not basis.is_trivial:
            break
    else:
        return Cut(None, cut, [1])
    if dim == likely and not is_finite(basis, cut.width):
        while dim > 0:  # the fibers are not finite, or the image is larger
            its_basis = yield from (smaller := Slice(system, dim - 1, field)).basis()
            if its_basis.is_trivial:
                break
            dim, cut, basis = dim - 1, smaller, its_basis
    if dim == 0 or (dim != likely and not counts_points):
        return Cut(dim, cut, [0, 1])
    if (coefficients := (yield from eliminant_coefficients(basis))) is None:
        raise LimitError("this system has more solutions on a line than the limit that fits in memory")
    zeros = field.squarefree_part(coefficients)
    return Cut(dim, cut, zeros, len(zeros) == len(coefficients))


class Witness:
    """Fresh random cuts of one image. A small system gets one, in a large field; a large one several, in words.

    With ``counts_points``, an image of another codimension than ``likely`` gets its degree too.
    The shelf keeps the lines in words through a hypersurface.
    """

    def __init__(
        self,
        system: Projection,
        modulus: int | None,
        likely: int = 1,
        *,
        counts_points: bool = False,
        shelf: Shelf | None = None,
    ) -> None:
        self._system, self._modulus, self._likely, self._counts_points = system, modulus, likely, counts_points
        self._shelf = (shelf or Shelf()).within("lines", modulus)
        self._word_cuts: list[Cut] = []
        self._large_cut: Cut | None = None
        self._first = Resumable(self._first_cut())

    def _has_words(self) -> bool:
        return self._modulus is None or self._modulus in _WORD_MODULI

    def _is_whole_image(self) -> bool:
        """With one variable, the line modulo the user's prime is not random: it is the answer."""
        return self._system.n_kept == 1 and self._modulus is not None

    def _saved_or_new_cut(self, k: int) -> Work[Cut]:
        if saved := self._shelf.get(k):
            p, frame, zeros, is_reduced = (array.tolist() for array in saved)
            return Cut(1, Slice(self._system, 1, Field(p), frame), zeros, is_reduced)
        field = Field(self._modulus or random_prime())
        work = Resumable(_cut(self._system, field, self._likely, self._counts_points))
        cut = yield from work.finish()
        if cut.codimension == 1 and field.p < PRIME_LIMIT:
            parts = field.p, cut.slice.frame, cut.zeros, cut.is_reduced
            self._shelf.put_if_worthwhile(k, list(map(np.array, parts)), work.spent)
        return cut

    def _word_cut(self, k: int) -> Work[Cut]:
        while len(self._word_cuts) <= k:
            self._word_cuts.append((yield from self._saved_or_new_cut(len(self._word_cuts))))
        return self._word_cuts[k]

    def _first_cut(self) -> Work[Cut]:
        if self._is_whole_image():
            return (yield from self._word_cut(0))
        large = Resumable(
            _cut(self._system, checking_field(self._system, self._modulus), self._likely, self._counts_points)
        )
        while not large.is_done:
            yield (cost := large.step())
            if self._has_words() and loops_if_worthwhile(cost) and large.spent > _LARGE_FIELD_ALLOWANCE:
                return (yield from self._commonest())
        self._large_cut = yield from large.finish()
        return self._large_cut

    def _commonest(self) -> Work[Cut]:
        """The first shape that WORD_CUTS cuts share."""
        seen: Counter[tuple[int | None, int]] = Counter()
        while True:
            cut = yield from self._word_cut(seen.total())
            seen[cut.codimension, cut.degree] += 1
            if seen[cut.codimension, cut.degree] == WORD_CUTS:
                return cut

    def cut(self) -> Work[Cut]:
        return self._first.finish()

    def has_hyperplane(self, i: int) -> bool:
        """Whether the hyperplane where kept variable i is zero belongs to an image of codimension 1."""
        cuts = [self._large_cut] if self._large_cut else [cut for cut in self._word_cuts if cut.codimension == 1]
        for cut in cuts:
            field, start, end = cut.slice.field, cut.slice.point([0])[i], cut.slice.point([1])[i]
            if start != end:
                crossing = field.reduce(start * field.power(start - end, -1))
                if field.value({(e,): c for e, c in enumerate(cut.zeros)}, [crossing]) != 0:
                    return False
        return True

    def agrees_with(self, f: Table) -> bool:
        """Whether f is the squarefree equation of the image."""
        first = completed(self.cut())
        if first.codimension != 1 or f.degree != first.degree:
            return False
        if self._is_whole_image() or (self._large_cut and (f.n_terms < 10 * LONG or not self._has_words())):
            return first.agrees_with(f)
        verdicts: list[bool] = []
        while sum(verdicts) < WORD_CUTS and len(verdicts) - sum(verdicts) < WORD_CUTS:
            cut = completed(self._word_cut(len(verdicts)))
            verdicts.append(cut.codimension == 1 and cut.agrees_with(f))
        return sum(verdicts) == WORD_CUTS
