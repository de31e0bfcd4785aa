"""The rays of a tropical curve, from its equations modulo a prime, in the max convention.

In the plane they are the normals of the Newton polygon. In more variables, a ray must project to a ray or to zero in
each coordinate plane. That leaves a few candidates, of which the caller drops those with the multiplicity zero.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import pairwise

from trim_adapters import flint_matrices as linear
from trim_adapters.flint_rings import Ring

from ..._core.errors import Unlucky
from ..._core.vectors import Number, Vector, cleared, dot, primitive
from ..._jobs.run import Run
from ..systems.polynomials import Polynomial, homogenized
from .ideals_in_the_torus import basis_for, saturated
from .subtori import Restriction


def _plane_rays(polynomials: Sequence[Polynomial], p: int) -> list[Vector]:
    """The rays of the common factor of polynomials in two variables."""
    if not polynomials:
        raise Unlucky  # the variety is larger than a curve
    points = list(Ring(p).gcd(polynomials))
    rays: set[Vector] = set()
    for side in (1, -1):  # the upper and the lower hull, each from left to right
        hull: list[Vector] = []
        for point in sorted(points)[::side]:
            while len(hull) > 1 and _turn(hull[-2], hull[-1], point) >= 0:
                hull.pop()
            hull.append(point)
        rays.update(primitive((a[1] - b[1], b[0] - a[0])) for a, b in pairwise(hull))
    return sorted(rays)


def _turn(a: Vector, b: Vector, c: Vector) -> int:
    """Positive if the way from a over b to c turns left, and negative if it turns right."""
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _whole(vector: Sequence[Number]) -> Vector:
    return primitive(cleared([vector])[0][0])


def _space_rays(curve: Restriction, p: int, run: Run) -> Iterator[Vector]:
    """The vectors that project to a ray of the curve's shadow, or to zero, in the coordinate planes that are asked.

    The ideal is made homogeneous by one more variable. Without that, elimination passes through far higher degrees.
    """
    width = curve.width
    ideal = saturated(list(map(homogenized, curve.polynomials)), width + 1, range(width + 1), p, run)

    @cache
    def shadow(i: int, j: int) -> list[Vector]:
        """The rays of the projection to the plane of two coordinates."""
        going = [int(k not in (i, j, width)) for k in range(width + 1)]
        basis = basis_for(ideal, width + 1, [going], p, run)
        in_the_plane = [f for f in basis if not dot(going, next(iter(f)))]
        return _plane_rays([{(key[i], key[j]): c for key, c in f.items()} for f in in_the_plane], p)

    def fits(ray: Sequence[Number], pairs: Sequence[int], j: int) -> bool:
        """Whether coordinate j of the ray, paired with each of these others, is zero or a ray of that shadow."""
        return all(_whole((ray[k], ray[j])) in shadow(k, j) for k in pairs if ray[k] or ray[j])

    def completions(ray: tuple[Number, ...], first: int, is_ambiguous: bool) -> Iterator[Vector]:
        """The candidates that start with these coordinates, of which number ``first`` is the first that is not zero.

        Other planes are asked only if there was a choice.
        """
        if (j := len(ray)) == width:
            yield _whole(ray)
            return
        values = [Fraction(b, abs(a)) for a, b in shadow(first, j) if a * ray[first] > 0]
        is_ambiguous |= len(values) > 1
        for longer in ((*ray, value) for value in values):
            if not is_ambiguous or fits(longer, [k for k in range(j) if k != first], j):
                yield from completions(longer, first, is_ambiguous)

    for first in range(width):
        for sign in (1, -1):
            if all((0, sign) in shadow(k, first) for k in range(first)):
                yield from completions((*[0] * first, sign), first, first > 0)


def candidate_rays(curve: Restriction, p: int, run: Run) -> Iterator[Vector]:
    """All rays of the curve, and perhaps some more, in the coordinates of the larger torus.

    They are found on demand.
    """
    if not curve.width or any(len(f) == 1 for f in curve.polynomials):
        return
    if curve.width == 1:
        rays: Iterable[Vector] = [] if curve.polynomials else [(1,), (-1,)]
    else:
        rays = _plane_rays(curve.polynomials, p) if curve.width == 2 else _space_rays(curve, p, run)
    for ray in rays:
        yield linear.product([ray], curve.frame)[0]
