"""The trees that stand for typed formulas. A ``place`` is a position in the text, or the number of a SymPy item."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._core.vectors import Number

CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
HYPERBOLIC = ("sinh", "cosh", "tanh", "coth", "sech", "csch", "exp")


class Numeral(NamedTuple):
    value: Number
    place: int
    text: str = ""


class Name(NamedTuple):
    """A derivative is a name that ends in primes, such as x''."""

    text: str
    place: int


class Applied(NamedTuple):
    """A name before brackets. Only the resolution of names tells f(t) from a(t + 1), x(1) and x'(t)."""

    name: str
    arguments: tuple["Node", ...]
    place: int
    bracket: str = "("


class Function(NamedTuple):
    """One of CIRCULAR or HYPERBOLIC, diff, or det."""

    name: str
    arguments: tuple["Node", ...]
    place: int


class Negative(NamedTuple):
    operand: "Node"
    place: int


class Sum(NamedTuple):
    terms: tuple["Node", ...]
    place: int


class Factor(NamedTuple):
    """``operator`` is *, / or //; or empty where the factor simply follows the one before."""

    operator: str
    operand: "Node"
    place: int


class Product(NamedTuple):
    factors: tuple[Factor, ...]
    place: int


class Power(NamedTuple):
    base: "Node"
    exponent: "Node"
    place: int


class Row(NamedTuple):
    """A list in brackets."""

    entries: tuple["Node", ...]
    place: int


class Equality(NamedTuple):
    """``sign`` is = or !=."""

    left: "Node"
    sign: str
    right: "Node"
    place: int


Node = Numeral | Name | Applied | Function | Negative | Sum | Product | Power | Row | Equality


def product(*operands: Node) -> Product:
    return Product(tuple(Factor("*", operand, operand.place) for operand in operands), operands[0].place)


def root(radicand: Node, index: int, place: int) -> Power:
    exponent = Product((Factor("*", Numeral(1, place), place), Factor("/", Numeral(index, place), place)), place)
    return Power(radicand, exponent, place)


def imaginary_unit(place: int) -> Power:
    return root(Numeral(-1, place), 2, place)


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Numeral() | Name():
            return ()
        case Product():
            return tuple([factor.operand for factor in node.factors])
        case Power():
            return node.base, node.exponent
        case Sum():
            return node.terms
        case Negative():
            return (node.operand,)
        case Applied() | Function():
            return node.arguments
        case Row():
            return node.entries
    return node.left, node.right


def with_children(node: Node, new: list[Node]) -> Node:
    match node:
        case Numeral() | Name():
            return node
        case Product():
            factors = [Factor(old.operator, child, old.place) for old, child in zip(node.factors, new)]
            return Product(tuple(factors), node.place)
        case Power():
            return Power(new[0], new[1], node.place)
        case Sum():
            return Sum(tuple(new), node.place)
        case Negative():
            return Negative(new[0], node.place)
        case Applied() | Function():
            return node._replace(arguments=tuple(new))
        case Row():
            return Row(tuple(new), node.place)
    return Equality(new[0], node.sign, new[1], node.place)


def nodes_in(*trees: Node) -> Iterator[Node]:
    """The trees and all inside them, in the order written."""
    stack = list(reversed(trees))
    while stack:
        node = stack.pop()
        yield node
        stack += reversed(children(node))


def rewritten(node: Node, change: Callable[[Node], Node]) -> Node:
    """The tree with the change made to every node, from the leaves up."""
    return change(with_children(node, [rewritten(child, change) for child in children(node)]))
