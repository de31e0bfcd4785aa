"""The dimension and degree of an image, without its equation."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

import numpy as np

from trim_adapters.flint_fields import Field

from ..._compiled.library import start_job
from ..._core.work import completed
from ..._jobs.report import note
from ..._jobs.run import Run
from ..arithmetic.primes import random_primes
from ..evaluators.program import Builder
from ..evaluators.tapes import tape_of_trace
from ..groebner.f4 import F4
from ..groebner.multiplication import least_polynomial, multiplication
from ..groebner.slices import Cut, Slice
from ..groebner.witness import WORD_CUTS, Witness
from ..systems.maps import Jacobian, RationalMap
from ..systems.projection import Projection, graph_of
from ..systems.simplifying import as_map, with_fewer_powers


def _repeats(system: Projection, cut: Cut) -> bool:
    """Whether the basis of a cut, replayed on fresh slices modulo fresh primes, finds as many points."""
    if not isinstance(basis := cut.traced, F4) or not (matrix := completed(multiplication(basis))):
        return False
    primes = list(islice(random_primes(), WORD_CUTS - 1))
    slices = [Slice(system, cut.slice.dim, Field(p)).all_equations() for p in primes]
    inputs = np.array([[c % p for f in equations for c in f.values()] for p, equations in zip(primes, slices)]).T
    builder, degree = (
        Builder(len(inputs)),
        cut.degree if cut.is_reduced else len(completed(least_polynomial(basis, matrix))) - 1,
    )
    tape = tape_of_trace(builder.program(np.array(builder.inputs)), basis, matrix, degree)
    return all(
        found is not None and len(Field(p).squarefree_part(found.tolist())) == cut.degree + 1
        for p, found in zip(primes, tape.at_primes(primes, inputs))
    )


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
        cut = completed(Witness(system, modulus, likely, counts_points=True, repeats=partial(_repeats, system)).cut())
    if isinstance(variety, Projection) and cut.codimension is not None:
        n_surplus = len(variety.equations) - variety.n_unknowns - variety.n_inverses + len(variety.spare)
        if cut.codimension < min(n_surplus, system.n_kept):
            dim = system.n_kept - cut.codimension
            note(f"the largest components have dimension {dim}; any smaller ones are left out")
    return (-1, 0) if cut.codimension is None else (system.n_kept - cut.codimension, cut.degree)
