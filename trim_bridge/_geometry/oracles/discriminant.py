"""The vertex oracle of the A-discriminant, from regular triangulations.

The principal A-determinant has the secondary polytope as its Newton polytope. It is a product of powers of the
discriminants of all faces (Gelfand, Kapranov and Zelevinsky, chapter 10). Solving those relations from the top down
writes the discriminant's polytope as a signed sum of the secondary polytopes of the faces.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb

from trim_adapters import flint_matrices as linear
from trim_adapters import normaliz

from ..._core.errors import InputError
from ..._core.lanes import zero_masks
from ..._core.vectors import Rows, Vector, differences, embed, members, minus, negated, restrict
from ..._jobs.run import Run
from ..supports.essential import in_own_lattice
from ..supports.hulls import cone_facets
from .chambers import Oracle
from .subdivisions import Configuration, any_triangulation


def defective(points: Rows) -> InputError:
    remedies = (
        "; if the points are the columns of the matrix, pass --columns; and if they come from a polynomial, leave out "
        "its symbolic coefficients, since --polynomial `--names a,b,c` gives each term one"
    )
    cause = "the configuration is defective: its dual variety is no hypersurface, so it has no discriminant"
    return InputError(cause + remedies * (len(points) <= len(points[0]) + 1))


def _is_pyramid(points: Rows) -> bool:
    """Then the discriminant is 1; or, for a single point, a variable, which only moves the polytope."""
    return not all(map(any, zip(*linear.kernel(list(zip(*points)), len(points)) or [(0,)])))


def _volume(points: Rows) -> int:
    """Normalized, and zero unless the points span their space."""
    edges = differences(points)
    if linear.rank(edges) < len(points[0]):
        return 0
    return abs(linear.determinant(edges)) if len(edges) == len(points[0]) else normaliz.volume(points)


def _exponent(inner: Rows, others: Rows) -> int:
    """That of a face's discriminant in the principal determinant of a larger face, whose lattice is Z^k.

    It is the index of the face's lattice, times the volume below the other points when the face is divided out.
    """
    basis = linear.lattice_basis(inner)
    quotient = linear.kernel_lattice(basis, len(inner[0]))
    images = sorted(set(linear.product(others, list(zip(*quotient)))))
    return linear.index(basis) * (_volume([(0,) * len(quotient), *images]) - _volume(images))


def _signed_faces(points: Rows, run: Run) -> dict[int, int]:
    """For each face, as a bit mask, how many times its secondary polytope counts."""
    everything, facets = (1 << len(points)) - 1, zero_masks(cone_facets(points, run), points)
    faces, seen = [everything], {everything}
    for face in faces:
        if face.bit_count() > linear.rank([points[i] for i in members(face)]):  # a simplex has only pyramids
            faces += (new := {face & facet for facet in facets} - seen)
            seen |= new
    counts: dict[int, int] = {}
    own: dict[int, dict[int, Vector]] = {}
    for face in sorted(faces, key=lambda face: (-face.bit_count(), face)):
        if face and not _is_pyramid(chosen := [points[i] for i in members(face)]):
            count = int(face == everything)
            for larger in (larger for larger in counts if larger & face == face):
                inner, others = ([own[larger][i] for i in members(mask)] for mask in (face, larger ^ face))
                count -= counts[larger] * _exponent(inner, others)
            if count:
                counts[face], own[face] = count, dict(zip(members(face), in_own_lattice(chosen)[0]))
    return counts


def with_multidegree_of_discriminant(points: Rows, run: Run) -> Vector:
    """Exponents, some perhaps negative, from one triangulation of each face, which is far quicker than the oracle.

    The points are distinct and homogeneous. The least exponent that a point can have in a face is the volume that the
    face loses without it, and that is taken off.
    """
    exponents = [0] * len(points)
    for face, count in _signed_faces(points, run).items():
        places = list(members(face))
        own = in_own_lattice([points[i] for i in places])[0]
        configuration, whole = Configuration(own), _volume([(0,) * len(own[0]), *own])
        for cell in any_triangulation(own, run):
            volume = configuration.volume(cell)
            for k in cell:
                exponents[places[k]] += count * volume
        for k, i in enumerate(places):
            exponents[i] -= count * (whole - _volume([(0,) * len(own[0]), *own[:k], *own[k + 1 :]]))
    return tuple(exponents)


def discriminant_oracle(given: Rows, run: Run) -> Oracle:
    """Its polytope touches every coordinate hyperplane, as that of an irreducible polynomial does."""
    points, n = [(1, *minus(point, given[0])) for point in given], len(given)
    if _is_pyramid(points):
        raise defective(given)
    faces = {tuple(members(face)): count for face, count in _signed_faces(points, run).items()}
    own = {face: in_own_lattice([points[i] for i in face])[0] for face in faces}

    def chambers() -> Iterator[tuple[list[Vector], Vector]]:
        total = sum(comb(len(face), len(own[face][0])) for face in faces)
        with run.progress("preparing the oracle", "simplices", total) as advance:
            for face, count in faces.items():
                configuration = Configuration(own[face], face, n)
                for cell in combinations(range(len(face)), len(own[face][0])):
                    advance(1)
                    if volume := configuration.volume(cell):
                        yield configuration.folds(cell), embed([count * volume] * len(cell), restrict(face, cell), n)

    oracle = Oracle(n, chambers())
    axes = linear.identity(n)
    lowest, highest = oracle.vertices(axes, run), oracle.vertices(list(map(negated, axes)), run)
    if lowest == highest:
        raise defective(given)
    oracle.offset = tuple(-vertex[i] for i, vertex in enumerate(lowest))
    return oracle
