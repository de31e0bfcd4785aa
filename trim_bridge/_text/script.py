"""A whole problem as trees, with every name settled: what each syntax, and SymPy's input, is turned into."""

from collections.abc import Mapping
from typing import NamedTuple

from .._core.errors import InputError
from .source import Source
from .tree import Node


class Roles(NamedTuple):
    """The names that go, that stay, that stand for constants, and that are inputs of differential equations."""

    eliminate: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    constants: tuple[str, ...] = ()
    inputs: tuple[str, ...] = ()

    def adding(self, role: str, names: tuple[str, ...]) -> "Roles":
        return self._replace(**{role: tuple(dict.fromkeys((*getattr(self, role), *names)))})

    @property
    def all_names(self) -> list[str]:
        return [name for role in self for name in role]


class Tropical(NamedTuple):
    """What a text itself says about its tropical variety. ``valuation`` is a name or a prime."""

    valuation: str | int | None = None
    convention: str = "min"
    is_semiring: bool = False  # whether the polynomials are tropical ones, whose coefficients are only orders


class LooseName(NamedTuple):
    """A name that nothing declares. ``may_be_product`` says that the text leaves out the * elsewhere."""

    place: int
    may_be_product: bool


def placed_error(source: Source | None, place: int, cause: str, kind: type[InputError] = InputError) -> InputError:
    """Without a text, the place is the number of a SymPy item. A negative place is none."""
    if source is None or place < 0:
        return kind(cause if place < 0 else f"polynomial {place + 1}: {cause}")
    return source.error(place, cause, kind)


class Script(NamedTuple):
    """A problem as read.

    Its trees hold only numbers, variables, defined names and known functions. Nothing changes it once it is made.
    """

    source: Source | None
    roles: Roles
    names: tuple[str, ...]  # the variables: first those that are declared, then the others in the order written
    items: tuple[Node, ...]  # equations, conditions != and expressions
    definitions: Mapping[str, Node]  # from let and set, and from named polynomials
    inequalities: tuple[Node, ...]
    listed: tuple[str, ...]  # the list of variables in front
    ring: tuple[str, ...]  # the variables that another program's ring or call declares
    parameters: tuple[str, ...]  # the names that belong to the field of coefficients
    modulus: int | None
    loose: Mapping[str, LooseName]
    symbols: Mapping[str, object]  # for SymPy's input, the caller's own symbols by name
    is_differential: bool
    time: str | None  # the independent variable of differential equations
    functions_of_time: tuple[str, ...]  # the names that were typed as u(t)
    remarks: tuple[str, ...]  # how the reading goes beyond our plain syntax, as in "in the syntax of Sage"
    domains: Mapping[str, str]  # the names that are assumed to be "real", "rational" or "integer"
    is_in_declared_order: bool  # whether another program's declarations gave ``names`` their order
    tropical: Tropical

    def error(self, place: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        return placed_error(self.source, place, cause, kind)
