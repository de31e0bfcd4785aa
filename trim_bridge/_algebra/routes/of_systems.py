"""The squarefree equation of the hypersurfaces in the projection of a system."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TypeVar

from trim_adapters import flint_modular as modular
from trim_adapters import flint_polynomials
from trim_adapters.flint_fields import Field

from ..._core.errors import EngineError, InputError
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..evaluators.learning import Lesson
from ..evaluators.specializing import axes_of
from ..systems.groebner import completed, groebner_basis
from ..systems.polynomials import Polynomial, Unlucky, normalized, total_degree
from ..systems.projection import Projection
from ..systems.slices import Line
from . import by_replay
from .lifting import over_rationals

Value = TypeVar("Value")

_ATTEMPTS = 3


class NoHypersurface(InputError):
    """``codimension`` is that of the image, or None if it is empty."""

    def __init__(self, message: str, codimension: int | None = None) -> None:
        super().__init__(message)
        self.codimension = codimension


def no_hypersurface(codimension: int | None, n: int) -> NoHypersurface:
    if codimension is None:
        return NoHypersurface("the system has no solution, so its projection is empty")
    place = f"the image is not a hypersurface: it has dimension {n - codimension} in {n}-space"
    if codimension == 0:
        return NoHypersurface(f"{place}, so it is dense, and there is no relation among the variables kept", 0)
    return NoHypersurface(f"{place}, so codimension {codimension}; `ideal` gives its equations", codimension)


def with_retries(attempt: Callable[[int], Value], checkpoint: Checkpoint) -> Value:
    """Each attempt gets a seed of its own. A random choice is special with a probability of about 2^-30."""
    for seed in range(_ATTEMPTS):
        with suppress(Unlucky):
            return attempt(seed)
        detail("a random choice was special; starting again")
        checkpoint.state.clear()
    raise EngineError(f"{_ATTEMPTS} attempts gave no equation that passes its check")


def direct_elimination(system: Projection, p: int, run: Run) -> Polynomial:
    """The last resort modulo p, where the answer is not the reduction of one over Q: a whole Gröbner basis."""
    n, width = system.n_kept, system.width
    note(f"modulo {p} the answer is special, so it takes a whole Gröbner basis, which may be slow")
    with run.progress("eliminating"):
        basis = completed(groebner_basis(system.equations, width, Field(p), [[0] * n + [1] * (width - n)]))
    unpack = basis.order.unpack
    generators = [
        {unpack(key)[:n]: c for key, c in zip([rule.lead, *rule.monomials], [p - 1, *rule.values])}
        for rule in basis.rules
        if not any(unpack(rule.lead)[n:])
    ]
    if not generators:
        raise no_hypersurface(0, n)
    return flint_polynomials.squarefree_part(modular.gcd(generators, p), p)


def _by_axes(system: Projection, line: Line, run: Run, checkpoint: Checkpoint, seed: int) -> Polynomial:
    """An axis shows the components whose equations hold its variable. The line's degree tells when all are in."""
    n, axes, state = system.n_kept, axes_of(system), checkpoint.state
    f = {tuple(map(int, map(line.has_hyperplane, range(n)))): 1}
    if "factor" in state:
        f = {tuple(key): c for key, c in state["factor"]}

    def shows_more(lesson: Lesson) -> bool:
        return lesson.degree > max(key[lesson.problem.axis.variable] for key in f)

    while total_degree(f) < line.degree:
        choice = by_replay.choose(
            system, [axis for axis in axes if state.get("axis") in (None, axis.variable)], seed, run, shows_more
        )
        state["axis"] = choice.evaluator.axis.variable
        detail(choice.description())
        axes.remove(choice.evaluator.axis)
        images = partial(by_replay.images, system, choice, run, checkpoint, ())
        part = over_rationals(images, choice.lesson.agrees_with, run, checkpoint)
        f = part if f == {(0,) * n: 1} else flint_polynomials.lcm(f, part)
        state.clear()
        if total_degree(f) < line.degree:
            state["factor"] = list(f.items())
    if not line.agrees_with(f):
        raise Unlucky
    return f


def eliminant_of(system: Projection, modulus: int | None, run: Run, checkpoint: Checkpoint) -> Polynomial:
    """Normalized, and checked on a fresh line."""
    with run.progress("cutting the system with a random line"):
        line = Line(system, modulus)
    if line.codimension != 1:
        raise no_hypersurface(line.codimension, system.n_kept)
    if modulus is None:
        return normalized(with_retries(partial(_by_axes, system, line, run, checkpoint), checkpoint), None)
    detail(f"route: over Q, and then modulo {modulus}, which may lack the roots of unity that interpolation needs")
    with suppress(NoHypersurface):
        f = modular.reduced(eliminant_of(system, None, run, checkpoint), modulus)
        if line.agrees_with(f) or line.agrees_with(f := flint_polynomials.squarefree_part(f, modulus)):
            return normalized(f, modulus)
    if not line.agrees_with(f := direct_elimination(system, modulus, run)):
        raise EngineError("the Gröbner basis gave an equation that fails its check")
    return normalized(f, modulus)
