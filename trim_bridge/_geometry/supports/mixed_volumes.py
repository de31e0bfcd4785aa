"""Mixed volumes: what a lattice index settles is done here, and the rest goes to an engine."""

from collections.abc import Sequence
from functools import partial
from math import comb, prod

from trim_adapters import flint_matrices as linear
from trim_adapters import normaliz, registry

from ..._core.errors import EngineError, readable_number
from ..._core.vectors import Rows, Vector, differences, dot, negated
from ..._jobs.report import detail, note
from ..._jobs.run import Run

Square = tuple[tuple[Vector, ...], ...]

_GFAN_FROM = 7  # variables; from here Gfan's tropical homotopy is quicker than PHCpack
_CHECK_UP_TO = 0.5  # seconds on the exact route, up to which it checks PHCpack's answer
_FACETS_FROM = 5  # variables
_CHOICES_IN_A_MINUTE = 2 * 10**6  # of one term from each support, on the exact route
_BATCH = 200


def _exact_seconds(supports: Sequence[Rows]) -> float:
    return 4e-4 + 1e-5 * min(prod(map(len, supports)), 10**12)


def _confirmed(name: str, supports: Sequence[Rows], run: Run) -> int | None:
    """An engine's answer, or None if PHCpack's does not stand.

    Its safe range is measured, not proved, and its errors come and go with its random lifting.
    So the exact route checks it where that is quick, and otherwise it is asked again in another order.
    """
    small = prod(comb(len(support), 2) for support in supports) <= 10**6
    seconds = run.time_limit or (10 if small else 86400)
    ask = partial(registry.mixed_volume_engine(name).mixed_volume, seconds=seconds, threads=run.threads)
    volume = ask(supports)
    if not name.startswith("phc"):
        return volume
    if _exact_seconds(supports) <= _CHECK_UP_TO:
        run.uses("normaliz", "check of PHCpack's mixed volumes")
        second = normaliz.mixed_volume(supports, 0)
    else:
        second = ask([[point[::-1] for point in support] for support in supports[::-1]])
    return volume if volume == second else None


def _by_engine(supports: Sequence[Rows], run: Run, outside: bool) -> int:
    """``outside`` says whether to start an engine in another process, when none is forced."""
    names = ["gfan"] * (len(supports) >= _GFAN_FROM) + ["phcpy", "phc"] if outside else []
    if run.mixed_volume:
        names = [name for name in run.mixed_volume if name != "normaliz"]
    for name in filter(run.has, names):
        if not registry.mixed_volume_engine(name).in_safe_range(supports):
            run.uses(name, "passed over, outside its safe range")
            continue
        try:
            volume = _confirmed(name, supports, run)
        except EngineError as error:
            if run.mixed_volume and name == names[-1]:
                raise
            note(f"{error}; going on with another engine")
            run.give_up_on(name)
            continue
        if volume is not None:
            run.uses(f"{name} (PHCpack)" if name.startswith("phc") else name, "mixed volumes")
            return volume
        note(f"{name}'s mixed volume failed its check; going on with the exact route")
        break
    run.uses("normaliz", "mixed volumes")
    if len(supports) < _FACETS_FROM or _exact_seconds(supports) <= _CHECK_UP_TO:
        return normaliz.mixed_volume(supports, 0, run.threads)
    factor, square = _reduced(supports)
    if square and (choices := prod(map(len, square))) > _CHOICES_IN_A_MINUTE:
        note(
            f"the exact route is left, on {len(square)} variables and {sum(map(len, square))} terms; with "
            f"{readable_number(choices)} ways to take a term from each polynomial, expect minutes to hours"
        )
    return factor * _by_facets(square, run) if square else factor


def _by_facets(supports: Sequence[Rows], run: Run) -> int:
    """The support function of one polytope, summed over the tropical curve of the others.

    This takes one hull, where the Cayley trick takes a triangulation that outgrows memory.
    """
    from .normal_fan import NormalFan

    *others, last = sorted(supports, key=len)
    fan = NormalFan(others, run)
    faces = fan.faces(len(others), least=2)
    volume = 0
    for face, weight in zip(faces, mixed_volumes([fan.parts(face) for face in faces], run)):
        for ray in fan.rays(face) or (fan.lineality[0], negated(fan.lineality[0])):
            volume -= weight * min(dot(ray, point) for point in last)
    return volume


def _reduced(supports: Sequence[Rows]) -> tuple[int, Square]:
    """A factor, and the square problem that is left modulo the supports that are segments."""
    edges = sorted(map(differences, supports), key=len)
    if all(len(vectors) == 1 for vectors in edges):
        return linear.index([vectors[0] for vectors in edges]), ()
    rows = linear.in_own_span([v for vectors in edges for v in vectors])
    if not edges[0] or len(rows[0]) < len(edges):
        return 0, ()
    segments = sum(len(vectors) == 1 for vectors in edges)
    factor = prod(rows[i][i] for i in range(segments))
    stream, origin = iter(rows[segments:]), (0,) * (len(edges) - segments)
    rest = [tuple(sorted({origin, *(next(stream)[segments:] for _ in vectors)})) for vectors in edges[segments:]]
    if not factor or any(len(support) == 1 for support in rest):
        return 0, ()
    if len(rest) == 1:
        return factor * (rest[0][-1][0] - rest[0][0][0]), ()
    return factor, tuple(sorted(rest))


def _batch(run: Run, squares: Sequence[Square]) -> list[int]:
    return [_by_engine(square, run, outside=_exact_seconds(square) > _CHECK_UP_TO) for square in squares]


def mixed_volumes(problems: Sequence[Sequence[Rows]], run: Run) -> list[int]:
    """For each list of k supports whose sum has dimension k at most, the mixed volume in its own lattice."""
    reduced = list(map(_reduced, problems))
    squares = sorted({square for _, square in reduced if square})
    detail(f"{len(problems)} mixed volumes, of which lattice indices (flint) leave {len(squares)} distinct ones")
    seconds = sum(map(_exact_seconds, squares))
    step = max(1, min(_BATCH, len(squares) // (4 * run.workers.jobs)))
    batches = [squares[k : k + step] for k in range(0, len(squares), step)]
    volumes: dict[Square, int] = {(): 1}
    seconds = seconds if len(squares) > 1 else 0
    work = partial(_batch, run.alone() if run.workers.share(seconds) else run)
    with run.progress("multiplicities", "cones", len(squares)) as advance:
        for found, batch in zip(run.workers.map(work, batches, seconds), batches):
            volumes.update(zip(batch, found))
            advance(len(batch))
    return [factor * volumes[square] for factor, square in reduced]


def _dehomogenized(supports: Sequence[Rows]) -> tuple[int, Sequence[Rows]]:
    """A factor, and a problem in one variable fewer if all polynomials but one are homogeneous.

    The homogeneous ones cut out lines through the origin. On each, the last one has as many roots as
    its degrees span.
    """
    spans = [max(map(sum, support)) - min(map(sum, support)) for support in supports]
    if spans.count(0) != len(supports) - 1:
        return 1, supports
    return max(spans), [[point[:-1] for point in support] for support, span in zip(supports, spans) if not span]


def square_mixed_volume(supports: Sequence[Rows], run: Run) -> int:
    """The mixed volume of n supports in Z^n."""
    factor, supports = _dehomogenized(supports) if len(supports) > _GFAN_FROM else (1, supports)
    for_gfan = len(supports) >= _GFAN_FROM and not run.mixed_volume and run.has("gfan")
    if not for_gfan and not _reduced(supports)[0]:  # the other engines' conventions differ on degenerate systems
        run.uses("flint", "mixed volumes")
        return 0
    with run.progress(f"mixed volume of {sum(map(len, supports))} terms in {len(supports)} variables"):
        return factor * _by_engine(supports, run, outside=True)
