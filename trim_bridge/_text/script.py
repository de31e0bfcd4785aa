"""A whole problem as trees: what every syntax, and SymPy's input, is turned into."""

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


class LooseName(NamedTuple):
    """A name that nothing declares. ``may_be_product`` says that the text leaves out the * elsewhere."""

    place: int
    may_be_product: bool


class Script:
    def __init__(self, source: Source | None, roles: Roles) -> None:
        self.source = source
        self.roles = roles
        self.items: list[Node] = []  # equations, conditions and expressions
        self.listed: tuple[str, ...] = ()  # the list of variables in front
        self.ring: tuple[str, ...] = ()  # the variables of another program's ring
        self.declared_elsewhere: set[str] = set()  # names that another program declares outside a ring
        self.definitions: dict[str, Node] = {}  # from let, and from named polynomials
        self.values: dict[str, Node] = {}  # from set
        self.arguments: dict[str, tuple[str, ...]] = {}  # for each x(u,v) on a left side
        self.modulus: int | None = None
        self.has_whole_names = False  # whether the syntax rules out that uv means u times v
        self.symbols: dict[str, object] = {}  # for SymPy's input, the caller's own symbols by name
        # The resolution of names fills in the rest.
        self.names: tuple[str, ...] = ()
        self.loose: dict[str, LooseName] = {}
        self.time: str | None = None  # the independent variable of differential equations
        self.functions_of_time: tuple[str, ...] = ()  # the names that were typed as u(t)
        self.is_differential = False

    def error(self, place: int, cause: str, kind: type[InputError] = InputError) -> InputError:
        if self.source is None or place < 0:
            return kind(cause if place < 0 else f"polynomial {place + 1}: {cause}")
        return self.source.error(place, cause, kind)

    def define(self, name: str, node: Node, *, is_value: bool = False) -> None:
        if name in self.definitions or name in self.values:
            raise self.error(node.place, f"{name} is defined twice; give each expression a name of its own")
        (self.values if is_value else self.definitions)[name] = node

    def meaning_of(self, name: str) -> Node | None:
        """The tree that a name stands for, or None if it is a variable."""
        return self.definitions.get(name, self.values.get(name))
