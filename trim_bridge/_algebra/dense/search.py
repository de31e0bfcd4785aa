"""Finding the equation modulo one prime when its support is not known yet.

Small degrees are tried first, with the number of unknowns doubling, so the cost follows the answer
rather than the prediction. Where there is an axis, each trial needs only one slice.
"""

from collections.abc import Iterable, Iterator
from itertools import combinations_with_replacement, count
from math import comb
from typing import NamedTuple

from trim_adapters.flint_modular import Polynomial

from ..._core.errors import LimitError
from ..._core.vectors import Vector, total, unit
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.run import Run
from ..systems.maps import RationalMap
from ..systems.polynomials import Unlucky
from .interpolation import dense, interpolate
from .plans import Plan, Prediction, stacked
from .sampling import Sampler

_TINY = 130  # unknowns that are tried before any prediction is made
_BEFORE_REFUSAL = 1500  # unknowns that are tried although the prediction does not fit in memory


def _doubling(shells: Iterable[list[Vector]], most: int) -> Iterator[list[Vector]]:
    support: list[Vector] = []
    tried = 4
    for shell in shells:
        if len(support) + len(shell) > most:
            break
        support += shell
        if len(support) >= 2 * tried:
            tried = len(support)
            yield support
    if len(support) > tried:
        yield support


def tiny_equation(sampler: Sampler) -> Polynomial | None:
    n = len(sampler.g.quotients)
    degree = next(e for e in count(1) if comb(n + e + 1, n) > _TINY)
    factors = [(0,) * n, *(unit(i, n) for i in range(n))]
    support = [total(m, n) for m in combinations_with_replacement(factors, degree)]
    return dense(support, sampler.anywhere(len(support) + sampler.margin), sampler.ring)


def _trials(prediction: Prediction) -> Iterator[list[Vector]]:
    generic = prediction.plan
    yield from _doubling(prediction.by_degree(), 2 * len(generic.columns) // 5 if generic else _BEFORE_REFUSAL)
    if generic:
        yield generic.columns


def _search(prediction: Prediction, sampler: Sampler, run: Run, checkpoint: Checkpoint | None) -> Polynomial | None:
    axis, generic = prediction.axis, prediction.plan
    level, found = 0, None
    with run.progress("searching for the degree", "systems") as advance:
        for support in _trials(prediction):
            size = len(support) + sampler.margin
            level, points = (0, sampler.anywhere(size)) if axis is None else sampler.fresh_slice(axis, size, ())
            if found := dense(support, points, sampler.ring):
                break
            advance(1)
    if found is None and generic is None:
        raise LimitError(prediction.refusal)
    if found is None or axis is None:
        return found
    if generic and found.keys() >= set(prediction.corners):
        return interpolate(generic, sampler, run, (level, found), checkpoint)
    # The slice gives the columns. Their heights are bounded by the prediction, and by a growing degree.
    ceiling = {column: prediction.height(column) for column in found}
    for degree in _growing(max(map(sum, found))):
        heights = {column: min(top, degree - sum(column)) for column, top in ceiling.items()}
        f = interpolate(stacked(axis, heights), sampler, run, (level, found), checkpoint)
        if f is not None or heights == ceiling:
            break
        if degree > _BEFORE_REFUSAL and generic is None:
            raise LimitError(prediction.refusal)
    return f


def _growing(degree: int) -> Iterator[int]:
    while True:
        yield degree
        degree += degree // 4 + 1


class Task(NamedTuple):
    """The work for one prime. ``plan`` fits the equation modulo an earlier prime, if there was one."""

    g: RationalMap
    p: int
    seed: int
    plan: Plan | None
    prediction: Prediction | None
    run: Run


def solve(task: Task, checkpoint: Checkpoint | None = None) -> tuple[int, Polynomial | None]:
    """The prime and the equation; None where the prime or the samples were unlucky."""
    sampler = Sampler(task.g, task.p, task.seed)
    try:
        f = interpolate(task.plan, sampler, task.run) if task.plan else None
        if f is None and task.prediction:
            f = _search(task.prediction, sampler, task.run, checkpoint)
    except Unlucky:
        f = None
    return task.p, f
