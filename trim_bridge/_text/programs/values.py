"""What an expression of another program stands for.

A formula is a tree, and an integer is an int, since most programs treat integers apart. In a tree, a variable of a ring
and a named formula have a *key* such as x#3 for a name, so that a name may be used again for something else.
"""

from typing import NamedTuple

from ..script import Tropical
from ..tree import Equality, Function, Name, Negative, Node, Numeral, Power, Product, Quoted, Sum

Formula = Numeral | Name | Negative | Sum | Product | Power | Function
EULER = ("E#", "e#")  # the keys of Euler's number, which outside a power is a constant of that name


def typed_name(key: str) -> str:
    return key.partition("#")[0]


class Listing(NamedTuple):
    """A list, a set or a matrix. A set is not ``ordered``."""

    entries: tuple["Value", ...]
    place: int
    ordered: bool = True


class Ring(NamedTuple):
    """A ring of polynomials, or with no variables a field. Variables and parameters are keys."""

    variables: tuple[str, ...] = ()
    parameters: tuple[str, ...] = ()
    modulus: int | None = None
    semiring: str | None = None  # "min" or "max", over a tropical semiring


class Ideal(NamedTuple):
    """Equations, and what was asked of them. Beside ``unknowns``, all other names are parameters.

    It is ``ordered`` as long as the program's own generators are these items. ``call`` names the call that solves or
    eliminates, if any.
    """

    items: tuple[Node, ...]
    place: int
    ordered: bool = True
    call: str = ""
    eliminate: tuple[str, ...] = ()
    keep: tuple[str, ...] = ()
    unknowns: tuple[str, ...] = ()
    modulus: int | None = None
    tropical: Tropical | None = None  # what a tropical call says; its valuation is a key or a prime


class RingMap(NamedTuple):
    """A map of rings that sends the variables of ``source`` to the ``images``, which lie in ``target``."""

    source: Ring
    target: Ring
    images: tuple[Node, ...]


class Option(NamedTuple):
    """An argument such as Modulus -> 7. Its value is not evaluated until a call asks for it."""

    name: str
    value: Node
    place: int


class Procedure(NamedTuple):
    """A function that the text defines. Its ``body`` is evaluated at each call, unless it ``is_evaluated`` already."""

    parameters: tuple[str, ...]
    body: Node
    place: int
    is_evaluated: bool = False


Value = int | Formula | Equality | Quoted | Listing | Ring | Ideal | RingMap | Option | Procedure | Tropical | None


class Call(NamedTuple):
    """The object of a method is the first argument."""

    name: str
    arguments: list[Value]
    options: dict[str, Option]
    place: int
