"""PHCpack's system files: the number of polynomials, and then each with a semicolon after it."""

import re

from .._core.errors import InputError
from .._core.vectors import Number, Vector
from . import limits
from .algebra import Algebra, Laurent, Quotient
from .polynomials import Parser, list_start
from .relations import Calculus, Relation, Relations, Roles
from .source import Source
from .system import System
from .tokens import tokens

_HEADER = re.compile(r"\s*([1-9]\d{0,3})(?:[ \t]+\d{1,4})?[ \t]*\n(?=[^;\[\]=]*[A-Za-z][^;\[\]=]*;)")


def is_phcpack(source: Source) -> bool:
    """What follows the polynomials is free text, and may look like a list."""
    return bool(_HEADER.match(source.text)) and ";" in source.text[: list_start(source)]


def parse_phcpack(source: Source) -> System:
    header = _HEADER.match(source.text)
    assert header
    return _PhcpackParser(source, header.end()).phcpack_system(int(header[1]))


def as_relations(system: System, roles: Roles) -> Relations:
    """Each polynomial, set to zero."""
    if not system.has_coefficients:
        raise InputError("this system has complex coefficients; an equation needs rational ones")
    algebra = Calculus(len(system.variables), 0)
    for top, below in system.entries:
        algebra.divisors += [below] if below else []
        algebra.divisors += [{tuple(max(0, -e) for e in key): 1} for key in top]
    items = [Relation(entry, "=", Quotient({}), None, place) for entry, place in zip(system.entries, system.positions)]
    return Relations(system.variables, items, algebra, roles, (), system.source)


def _complex_terms(f: Laurent) -> dict[Vector, list[Number]]:
    """The real and imaginary part of each coefficient, where the last two variables stand for the imaginary unit."""
    terms: dict[Vector, list[Number]] = {}
    for key, c in f.items():
        turns = key[-2] + key[-1]
        terms.setdefault(key[:-2], [0, 0])[turns % 2] += c if turns % 4 < 2 else -c
    return {key: parts for key, parts in terms.items() if any(parts)}


class _PhcpackParser(Parser):
    def phcpack_system(self, count: int) -> System:
        """Polynomials that each end with a semicolon, in the variables as they come, where i is the imaginary unit."""
        first, ends = self.next, 0
        names: dict[str, None] = {}
        for token in tokens(self.source, first.position):
            if (ends := ends + (token.kind == ";")) == count:
                break
            if token.kind == "name" and token.text not in ("i", "I"):
                names[token.text] = None
        if not 0 < len(names) <= limits.VARIABLES:
            raise self.error(first, f"expected one variable or more, within the limit of {limits.VARIABLES}")
        self.declared = {name: k for k, name in enumerate([*names, "i", "I"])}
        self.algebra = Algebra(len(self.declared))
        positions, entries = [], []
        for _ in range(count):
            positions.append(self.next.position)
            top, below = self.sum()
            if self.next.kind != ";":
                raise self.expected(f"a semicolon after each of the {count} polynomials")
            self.take()
            entries.append([_complex_terms(f) for f in (top, below) if f is not None])
        real = not any(imaginary for entry in entries for f in entry for _, imaginary in f.values())
        quotients = (Quotient(*({key: a or b for key, (a, b) in f.items()} for f in entry)) for entry in entries)
        return System(tuple(names), tuple(quotients), self.source, tuple(positions), has_coefficients=real)
