"""The irreducible equation of the image of a rational map, over Q or modulo a prime."""

from contextlib import suppress

from trim_adapters import flint_modular as modular
from trim_adapters.flint_modular import Polynomial

from .._core.errors import EngineError, InputError
from .._core.vectors import embed
from .._jobs.checkpoint import Checkpoint
from .._jobs.report import detail, note
from .._jobs.run import Run
from .equation import normalized
from .maps import Jacobian, RationalMap, vanishes
from .problem import TRIES, Problem, primes
from .rationals import over_rationals
from .search import Task, solve

_SAMPLE_FROM = 1000  # smaller primes have too few points, and go through Q


class NoHypersurface(InputError):
    pass


def _modulo(problem: Problem, p: int, checkpoint: Checkpoint) -> Polynomial | None:
    if problem.tiny and vanishes(problem.tiny, problem.g, p):
        return problem.tiny
    for seed in range(1, TRIES):
        _, f = solve(Task(problem.g, p, seed, None, problem.predict(), problem.run), checkpoint)
        if f and vanishes(f, problem.g, p):
            return f
        detail("unlucky samples; drawing others")
        checkpoint.state.clear()
    return None


def _constant_coordinate(g: RationalMap, modulus: int | None) -> Polynomial:
    top, below = (modular.reduced(f, modulus) for f in g.quotients[0])
    key = min(below)
    return {exponent: c for exponent, c in (((1,), below[key]), ((0,), -top.get(key, 0))) if c}


def _through_rationals(g: RationalMap, p: int, run: Run, checkpoint: Checkpoint) -> Polynomial:
    """The equation over Q still vanishes on the image modulo p, and so does one of its factors."""
    note(f"the modulus {p} is too small to sample in; reducing the equation over Q instead")
    with suppress(NoHypersurface):
        for factor in modular.factors(implicit_polynomial(g, None, run, checkpoint), p):
            if vanishes(factor, g, p):
                return factor
    raise InputError(f"the modulus {p} is too small to sample in, and over Q the image is not a hypersurface")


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
        raise NoHypersurface(
            f"the image is not a hypersurface: it has dimension {over_q} in {n}-space, so codimension {n - over_q}"
        )
    coordinates = jacobian.dependent_coordinates()
    core = g.only(coordinates)
    f: Polynomial | None = None
    if len(coordinates) == 1:
        f = _constant_coordinate(core, modulus)
        f = f if vanishes(f, core, modulus) else None
    elif modulus is None or modulus >= _SAMPLE_FROM:
        p = modulus or next(filter(core.keeps_its_terms, primes()))
        problem = Problem(core, jacobian.enough_parameters(coordinates), p, run)
        f = _modulo(problem, p, checkpoint) if modulus else over_rationals(problem, p, checkpoint)
    if f is not None:
        return normalized({embed(key, coordinates, n): c for key, c in f.items()}, modulus)
    if modulus is None or modulus >= modular.FACTOR_LIMIT:
        raise EngineError("the interpolation found no equation that passes its check; please report this input")
    return normalized(_through_rationals(g, modulus, run, checkpoint), modulus)
