"""PHCpack's system files: the number of polynomials, and then each with a semicolon after it. Free text may follow."""

import re

from . import limits
from .draft import Draft
from .marks import PHCPACK_COUNTS
from .notation.plain import GRAMMAR, PlainScanner
from .parser import Parser
from .source import Source
from .spelling import indexed_name
from .tree import Applied, Equality, Name, Node, Numeral, Sum, imaginary_unit, names_and_heads, rewritten, whole_number

IMAGINARY = ("i", "I")


def _with_index_in_name(node: Node) -> Node:
    """PHCpack has no calls, so x[1] and x(1) are names."""
    if isinstance(node, Applied) and None not in (indices := list(map(whole_number, node.arguments))):
        return Name(indexed_name(node.name, (index or 0 for index in indices)), node.place)
    return node


def read_phcpack(draft: Draft, source: Source) -> None:
    """The variables come in the order in which they appear."""
    if not (header := re.match(PHCPACK_COUNTS, source.text)):
        raise source.error(0, "expected the number of polynomials in the first line")
    count, end = int(header[1]), header.end()
    for _ in range(count):
        end = source.text.find(";", end) + 1 or len(source.text)
    parser = Parser(source, GRAMMAR, PlainScanner(source.text[:end]).scan(header.end()))
    parser.line_ends_item = lambda: False
    for _ in range(count):
        polynomial = parser.expression()
        if isinstance(polynomial, Equality):
            raise source.error(polynomial.place, "expected a polynomial without =")
        draft.items.append(
            Equality(Sum((polynomial,), polynomial.place), "=", Numeral(0, polynomial.place), polynomial.place)
        )
        parser.expect(";", f"a semicolon after each of the {count} polynomials")
    draft.items = [rewritten(item, _with_index_in_name) for item in draft.items]
    draft.ring = tuple(name for name in names_and_heads(*draft.items) if name not in IMAGINARY)
    if not 0 < len(draft.ring) < limits.VARIABLES:
        raise source.error(header.end(), f"expected one variable or more, within the limit of {limits.VARIABLES}")
    draft.definitions = {name: imaginary_unit(0) for name in IMAGINARY}
