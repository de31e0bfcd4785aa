"""Tropical complete intersections."""

from collections.abc import Sequence

from ..._core.vectors import Rows
from ..._jobs.run import Run
from ..supports.mixed_volumes import mixed_volumes, square_mixed_volume
from ..supports.normal_fan import NormalFan
from .cycle import Cycle


def complete_intersection(supports: Sequence[Rows], run: Run) -> Cycle:
    """Theorem 6.2 of Sturmfels and Yu. The result is a subfan of the normal fan of the Minkowski sum.

    For c supports, the normal cone of a c-dimensional face of the sum has the mixed volume of the
    faces of the summands as its weight. That is zero where one of them is a vertex.
    """
    width, codim = len(supports[0][0]), len(supports)
    if codim == width:
        count = square_mixed_volume(supports, run)
        return Cycle(width, 0, (), [((), count)] if count else [])
    with run.progress("finding the normal fan"):
        fan = NormalFan(supports, run)
        faces = fan.faces(codim, least=2)
    weights = mixed_volumes([fan.parts(face) for face in faces], run)
    cones = [(fan.rays(face), weight) for face, weight in zip(faces, weights) if weight]
    return Cycle(width, width - codim, tuple(fan.lineality), cones)
