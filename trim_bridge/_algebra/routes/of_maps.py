"""The irreducible equation of the image of a rational map, over Q or modulo a prime."""

from contextlib import suppress
from fractions import Fraction
from math import prod

from trim_adapters import flint_matrices as linear
from trim_adapters import flint_modular as modular

from ..._core.errors import EngineError, LimitError
from ..._core.vectors import embed, minus
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..dense.solver import primes
from ..systems.maps import Jacobian, RationalMap, vanishes
from ..systems.polynomials import Polynomial, normalized
from ..systems.projection import graph_of
from .lifting import COEFFICIENT_BITS
from .of_systems import NoHypersurface, direct_elimination, no_hypersurface, with_retries
from .routes import Routes

_SAMPLE_FROM = 1000  # smaller primes have too few points


def _constant_coordinate(g: RationalMap, modulus: int | None) -> Polynomial:
    top, below = g.quotients[0]
    key = min(below)
    return modular.reduced(
        {exponent: c for exponent, c in (((1,), below[key]), ((0,), -top.get(key, 0))) if c}, modulus
    )


def _binomial(g: RationalMap, modulus: int | None) -> Polynomial:
    """The equation of a map whose coordinates are single terms: the one relation among their exponents."""
    exponents = [minus(min(top), min(below)) for top, below in g.quotients]
    if not (relations := linear.kernel(list(zip(*exponents)), len(exponents))):  # inseparable modulo p
        raise no_hypersurface(0, len(exponents))
    (relation,) = relations
    factors = [(max(top.values()), max(below.values()), k) for (top, below), k in zip(g.quotients, relation)]
    if modulus is not None:
        value = Fraction(prod(pow(a, k, modulus) * pow(b, -k, modulus) for a, b, k in factors))
    elif sum((abs(a * b).bit_length() - 1) * abs(k) for a, b, k in factors) > COEFFICIENT_BITS:
        raise LimitError(f"the equation's coefficients are past the limit of {COEFFICIENT_BITS:,} bits")
    else:
        value = prod((Fraction(a, b) ** k for a, b, k in factors), start=Fraction(1))
    above, below = (tuple(max(0, sign * k) for k in relation) for sign in (1, -1))
    return {above: value.denominator, below: -value.numerator}


def _reduction(g: RationalMap, p: int, run: Run, checkpoint: Checkpoint) -> Polynomial | None:
    """The equation over Q still vanishes on the image modulo p, and so does one of its factors."""
    detail(f"route: over Q, and then modulo {p}")
    with suppress(NoHypersurface, OverflowError):  # python-flint cannot sort several factors modulo a large prime
        factors = modular.factors(implicit_polynomial(g, None, run, checkpoint), p)
        return next((factor for factor in factors if vanishes(factor, g, p)), None)
    return None


def _modulo(g: RationalMap, parameters: list[int], p: int, run: Run, checkpoint: Checkpoint) -> Polynomial:
    small = g.modulo(p)
    routes = Routes(small, parameters, p, run, checkpoint) if p >= _SAMPLE_FROM else None
    f = None
    if routes and routes.dense_wins_modulo_p():
        detail("route: dense interpolation, which needs this prime alone")
        f, routes = routes.dense.modulo_p(run, checkpoint), None
    f = f or _reduction(g if g.degrees() == small.degrees() else small, p, run, checkpoint)
    if not f and routes:
        f = routes.dense.modulo_p(run, Checkpoint())
    if not f:
        f = direct_elimination(graph_of(small), p, run)
        if not vanishes(f, small, p):
            raise EngineError("the Gröbner basis gave an equation that fails its check")
    return f


def _is_dependent(g: RationalMap, p: int) -> bool:
    """Whether coordinates whose Jacobian is singular modulo p surely have a relation there.

    They need not: the Jacobian misses a variable that the equation holds only in p-th powers. That cannot happen
    where p is above Bézout's bound on the degree, or where the coordinates are dependent over Q too.
    """
    small = g.modulo(p)
    return p > sum(small.degrees()) ** len(g.quotients) or any(
        Jacobian(h, None).rank < len(g.quotients) for h in (g, small)
    )


def implicit_polynomial(g: RationalMap, modulus: int | None, run: Run, checkpoint: Checkpoint) -> Polynomial:
    """Normalized, and checked at a fresh point."""
    n, jacobian = len(g.quotients), Jacobian(g, modulus)
    if jacobian.rank != n - 1:
        over_q = jacobian.rank if modulus is None else Jacobian(g, None).rank
        if over_q != jacobian.rank:
            raise NoHypersurface(
                f"modulo {modulus} the Jacobian has rank {jacobian.rank}, and over Q {over_q}: the map is "
                f"inseparable there, or its image is not a hypersurface in {n}-space; take another modulus"
            )
        raise no_hypersurface(n - over_q, n)
    coordinates = jacobian.dependent_coordinates()
    if modulus and len(coordinates) < n and not _is_dependent(g.only(coordinates), modulus):
        coordinates = list(range(n))
    core, parameters = g.only(coordinates), jacobian.enough_parameters(coordinates)
    plain = core.modulo(modulus) if modulus else core
    if len(coordinates) == 1:
        detail("route: one coordinate is constant")
        f = _constant_coordinate(plain, modulus)
    elif all(len(part) == 1 for pair in plain.quotients for part in pair):
        detail("route: the coordinates are single terms, so the equation is a binomial")
        f = _binomial(plain, modulus)
    elif modulus:
        f = _modulo(core, parameters, modulus, run, checkpoint)
    else:
        routes = Routes(core, parameters, next(filter(core.keeps_its_terms, primes())), run, checkpoint)
        f = with_retries(routes.over_rationals, checkpoint)
    return normalized(f if len(coordinates) == n else {embed(key, coordinates, n): c for key, c in f.items()}, modulus)
