"""A proof that typed polynomials have the tropical variety of generic ones.

For c polynomials, look at the faces of dimension below c of the sum of their Newton polytopes. If the initial forms on
those have no common zero in the torus, then Bernstein's theorem gives the generic weight on every cone. It is enough to
show this modulo a prime that divides no coefficient, since the faces together are a compact variety.
"""

from collections.abc import Sequence

from trim_adapters.flint_fields import Field

from ..._core.vectors import Vector, corner_of, dot, minus, total
from ..._core.work import completed
from ..._geometry.supports.normal_fan import NormalFan
from ..._geometry.supports.subfamilies import in_own_span
from ..._jobs.run import Run
from ..._text.algebra import Laurent
from ..arithmetic.primes import random_primes
from ..groebner.bases import groebner_basis


def _has_zero_in_torus(forms: Sequence[dict[Vector, int]], p: int, run: Run) -> bool:
    supports = in_own_span([list(f) for f in forms])
    dim = len(supports[0][0])
    equations = [
        {(*minus(point, corner), 0): c for point, c in zip(support, f.values())}
        for f, support, corner in zip(forms, supports, map(corner_of, supports))
    ]
    equations.append({(1,) * (dim + 1): 1, (0,) * (dim + 1): p - 1})
    return not completed(groebner_basis(equations, dim + 1, Field(p), run)).is_trivial


def _initial_form(f: dict[Vector, int], direction: Vector) -> dict[Vector, int]:
    least = min(dot(direction, key) for key in f)
    return {key: c for key, c in f.items() if dot(direction, key) == least}


def is_generic(polynomials: Sequence[Laurent], run: Run, *, has_orders: bool = False, prime: int | None = None) -> bool:
    """With ``has_orders``, these are leading terms as ``Valuation.leading`` gives them, and only lower faces count."""
    numbers = [x for f in polynomials for c in f.values() for x in (c.numerator, c.denominator)]
    p = prime or next(p for p in random_primes() if all(x % p for x in numbers))
    reduced = [{key: c.numerator * pow(c.denominator, -1, p) % p for key, c in f.items()} for f in polynomials]
    with run.progress("testing whether the coefficients are generic"):
        fan = NormalFan([list(f) for f in reduced], run)
        width, is_all_lower = len(next(iter(reduced[0]))), not has_orders or any(line[0] for line in fan.lineality)
        levels = list(zip(range(fan.sum_dim, -1, -1), fan.levels(least=2)))
        for rays in (fan.rays(face) for dim, faces in reversed(levels) if dim < len(reduced) for face in faces):
            if is_all_lower or any(ray[0] > 0 for ray in rays):
                forms = [_initial_form(f, total(rays, width)) for f in reduced]
                if _has_zero_in_torus([{key[has_orders:]: c for key, c in f.items()} for f in forms], p, run):
                    return False
    return True
