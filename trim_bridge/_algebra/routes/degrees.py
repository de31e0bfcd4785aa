"""The dimension and degree of an image, without its equation."""

from collections.abc import Sequence

from ..._compiled.library import start_job
from ..._core.work import completed
from ..._jobs.run import Run
from ..groebner.witness import Witness
from ..systems.maps import Jacobian, RationalMap
from ..systems.projection import Projection, graph_of
from ..systems.simplifying import as_map, with_fewer_powers


def dimension_and_degree(
    variety: RationalMap | Projection, modulus: int | None, run: Run, generic: Sequence[int] = ()
) -> tuple[int, int]:
    """The number of points in which a random linear space meets the largest components. An empty image is (-1, 0).

    ``generic`` has the numbers of the coordinates that are no variables, but take general values.
    """
    start_job()
    if generic:
        variety = (variety if isinstance(variety, Projection) else graph_of(variety)).with_generic(generic)
    elif isinstance(variety, Projection) and modulus is None:
        variety = as_map(variety, None) or variety
    if isinstance(variety, RationalMap):
        g = with_fewer_powers(variety.modulo(modulus) if modulus else variety, modulus)
        jacobian, n = Jacobian(g, modulus), len(g.quotients)
        is_known = jacobian.gives_the_dimension() or Jacobian(variety, modulus).gives_the_dimension()
        if is_known and jacobian.rank in (0, n):
            return jacobian.rank, 1
        system, likely = graph_of(g, jacobian.enough_parameters(range(n)) if is_known else None), n - jacobian.rank
    else:
        n_surplus = len(variety.equations) - variety.n_unknowns - variety.n_inverses + len(variety.spare)
        system, likely = variety, max(0, min(n_surplus, variety.n_kept))
    with run.progress("cutting the image with random linear spaces"):
        cut = completed(Witness(system, modulus, likely, counts_points=True).cut())
    return (-1, 0) if cut.codimension is None else (system.n_kept - cut.codimension, cut.degree)
