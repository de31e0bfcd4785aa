"""Equations and ideals, to and from text, LaTeX and JSON."""

import re
from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import chain
from typing import Any

import numpy as np

from .._algebra.arithmetic.tables import Table, coefficient_array, exponent_array
from .._algebra.results import printing
from .._algebra.results.equation import Equation, equation_of, stored_terms
from .._algebra.results.latex import latex
from .._algebra.results.others import Equations, Ideal
from .._algebra.systems.polynomials import Polynomial
from .._core.errors import InputError, counted
from .._text.numbers import decimal
from .._text.source import Source
from .._text.spelling import checked_names
from .documents import Document, result_json

_LONG_TEXT = 10**6  # letters
_HEADER = re.compile(
    r"# (?:(all) generators|\d+ generators?), complete through degree (\d+)(?:, modulo (\d+))?; variables (.*)\n"
)
_POWER = r"[^\W\d]\w*(?:\^\d{1,40})?"
_TERM = re.compile(rf" *([-+]?) *(?:(\d+)|(?:(\d+)\*)?({_POWER}(?:\*{_POWER})*))(?= *[-+]| *\Z)")


def _equation_json(f: Equation) -> Iterator[str]:
    yield result_json("equation", {"variables": f.variables, "modulus": f.modulus}).removesuffix("\n}\n")
    yield ',\n  "terms": [\n    '
    yield from printing.json_rows(stored_terms(f), ",\n    ")
    yield "\n  ]\n}"


def _json(result: Equation | Equations | Ideal) -> Iterator[str]:
    if isinstance(result, Ideal):
        fields = {"variables": result.variables, "modulus": result.modulus}
        extent = {"complete_through": result.complete_through, "is_complete": result.is_complete}
        yield result_json("ideal", {**fields, **extent, "generators": [f.terms for f in result.generators]})
    elif isinstance(result, Equations):
        yield result_json("equations", {}).removesuffix("\n}\n") + ',\n  "equations": ['
        for k, f in enumerate(result):
            yield from chain([",\n" if k else "\n"], _equation_json(f))
        yield "\n  ]\n}\n"
    else:
        yield from chain(_equation_json(result), ["\n"])


def polynomials_in(result: Any) -> Sequence[Any]:
    return (
        result.generators
        if isinstance(result, Ideal)
        else result.equations
        if isinstance(result, Equations)
        else [result]
    )


def polynomial_pieces(result: Any, format: str) -> Iterator[str]:
    """For an equation, a scaled one, several equations, or an ideal."""
    if format in ("text", "latex"):
        return _lines(result, format)
    if not isinstance(result, Equation | Equations | Ideal):
        raise InputError("a scaled equation is written as text or LaTeX; the other formats hold the exact one")
    if format == "json":
        return _json(result)
    from .programs import program

    owners = result.equations if isinstance(result, Equations) else [result]
    variables = list(dict.fromkeys(name for owner in owners for name in owner.variables))
    return program(polynomials_in(result), variables, owners[0].modulus, format)


def _lines(result: Any, format: str) -> Iterator[str]:
    if isinstance(result, Ideal):
        count = (
            "all generators" if result.is_complete else counted(len(result.generators), "generator").replace(",", "")
        )
        modulus = f", modulo {result.modulus}" if result.modulus else ""
        yield f"{'%' if format == 'latex' else '#'} {count}, complete through degree {result.complete_through}{modulus}"
        yield f"; variables {', '.join(result.variables)}\n"
    for f in polynomials_in(result):
        yield from (latex if format == "latex" else printing.text)(f.variables, stored_terms(f))
        yield "\n"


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


def read_long_equation(source: Source) -> Equation | None:
    """Our own JSON, with one term in each line, a block of lines at a time. None for any other text."""
    text, mark = source.text, ',\n  "terms": [\n'
    if len(text) < _LONG_TEXT or (start := text.find(mark, 0, _LONG_TEXT)) < 0 or not text.endswith("]\n  ]\n}\n"):
        return None
    head, parts, last = Document(source._replace(text=text[:start] + "}")), [], len(text) - len("\n  ]\n}\n")
    if head.optional("type", str) != "equation":
        return None
    start += len(mark)
    while start < last:
        end = end if (end := text.find(",\n", start + _LONG_TEXT, last)) > 0 else last
        try:
            rows = Document(source._replace(text=f'{{"terms": [{text[start:end]}]}}')).field("terms", list)
        except InputError:
            return None  # the whole text is read again, to name the place
        block, start = _stored_equation(head, rows), end + 1
        parts.append(
            Table(exponent_array([key for key, _ in block.terms]), coefficient_array([c for _, c in block.terms]))
        )
    return equation_of(Table(*map(np.concatenate, zip(*parts))), block.variables, block.modulus)


def read_equations(document: Document) -> Equations:
    found = []
    for fields in document.field("equations", list):
        if not isinstance(fields, dict):
            raise InputError(f"{document.name}: each of the equations must be an object")
        document.fields = fields
        found.append(read_equation(document))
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


def _names_in(monomials: Iterable[str]) -> list[str]:
    """In the order that they have within the terms; and otherwise as y1, y2, ..., y10 are counted."""
    orders = dict.fromkeys(re.sub(r"\^\d+", "", monomial) for monomial in monomials if monomial)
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


def _polynomial(terms: list[tuple[str, int]], names: Sequence[str], source: Source) -> Polynomial:
    number, f = {name: i for i, name in enumerate(names)}, Polynomial()
    for monomial, c in terms:
        exponents = [0] * len(names)
        for name, _, e in (power.partition("^") for power in monomial.split("*") if power):
            if name not in number:
                raise InputError(f"{source.name}: {name} is not among the variables in the first line")
            exponents[number[name]] += int(e or 1)
        f[tuple(exponents)] = f.get(tuple(exponents), 0) + c
    if not (f := {key: c for key, c in f.items() if c}):
        raise InputError(f"{source.name}: a polynomial is zero")
    return f


def parse_polynomials(source: Source) -> Equation | Equations | Ideal:
    """The text of an equation does not say its modulus, so that is taken to be over Q."""
    header = _HEADER.match(source.text)
    spans = (line.span() for line in re.compile(r"\S(?:.*\S)?").finditer(source.text, header.end() if header else 0))
    lines = [list(_terms(source, *span)) for span in spans]
    if not header:
        own_names = [checked_names(_names_in(monomial for monomial, _ in terms)) for terms in lines]
        found = tuple(equation_of(_polynomial(terms, own, source), own, None) for terms, own in zip(lines, own_names))
        return Equations(found) if len(found) > 1 else found[0]
    names, modulus = checked_names(header[4].split(",")), int(decimal(header[3])) if header[3] else None
    equations = tuple(equation_of(_polynomial(terms, names, source), names, modulus) for terms in lines)
    return Ideal(names, equations, modulus, int(decimal(header[2])), bool(header[1]))
