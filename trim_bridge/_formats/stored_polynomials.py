"""Opening equations and ideals from their JSON or their text. Long ones are read a block of terms at a time."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import islice

import numpy as np

from .._algebra.arithmetic.packing import joined_integers
from .._algebra.arithmetic.tables import Table, coefficient_array, exponent_array
from .._algebra.results.equation import Equation, equation_of, table_of
from .._algebra.results.others import Equations, Ideal
from .._algebra.systems.polynomials import Polynomial
from .._core.errors import InputError
from .._text.numbers import decimal
from .._text.source import Source
from .._text.spelling import checked_names
from .documents import Document

_LONG_TEXT = 10**6  # letters
_TERMS_AT_ONCE = 2**14
_HEADER = re.compile(
    r"# (?:(all) generators|\d+ generators?), complete through degree (\d+)(?:, modulo (\d+))?; variables (.*)\n"
)
_LINE, _EXPONENT = re.compile(r"\S(?:.*\S)?"), re.compile(r"\^\d+")
_POWER = r"[^\W\d]\w*(?:\^\d{1,40})?"
_TERM = re.compile(rf" *([-+]?) *(?:(\d+)|(?:(\d+)\*)?({_POWER}(?:\*{_POWER})*))(?= *[-+]| *\Z)")


def _stored_equation(document: Document, rows: object) -> Equation:
    names, terms = checked_names(document.field("variables", list)), []
    for term in rows if isinstance(rows, list) else ():
        if not (isinstance(term, list) and len(term) == 2 and type(term[1]) is int):
            raise InputError(f"{document.name}: each term must be [[exponents], coefficient]")
        terms.append((document.integers("terms", term[0]), term[1]))
    if not terms or any(len(key) != len(names) or min(key) < 0 for key, _ in terms):
        raise InputError(f"{document.name}: expected terms with one nonnegative exponent for each variable")
    return Equation(names, tuple(terms), document.optional("modulus", int))


def read_equation(document: Document) -> Equation:
    return _stored_equation(document, document.field("terms", list))


def _joined(parts: list[Table]) -> Table:
    coefficients = joined_integers((part.coefficients for part in parts), sum(part.n_terms for part in parts))
    return Table(np.concatenate([part.exponents for part in parts]), coefficients)


def _long_equation(source: Source, head: Document, start: int, last: int) -> Equation:
    """``head`` has all its fields but the terms, which lie between these places in the text."""
    text, parts = source.text, []
    while start < last:
        end = end if (end := text.find(",\n", start + _LONG_TEXT, last)) > 0 else last
        rows = Document(source._replace(text=f'{{"terms": [{text[start:end]}]}}')).field("terms", list)
        block, start = _stored_equation(head, rows), end + 1
        parts.append(table_of(block))
    return equation_of(_joined(parts), block.variables, block.modulus)


def read_long_equations(source: Source) -> Equation | Equations | None:
    """Our own JSON, with one term in each line. None for any other text, and for one with a fault."""
    text, spans, opening, closing = source.text, [(0, 0)], ',\n  "terms": [\n', "\n  ]\n}"
    while len(text) >= _LONG_TEXT and (start := text.find(opening, spans[-1][1])) >= 0:
        if (end := text.find(closing, start + len(opening) + 1)) < 0:
            return None
        spans.append((start + len(opening), end))
    if len(spans) == 1:
        return None
    outline = "".join(text[before[1] : after[0]] for before, after in zip(spans, [*spans[1:], (len(text), 0)]))
    with suppress(InputError):  # the whole text is then read again, to name the place
        document = Document(source._replace(text=outline))
        kind = document.optional("type", str)
        heads = [document.fields] if kind == "equation" else document.optional("equations", list, [])
        are_ours = len(heads) == len(spans) - 1 and all(type(own) is dict and own.get("terms") == [] for own in heads)
        if kind in ("equation", "equations") and are_ours:
            found = [_long_equation(source, document.within(own), *span) for own, span in zip(heads, spans[1:])]
            return found[0] if kind == "equation" else Equations(tuple(found))
    return None


def read_equations(document: Document) -> Equations:
    found = []
    for fields in document.field("equations", list):
        if not isinstance(fields, dict):
            raise InputError(f"{document.name}: each of the equations must be an object")
        found.append(read_equation(document.within(fields)))
    if not found:
        raise InputError(f"{document.name}: expected one equation or more")
    return Equations(tuple(found))


def read_ideal(document: Document) -> Ideal:
    generators = tuple(_stored_equation(document, rows) for rows in document.field("generators", list))
    names, modulus = checked_names(document.field("variables", list)), document.optional("modulus", int)
    return Ideal(
        names, generators, modulus, document.field("complete_through", int), document.fields.get("is_complete") is True
    )


def is_polynomial_text(source: Source) -> bool:
    """Whether this is an ideal under its heading, or lines that are each a multiplied-out polynomial."""
    lines = (line.strip() for line in source.text.strip().split("\n"))
    are_polynomials = all(_TERM.match(line) and not re.fullmatch(r"[A-Z_]{3,}|[-+\d ]*", line) for line in lines)
    return bool(_HEADER.match(source.text)) or are_polynomials


def _terms(source: Source, start: int, end: int) -> Iterator[tuple[str, int]]:
    while start < end:
        if not (term := _TERM.match(source.text, start, end)):
            raise source.error(start, "expected a term such as - 3*x^2*y, with an integer coefficient")
        yield term[4] or "", int(decimal(term[2] or term[3] or "1")) * (-1 if term[1] == "-" else 1)
        start = term.end()


def _names_in(orders: list[str]) -> list[str]:
    """In the order that they have within the terms; and otherwise as y1, y2, ..., y10 are counted.

    ``orders`` are the monomials without their exponents.
    """
    names = list(dict.fromkeys(name for order in orders for name in order.split("*")))
    if all(re.fullmatch(r"y[1-9]\d{0,2}", name) for name in names):
        return [f"y{i + 1}" for i in range(max((int(name[1:]) for name in names), default=1))]
    graph: TopologicalSorter[str] = TopologicalSorter(dict.fromkeys(sorted(names), ()))
    for before, after in {pair for order in orders for pair in zip(order.split("*"), order.split("*")[1:])}:
        graph.add(after, before)
    try:
        graph.prepare()
    except CycleError:
        return sorted(names)
    ordered, ready = list[str](), list[str]()
    while ready := sorted([*ready, *graph.get_ready()]):
        ordered.append(ready.pop(0))
        graph.done(ordered[-1])
    return ordered


def _own_names(source: Source, span: tuple[int, int]) -> tuple[str, ...]:
    orders = dict.fromkeys(_EXPONENT.sub("", monomial) for monomial, _ in _terms(source, *span) if monomial)
    return checked_names(_names_in(list(orders)))


def _polynomial(source: Source, span: tuple[int, int], names: Sequence[str]) -> Polynomial | Table:
    """A long one is a table, unless some monomial stands twice in it."""
    number, terms, parts = {name: i for i, name in enumerate(names)}, _terms(source, *span), list[Table]()

    def exponents_of(monomial: str) -> list[int]:
        exponents = [0] * len(names)
        for name, _, e in (power.partition("^") for power in monomial.split("*") if power):
            if name not in number:
                raise InputError(f"{source.name}: {name} is not among the variables in the first line")
            exponents[number[name]] += int(e or 1)
        return exponents

    while block := list(islice(terms, _TERMS_AT_ONCE)):
        rows = [exponents_of(monomial) for monomial, _ in block]
        parts.append(Table(exponent_array(rows), coefficient_array([c for _, c in block])))
    table = _joined(parts)
    if len(parts) > 1 and all(part.coefficients.all() for part in parts):
        parts.clear()
        table = table.ordered()
        neighbours = (table.exponents[k : k + _TERMS_AT_ONCE + 1] for k in range(0, table.n_terms, _TERMS_AT_ONCE))
        if all((rows[1:] != rows[:-1]).any(axis=1).all() for rows in neighbours):
            return table
    f = Polynomial()
    for key, c in table.terms():
        f[key] = f.get(key, 0) + c
    if not (f := {key: c for key, c in f.items() if c}):
        raise InputError(f"{source.name}: a polynomial is zero")
    return f


def parse_polynomials(source: Source) -> Equation | Equations | Ideal:
    """The text of an equation does not say its modulus, so that is taken to be over Q."""
    header = _HEADER.match(source.text)
    spans = [line.span() for line in _LINE.finditer(source.text, header.end() if header else 0)]
    if not header:
        own_names = [_own_names(source, span) for span in spans]
        found = tuple(equation_of(_polynomial(source, span, own), own, None) for span, own in zip(spans, own_names))
        return Equations(found) if len(found) > 1 else found[0]
    names, modulus = checked_names(header[4].split(",")), int(decimal(header[3])) if header[3] else None
    equations = tuple(equation_of(_polynomial(source, span, names), names, modulus) for span in spans)
    return Ideal(names, equations, modulus, int(decimal(header[2])), bool(header[1]))
