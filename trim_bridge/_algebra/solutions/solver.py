"""From a problem to the points that are listed."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from trim_adapters import flint_roots as roots
from trim_adapters import flint_univariate as univariate

from ..._core import costs
from ..._core.errors import counted
from ..._core.vectors import Vector, unit
from ..._jobs.report import note
from ..._jobs.run import Run
from ..arithmetic.primes import fresh, random_primes
from ..problems.unknowns import FiniteProblem
from ..systems.polynomials import Polynomial, total_degree
from .choosing import has_typed_angles, is_principal, satisfies
from .coordinates import Coordinate
from .points import Orbit, Point, equal_values
from .routes import all_orbits


class Found(NamedTuple):
    """The counts are of distinct solutions. Each listed one has the coordinates that stay, and a multiplicity."""

    n_complex: int
    n_real: int
    listed: list[tuple[list[Coordinate], int]]


def _isolate(orbits: Sequence[Orbit], run: Run) -> None:
    """The first splits are made here, and the workers share the rest."""
    for orbit in orbits:
        if orbit.degree == 1:
            constant, slope = univariate.coefficients(orbit.factor)
            orbit.set_real_roots([(root := -Fraction(constant, slope), root)])
            continue
        seconds = costs.real_roots(orbit.degree, orbit.factor.height_bits())
        pieces, found = roots.both_sides(orbit.factor), []
        while run.workers.share(seconds) and 0 < len(pieces) < 6 * run.workers.jobs:
            parts = [part for piece in pieces for part in roots.split(piece)]
            pieces = [part for part in parts if isinstance(part, roots.Piece)]
            found += [part for part in parts if not isinstance(part, roots.Piece)]
        with run.progress("isolating the real solutions"):
            found += [
                own for intervals in run.workers.map(roots.intervals, pieces, seconds, len(pieces)) for own in intervals
            ]
        orbit.set_real_roots(sorted(found))


def _separating_value(problem: FiniteProblem) -> tuple[Polynomial, Polynomial]:
    """A random combination of the coordinates that stay."""
    form = {unit(i, problem.width): fresh.getrandbits(62) + 1 for i in problem.kept_variables()}
    return form, {(0,) * problem.width: 1}


def _groups(problem: FiniteProblem, orbits: Sequence[Orbit]) -> dict[Point, object] | None:
    """For each point a label, which is the same where the names that stay are. None if no two points share one."""
    if len(problem.unknowns) == len(problem.kept):
        return None
    value, alike = _separating_value(problem), dict[frozenset[tuple[Vector, int]], list[Orbit]]()
    images = ([orbit.least_polynomial_modulo(value, p) for orbit in orbits] for p in random_primes())
    for orbit, least in zip(orbits, next(filter(all, images))):
        alike.setdefault(frozenset(least.items()), []).append(orbit)
    if sum(total_degree(dict(least)) for least in alike) == sum(orbit.degree for orbit in orbits):
        return None
    labels: dict[Point, object] = {}
    for k, (terms, own) in enumerate(alike.items()):
        numbers = equal_values([point for orbit in own for point in orbit.points], value, total_degree(dict(terms)))
        labels |= {point: (k, number) for point, number in numbers.items()}
    return labels


def _typed_solutions(
    problem: FiniteProblem, points: Sequence[Point], groups: dict[Point, object] | None, run: Run
) -> list[list[Point]]:
    """The points that are solutions as typed. Those that agree in the names that stay are in one list."""
    by_label: dict[object, list[Point]] = {}
    outside = set()
    with run.progress("testing the solutions", "points", len(points)) as advance:
        for point in points:
            if is_principal(problem, point):
                label = groups[point] if groups else point
                if has_typed_angles(problem, point):
                    by_label.setdefault(label, []).append(point)
                else:
                    outside.add(label)
            advance(1)
    if problem.ties and (count := len(outside - by_label.keys())):
        note(f"angles lie in (-pi, pi]; {counted(count, 'more solution')} would hold up to whole turns of their sum")
    return list(by_label.values())


def solutions_of(problem: FiniteProblem, wants_complex: bool, run: Run) -> Found:
    orbits = all_orbits(problem, run)
    _isolate(orbits, run)
    groups, lists_all = _groups(problem, orbits), wants_complex and not problem.inequalities
    chooses = bool(problem.algebraic or problem.ties or problem.unequal) or any(u.parts > 1 for u in problem.unknowns)
    is_one_to_one = not chooses and groups is None  # each point is one solution, and is real exactly if that is
    needs_all = lists_all or not is_one_to_one
    points = [point for orbit in orbits for point in (orbit.points if needs_all else orbit.real_points)]
    solutions, n_real, listed = _typed_solutions(problem, points, groups, run), 0, []
    with run.progress("choosing the real solutions", "solutions", len(solutions)) as advance:
        for own in solutions:
            coordinates = [Coordinate(problem.unknowns[k], own[0]) for k in problem.kept]
            is_real = (own[0].is_real or not is_one_to_one) and all(x.shape().is_real for x in coordinates)
            n_real += is_real
            is_allowed = any(all(satisfies(problem, point, rule) for rule in problem.inequalities) for point in own)
            if (is_real or lists_all) and is_allowed:
                listed.append((coordinates, sum(point.orbit.multiplicity for point in own)))
            advance(1)
    return Found(len(solutions) if needs_all else sum(orbit.degree for orbit in orbits), n_real, listed)
