"""Faces from incidences. A face is the bit mask of the points on it."""

from collections.abc import Callable, Iterable, Iterator

from .._core.vectors import members
from .hulls import transposed

_ALL_PAIRS = 200  # up to this many siblings, trying each is quicker than looking for neighbours


def _maximal(faces: Iterable[int]) -> list[int]:
    kept: list[int] = []
    for face in sorted(faces, key=int.bit_count, reverse=True):
        for other in kept:
            if face & other == face:
                break
        else:
            kept.append(face)
    return kept


def _neighbours(faces: list[int]) -> Callable[[int], list[int]]:
    """A function that lists at least those of the faces that meet a given one."""
    if len(faces) <= _ALL_PAIRS:
        return lambda _: faces
    holders = transposed(faces, max(faces).bit_length())

    def meeting(face: int) -> list[int]:
        near = 0
        for i in members(face):
            near |= holders[i]
        return [faces[k] for k in members(near)]

    return meeting


def descend(top: int, facets: list[int], keep: Callable[[int], object] = bool) -> Iterator[dict[int, list[int]]]:
    """Each level of the face lattice from the top down, as a map from a face to its facets.

    The facets of a face are the largest of its intersections with the other facets of one parent.
    Only faces that pass ``keep`` are visited; if a face passes, so must every face that holds it.
    """
    level = {top: list(filter(keep, facets))}
    while level:
        yield level
        below: dict[int, list[int]] = {}
        for siblings in level.values():
            meeting = _neighbours(siblings)
            for face in siblings:
                if face not in below:
                    meets = {face & other for other in meeting(face)}
                    meets.discard(face)
                    below[face] = _maximal(filter(keep, meets))
        level = below
