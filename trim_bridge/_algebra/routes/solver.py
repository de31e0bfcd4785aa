"""From a map or a system to its equation: simplify it, refuse what has no equation, and plan the rest."""

import numpy as np

from ..._compiled.library import start_job
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.records import EquationRecord
from ..._jobs.report import detail
from ..._jobs.run import Run
from ..._jobs.shelf import Shelf
from ..arithmetic.tables import Table, smallest_type
from ..groebner.witness import Witness
from ..systems.maps import Jacobian, RationalMap
from ..systems.projection import Projection, graph_of
from ..systems.simplifying import simplified, with_fewer_powers
from .contract import NoHypersurface, Prediction, Task, no_hypersurface, no_prediction
from .planner import planned_equation


def _is_dependent(g: RationalMap, p: int) -> bool:
    """Whether coordinates whose Jacobian is singular modulo p surely have a relation there.

    They need not: the Jacobian misses a variable that the equation holds only in p-th powers. That cannot happen
    where p is above Bézout's bound on the degree, or where the coordinates are dependent over Q too.
    """
    small = g.modulo(p)
    if p > sum(small.degrees()) ** len(g.quotients):
        return True
    return any(Jacobian(h, None).rank < len(g.quotients) for h in (g, small))


def _of_map(g: RationalMap, modulus: int | None, run: Run, checkpoint: Checkpoint, predict_terms: Prediction) -> Table:
    n, jacobian = len(g.quotients), Jacobian(g, modulus)
    if jacobian.rank != n - 1:
        if not jacobian.gives_the_dimension():
            over_q = Jacobian(g, None).rank
            raise NoHypersurface(
                f"modulo {modulus} the Jacobian has rank {jacobian.rank}, and over Q {over_q}: the map is "
                f"inseparable there, or its image is not a hypersurface in {n}-space; take another modulus"
            )
        raise no_hypersurface(n - jacobian.rank, n)
    coordinates = jacobian.dependent_coordinates()
    if modulus and len(coordinates) < n and not _is_dependent(g.only(coordinates), modulus):
        coordinates = list(range(n))
    core = with_fewer_powers(g.only(coordinates), modulus)
    if modulus:
        small = core.modulo(modulus)
        if small.degrees() != core.degrees() or Jacobian(core, None).rank != len(coordinates) - 1:
            core = small
    graph = graph_of(core, jacobian.enough_parameters(coordinates))
    task = Task(graph, core, modulus, Witness(graph, modulus), run, checkpoint, predict_terms=predict_terms)
    return planned_equation(task).embedded(coordinates, n)


def _with_powers(f: Table, powers: list[int], modulus: int | None) -> Table:
    """Each variable is raised to its power, unless it divides f, which must stay squarefree."""
    if max(powers) == 1:
        return f
    kind = smallest_type(f.degree * max(powers))
    corner = f.exponents.min(axis=0)
    raised = Table(
        (f.exponents - corner).astype(kind) * np.array(powers, dtype=kind) + corner, f.coefficients
    ).ordered()
    if modulus:
        return raised.modulo(modulus)
    return raised if raised.coefficients[0] > 0 else Table(raised.exponents, -raised.coefficients)


def _of_system(system: Projection, modulus: int | None, run: Run, checkpoint: Checkpoint) -> Table:
    variety: RationalMap | Projection = system
    powers = [1]
    if checkpoint.record(EquationRecord).is_simplified:
        variety, powers = simplified(system, modulus)
    if isinstance(variety, RationalMap):
        detail("each equation gives one variable, so the system is a map")
        return _with_powers(_of_map(variety, modulus, run, checkpoint, no_prediction), powers, modulus)
    witness = Witness(variety, modulus, shelf=Shelf(checkpoint))
    f = planned_equation(Task(variety, None, modulus, witness, run, checkpoint))
    return _with_powers(f, powers, modulus)


def equation_table(
    variety: RationalMap | Projection,
    modulus: int | None,
    run: Run,
    checkpoint: Checkpoint,
    predict_terms: Prediction = no_prediction,
) -> Table:
    """The squarefree equation of the hypersurfaces in the image: normalized, and proved or checked."""
    start_job()
    run.reporter.outlook = "No estimate of the size exists yet"
    if isinstance(variety, RationalMap):
        return _of_map(variety, modulus, run, checkpoint, predict_terms)
    return _of_system(variety, modulus, run, checkpoint)
