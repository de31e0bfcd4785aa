"""What each kind of job keeps in a checkpoint's main file, and the check of those types when it is loaded."""

from dataclasses import dataclass, field, fields
from types import UnionType
from typing import Any, ClassVar, TypeVar, get_args, get_origin

from .._core.vectors import Vector

Terms = list[tuple[Vector, int]]  # the exponents and the coefficient of each


class Record:
    """Each kind is a dataclass."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def clear(self) -> None:
        """Forget the work so far."""
        vars(self).update(vars(type(self)()))

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}


@dataclass(repr=False, eq=False)
class EquationRecord(Record):
    """The primes themselves are in arrays, but for ``first_image``: a polynomial modulo a product of some."""

    is_simplified: bool = True  # whether the work is on the simplified system
    factor: Terms | None = None  # the components that are finished
    axis: int | None = None  # the variable along which the next are being found
    subject: str = "equation"  # what is being lifted: that, or a resultant
    first_image: tuple[Terms, int] | None = None

    def clear(self) -> None:
        vars(self).update(vars(EquationRecord(self.is_simplified)))


@dataclass(repr=False, eq=False)
class IdealRecord(Record):
    """The generators through ``degree``. Those of higher degrees are in arrays."""

    degree: int = 0
    generators: list[Terms] = field(default_factory=list)
    basis_budget: float = 0.0  # the work within which a basis of the whole ideal is known not to be done


@dataclass(repr=False, eq=False)
class PolytopeRecord(Record):
    """The first two are for the route by hulls, and the others for the walk by corners."""

    vertices: list[Vector] = field(default_factory=list)
    facets: list[Vector] | None = None  # all of them, once the polytope is finished
    finished: list[Vector] = field(default_factory=list)
    waiting: list[Vector] = field(default_factory=list)  # each vertex has two more vectors, which may be zero
    facets_so_far: list[Vector] = field(default_factory=list)


@dataclass(repr=False, eq=False)
class FlipRecord(Record):
    """The walk through the regular triangulations. Each that was visited has the number of facets at its vertex."""

    visited: list[tuple[Vector, int]] = field(default_factory=list)
    frontier: list[Vector] = field(default_factory=list)
    facets: list[Vector] = field(default_factory=list)
    by_orbits: bool = False


Kind = TypeVar("Kind", bound=Record)


class WrongType(Exception):
    pass


def _typed(value: Any, kind: Any) -> Any:
    """A value from JSON, with tuples where the type has them."""
    origin, parts = get_origin(kind), get_args(kind)
    if kind == Vector and type(value) is list and all(type(x) is int for x in value):
        return tuple(value)
    if origin is UnionType:
        return None if value is None else _typed(value, parts[0])
    if origin is list and type(value) is list:
        return [_typed(entry, parts[0]) for entry in value]
    if origin is tuple and kind != Vector and type(value) is list and len(value) == len(parts):
        return tuple(map(_typed, value, parts))
    if type(value) is kind or (kind is float and type(value) is int):
        return value
    raise WrongType


def record_of(state: dict[str, Any], kind: type[Kind]) -> Kind:
    """The record in a checkpoint's state.

    Raises WrongType. Entries that belong to another kind of record are left out.
    """
    return kind(**{entry.name: _typed(state[entry.name], entry.type) for entry in fields(kind) if entry.name in state})
