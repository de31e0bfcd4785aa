"""Normaliz, through PyNormaliz: hulls, lattice points, volumes and exact mixed volumes.

On machine integers Normaliz can return a wrong volume, or abort the process. Every call
therefore runs with ``BigInt`` unless Hadamard's bound shows that machine integers suffice.
"""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from math import prod
from typing import Any

from .contracts import About, EngineError, Rows, Vector

ABOUT = About(
    "normaliz",
    "large hulls, lattice points, volumes, exact mixed volumes",
    "pip install PyNormaliz",
    "GPL-3.0+",
)

_threads = 1
_threaded_in: int | None = None


def installed() -> bool:
    return find_spec("PyNormaliz_cpp") is not None


def version() -> str:
    from importlib.metadata import version

    import PyNormaliz_cpp  # noqa: F401

    return f"PyNormaliz {version('PyNormaliz')}"


def allow_threads(count: int) -> None:
    """Let large calls use this many OpenMP threads. Small calls always use one."""
    global _threads
    _threads = count


def safe_to_fork() -> bool:
    """OpenMP's threads do not survive a fork, so there must be none yet."""
    return _threaded_in != os.getpid()


def _fits_machine_integers(generators: Rows) -> bool:
    """Whether a sum of products of two minors, one for each generator, stays below 2^62.

    Facet normals and simplex volumes are minors, and an elimination step multiplies two of them.
    """
    width = len(generators[0])
    columns = prod(max(1, width * max(x * x for x in column)) for column in zip(*generators))
    rows = prod(sorted(max(1, sum(x * x for x in g)) for g in generators)[-width:])
    return min(columns, rows) * max(width, len(generators)) < 2**62


@contextmanager
def _engine(large: bool) -> Iterator[Any]:
    global _threaded_in
    try:
        import PyNormaliz_cpp as engine
    except ImportError as error:
        raise EngineError(f"Normaliz could not be loaded ({error}). To install it: {ABOUT.install}") from None
    threads = _threads if large else 1
    if threads > 1:
        _threaded_in = os.getpid()
    engine.NmzSetNumberOfNormalizThreads(threads)
    try:
        yield engine
    except (engine.normaliz_error, engine.pynormaliz_error) as error:
        raise EngineError(f"Normaliz failed: {error}") from None


def _compute(
    generators: Rows, goal: str, *options: str, graded: bool = False, large: bool = False, facets: Rows = ()
) -> Any:
    given = {"extreme_rays": generators, "support_hyperplanes": facets} if facets else {"cone": generators}
    if graded:
        given["grading"] = [[1] + [0] * (len(generators[0]) - 1)]
    with _engine(large) as engine:
        cone = engine.NmzCone(**{kind: list(map(list, rows)) for kind, rows in given.items()})
        engine.NmzCompute(cone, [goal, *options, *([] if _fits_machine_integers(generators) else ["BigInt"])])
        return engine.NmzResult(cone, goal)


def _is_large(generators: Rows) -> bool:
    return len(generators) * len(generators[0]) ** 2 > 8000


def facet_normals(generators: Rows) -> list[Vector]:
    return [tuple(row) for row in _compute(generators, "SupportHyperplanes", large=_is_large(generators))]


class GrowingCone:
    """``facet_normals`` for a list of generators that only grows, without starting again each time.

    No bound covers the generators that are still to come, so this always uses ``BigInt``.
    """

    def __init__(self) -> None:
        self._cone: Any = None
        self._known: set[Vector] = set()

    def facet_normals(self, generators: Rows) -> list[Vector]:
        new = [list(g) for g in generators if tuple(g) not in self._known]
        self._known.update(map(tuple, generators))
        with _engine(_is_large(generators)) as engine:
            if self._cone is None:
                self._cone = engine.NmzCone(cone=new)
            elif new:
                engine.NmzModifyCone(self._cone, "cone", new)
            engine.NmzCompute(self._cone, ["SupportHyperplanes", "Dynamic", "BigInt"])
            return [tuple(row) for row in engine.NmzResult(self._cone, "SupportHyperplanes")]


def f_vector(vertices: Rows, facets: Rows) -> list[int]:
    """Of a polytope of full dimension, from its homogeneous vertices and all its facets."""
    return list(_compute(vertices, "FVector", facets=facets)[1:-1])


def volume(points: Rows) -> int:
    """The normalized volume of a lattice polytope, in the lattice of its affine hull."""
    numerator, _ = _compute([(1, *p) for p in points], "Multiplicity", graded=True)
    return int(numerator)


def count_lattice_points(vertices: Rows) -> int:
    """Vertices are homogeneous here and below: (denominator, numerators...)."""
    return int(_compute(vertices, "NumberLatticePoints", "Projection", "NoGradingDenom", graded=True))


def lattice_points(vertices: Rows) -> list[Vector]:
    rows = _compute(vertices, "Deg1Elements", "Projection", "NoGradingDenom", graded=True)
    return [tuple(row[1:]) for row in rows]


def triangulation(generators: Rows) -> list[Vector]:
    """The simplices of a triangulation of a pointed cone, as indices of its distinct primitive generators."""
    simplices, reordered = _compute(generators, "Triangulation")
    number = {tuple(g): i for i, g in enumerate(generators)}
    return [tuple(number[tuple(reordered[k])] for k in key) for key, _, _ in simplices]


def in_safe_range(supports: Sequence[Rows]) -> bool:
    return True


def mixed_volume(supports: Sequence[Rows], seconds: float) -> int:
    """The Cayley trick: add up the simplices of a triangulation that take two points from each support.

    Normaliz runs inside this process, so the time limit does not apply.
    """
    n = len(supports)
    cayley = sorted(
        {
            (*(int(i == j) for j in range(n)), *(x - y for x, y in zip(point, support[0])))
            for i, support in enumerate(supports)
            for point in support
        }
    )
    simplices, generators = _compute(cayley, "Triangulation", large=len(cayley) > 60)
    block = [g.index(1) for g in generators]
    return sum(
        determinant
        for key, determinant, _ in simplices
        if len(key) == 2 * n and max(Counter(block[k] for k in key).values()) == 2
    )
