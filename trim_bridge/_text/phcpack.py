"""PHCpack's system files: the number of polynomials, and then each with a semicolon after it."""

import re

from .._core.errors import InputError
from .._core.vectors import Number, Vector
from . import limits
from .algebra import Laurent, Quotient
from .code import Code, take_own_comments
from .evaluation import system_of_script
from .grammar import Parser
from .names import resolve
from .reader import within_nesting_limit
from .script import Roles, Script
from .source import Source
from .statements import list_start
from .system import System
from .tokens import tokens
from .tree import Applied, Equality, Name, Numeral, imaginary_unit, nodes_in

_HEADER = re.compile(r"\s*+([1-9]\d{0,3})(?:[ \t]+\d{1,4})?[ \t]*+\n(?=[^;\[\]=A-Za-z]*+[A-Za-z][^;\[\]=]*+;)")
_IMAGINARY = ("i", "I")


def is_phcpack(source: Source) -> bool:
    """What follows the polynomials is free text, and may look like a list."""
    return bool(_HEADER.match(source.text)) and ";" in source.text[: list_start(source.text)]


def _script(source: Source) -> Script:
    """The variables come in the order in which they appear, and after them the imaginary unit."""
    header = _HEADER.match(source.text)
    assert header
    count, script, code = int(header[1]), Script(source, Roles()), Code(source)
    code.text = "".join(re.findall("[^;]*+;?", source.text)[:count])
    take_own_comments(code)
    parser = Parser(source, tokens(code.text, header.end()))
    for _ in range(count):
        script.items.append(parser.sum())
        if parser.next.kind != ";":
            raise parser.expected(f"a semicolon after each of the {count} polynomials")
        parser.take()
    typed = (
        n.text if isinstance(n, Name) else n.name for n in nodes_in(*script.items) if isinstance(n, Name | Applied)
    )
    names = [name for name in dict.fromkeys(typed) if name not in _IMAGINARY]
    if not 0 < len(names) <= limits.VARIABLES - len(_IMAGINARY):
        raise source.error(header.end(), f"expected one variable or more, within the limit of {limits.VARIABLES}")
    script.listed = (*names, *_IMAGINARY)
    return script


def parse_phcpack(source: Source) -> System:
    script = _script(source)
    with within_nesting_limit():
        resolve(script)
        system = system_of_script(script)
    entries = [[_complex_terms(f) for f in entry if f is not None] for entry in system.entries]
    is_real = not any(imaginary for entry in entries for f in entry for _, imaginary in f.values())
    quotients = (Quotient(*({key: a or b for key, (a, b) in f.items()} for f in entry)) for entry in entries)
    return System(system.variables[:-2], tuple(quotients), source, system.positions, has_coefficients=is_real)


def phcpack_script(source: Source, roles: Roles) -> Script:
    """For `equation`: each polynomial, set to zero."""
    if not parse_phcpack(source).has_coefficients:
        raise InputError("this system has complex coefficients; an equation needs rational ones")
    script = _script(source)
    script.roles, script.ring, script.listed = roles, script.listed[:-2], ()
    script.items = [Equality(item, "=", Numeral(0, item.place), item.place) for item in script.items]
    script.definitions = {name: imaginary_unit(0) for name in _IMAGINARY}
    return script


def _complex_terms(f: Laurent) -> dict[Vector, list[Number]]:
    """The real and imaginary part of each coefficient, where the last two variables stand for the imaginary unit."""
    terms: dict[Vector, list[Number]] = {}
    for key, c in f.items():
        turns = key[-2] + key[-1]
        terms.setdefault(key[:-2], [0, 0])[turns % 2] += c if turns % 4 < 2 else -c
    return {key: parts for key, parts in terms.items() if any(parts)}
