"""From a problem to the points that are listed."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import NamedTuple

from trim_adapters import flint_roots as roots
from trim_adapters import flint_univariate as univariate
from trim_adapters.flint_fields import Field
from trim_adapters.flint_univariate import Univariate

from ..._compiled.library import start_job
from ..._core import costs
from ..._core.errors import InputError, Unlucky, counted
from ..._core.vectors import Vector, restrict, unit
from ..._core.work import completed
from ..._jobs.report import detail, note
from ..._jobs.run import Run
from ..arithmetic.primes import fresh, random_primes
from ..groebner.bases import groebner_basis, n_solutions
from ..ideals.whole import by_elimination
from ..problems.unknowns import FiniteProblem
from ..routes.degrees import dimension_and_degree
from ..routes.planner import with_retries
from ..systems.polynomials import Polynomial, total_degree
from ..systems.projection import Projection, projection_of
from .algebras import Algebra, InfinitelyMany, primes_for, separating
from .choosing import has_typed_angles, is_principal, satisfies
from .coordinates import Coordinate
from .finite_fields import rational_points
from .lifting import parametrization_of
from .parametrization import Parametrization
from .points import Orbit, Point, equal_values


class Found(NamedTuple):
    """The counts are of distinct solutions. Each listed one has the coordinates that stay, and a multiplicity."""

    n_complex: int
    n_real: int
    listed: list[tuple[list[Coordinate], int]]


def _confirm_count(algebra: Algebra) -> None:
    """A special prime may lose solutions. None did if Bézout's bound is reached; otherwise a second one is asked."""
    if len(algebra.equations) != algebra.width or algebra.size != prod(map(total_degree, algebra.equations)):
        basis = completed(groebner_basis(algebra.equations, algebra.width, Field(next(primes_for(algebra.equations)))))
        if n_solutions(basis, algebra.width) != algebra.size:
            raise Unlucky


def _multiplicities(algebra: Algebra, factors: list[Univariate]) -> list[int]:
    if algebra.degrees[1] == algebra.size:
        return [1] * len(factors)
    rest, found = algebra.characteristic_polynomial(), []
    for factor in (univariate.modulo(own, algebra.p) for own in factors):
        found.append(0)
        while factor.degree() > 0 and rest % factor == 0:
            rest, found[-1] = rest // factor, found[-1] + 1
    if rest.degree() > 0 or 0 in found:
        raise Unlucky
    return found


def _orbits(equations: Sequence[Polynomial], order: Sequence[int], run: Run) -> list[Orbit]:
    """The Gröbner basis takes the variables in this order. Raises InfinitelyMany."""
    ordered = [{restrict(key, order): c for key, c in f.items()} for f in equations]

    def attempt(number: int) -> list[Orbit]:
        with run.progress("finding a Gröbner basis"):
            first = Algebra(ordered, len(order), next(primes_for(ordered)))
            _confirm_count(first)
            if not first.size:
                return []
            algebra = separating(first, number)
        detail(f"the algebra has dimension {algebra.size}; T is {algebra.form or 'the last variable'}")
        found = parametrization_of(algebra, run, run.checkpoint())
        whole = Parametrization(found.f, [found.numerators[order.index(i)] for i in range(len(order))])
        with run.progress("factoring"):
            factors = univariate.irreducible_factors(whole.f)
        return [Orbit(whole, *pair) for pair in zip(factors, _multiplicities(algebra, factors))]

    return with_retries(attempt, run.checkpoint())


def _kept_first(problem: FiniteProblem, kept: Sequence[int]) -> Projection:
    order = [*kept, *(i for i in range(problem.width) if i not in kept)]
    equations, nonzero = (
        [{restrict(key, order): c for key, c in f.items()} for f in own] for own in (problem.equations, problem.nonzero)
    )
    return projection_of(equations, nonzero, len(kept), problem.width)


def _infinitely_many(problem: FiniteProblem, dim: int) -> InputError:
    kind = {1: "a curve", 2: "a surface"}.get(dim, "a set")
    branch = ", at least where a root has another of its values" * any(n.radicand for n in problem.algebraic)
    return InputError(
        f"the system has infinitely many complex solutions{branch}: they form {kind} of dimension {dim}. "
        f"Add {counted(dim, 'equation')}, give names values with --set, or rule out degenerate solutions with !=; "
        "`ideal` gives the equations of the whole set"
    )


def _without_fibers(problem: FiniteProblem, run: Run) -> list[Orbit]:
    """Where the names that go take infinitely many values: from the ideal of those that stay. The others become 0."""
    kept = problem.needed_variables()
    system, width = _kept_first(problem, kept), problem.width
    if (dim := dimension_and_degree(system, None, run)[0]) > 0:
        raise _infinitely_many(problem, dim)
    with run.progress("finding the ideal of the names that stay"):
        generators = completed(by_elimination(system, None, is_graph=False)).generators
    places = [kept.index(i) if i in kept else len(kept) for i in range(width)]
    equations = [{restrict((*key, 0), places): c for key, c in f.items()} for f in generators]
    return _orbits([*equations, *({unit(i, width): 1} for i in range(width) if i not in kept)], range(width), run)


def _all_orbits(problem: FiniteProblem, run: Run) -> list[Orbit]:
    """Conditions are tested afterwards, unless they are needed to leave finitely many solutions."""
    width = problem.width
    with suppress(InfinitelyMany):
        orbits = _orbits(problem.equations, range(width), run)
        return [orbit for orbit in orbits if not any(map(orbit.is_zero, problem.nonzero))]
    if (system := _kept_first(problem, range(width))).n_inverses:
        with suppress(InfinitelyMany):
            orbits = _orbits(system.equations, [*range(width, system.width), *range(width)], run)
            whole = orbits and Parametrization(orbits[0].whole.f, orbits[0].whole.numerators[:width])
            return [Orbit(whole, orbit.factor, orbit.multiplicity) for orbit in orbits if whole]
    return _without_fibers(problem, run)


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


def solutions_of(problem: FiniteProblem, wants_complex: bool, run: Run) -> Found:
    start_job()
    orbits = _all_orbits(problem, run)
    _isolate(orbits, run)
    groups = _groups(problem, orbits)
    chooses = bool(problem.algebraic or problem.ties or problem.unequal) or any(u.parts > 1 for u in problem.unknowns)
    needs_all = chooses or groups is not None or (wants_complex and not problem.inequalities)
    points = [point for orbit in orbits for point in (orbit.points if needs_all else orbit.real_points)]
    by_label: dict[object, list[Point]] = {}
    with run.progress("testing the solutions", "points", len(points)) as advance:
        outside = set()
        for point in points:
            if is_principal(problem, point):
                label = groups[point] if groups else point
                if has_typed_angles(problem, point):
                    by_label.setdefault(label, []).append(point)
                else:
                    outside.add(label)
            advance(1)
        if problem.ties and (count := len(outside - by_label.keys())):
            note(
                f"angles lie in (-pi, pi]; {counted(count, 'more solution')} would hold up to whole turns of their sum"
            )
        n_real, listed = 0, []
        for own in by_label.values():
            coordinates = [Coordinate(problem.unknowns[k], own[0]) for k in problem.kept]
            may_be_real = own[0].is_real or chooses or groups is not None
            n_real += (is_real := may_be_real and all(coordinate.shape().is_real for coordinate in coordinates))
            is_allowed = any(all(satisfies(problem, point, rule) for rule in problem.inequalities) for point in own)
            if (is_real or (wants_complex and not problem.inequalities)) and is_allowed:
                listed.append((coordinates, sum(point.orbit.multiplicity for point in own)))
    return Found(len(by_label) if needs_all else sum(orbit.degree for orbit in orbits), n_real, listed)


def solutions_modulo(problem: FiniteProblem, p: int, run: Run) -> tuple[int, list[tuple[Vector, int]]]:
    """The number of solutions in the algebraic closure, and those in the prime field with their multiplicities."""
    system = _kept_first(problem, problem.kept_variables())
    dim, count = dimension_and_degree(system, p, run)
    if dim > 0:
        raise _infinitely_many(problem, dim)
    order = range(system.width)[::-1]
    equations = [{restrict(key, order): c for key, c in f.items()} for f in system.equations]
    with run.progress("finding the solutions in the prime field", "solutions") as advance:
        return count, list(rational_points(equations, system.width, system.n_kept, Field(p), advance)) if count else []
