"""Equations as input for Macaulay2 and Sage. Both overflow their stacks on one long sum, so the terms go in groups."""

import keyword
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from .._algebra.results import printing
from .._algebra.results.equation import Equation, stored_terms

_GROUP = 200
_TAKEN_IN_MACAULAY2 = {
    *("and", "do", "else", "for", "from", "if", "in", "list", "new", "not", "of", "or", "step", "then", "time", "to"),
    *("try", "when", "false", "ideal", "ii", "null", "oo", "pi", "sum", "true", "QQ", "ZZ"),
}


def _free_name(name: str, taken: Sequence[str], mark: str) -> str:
    while name in taken:
        name += mark
    return name


def _macaulay2_name(name: str, names: Sequence[str]) -> str:
    """x_1 is an indexed variable there. Any other underscore becomes a prime, which may stand in a name."""
    indexed = re.fullmatch(r"([^_]+)_(?:0|[1-9]\d*)", name)
    if indexed and indexed[1] not in names and indexed[1] not in _TAKEN_IN_MACAULAY2:
        return name
    plain = re.sub("^'", "x'", name.replace("_", "'"))
    return f"{plain}'" if plain in _TAKEN_IN_MACAULAY2 else plain


def _sage_name(name: str, names: Sequence[str]) -> str:
    is_taken = keyword.iskeyword(name) or name in ("sum", "Integer", "QQ", "GF")
    return _free_name(f"{name}_", names, "_") if is_taken else name


def _grouped(f: Equation, names: Sequence[str], opening: str, closing: str) -> Iterator[str]:
    """A sum of sums of short sums."""
    terms = chain.from_iterable(printing.text_terms(names, stored_terms(f)))
    groups = iter(lambda: "".join(islice(terms, _GROUP)).removeprefix(" + ").lstrip(), "")
    first, *others = islice(groups, 2)
    if not others:
        yield first
        return
    groups, separator = chain([first], others, groups), opening
    while block := list(islice(groups, _GROUP)):
        yield f"{separator}{opening}\n" + ",\n".join(block) + closing
        separator = ",\n"
    yield closing


def program(equations: Sequence[Equation], variables: Sequence[str], modulus: int | None, format: str) -> Iterator[str]:
    """It defines a ring, and in it one polynomial or a list of them."""
    if format == "macaulay2":
        names = {name: _macaulay2_name(name, variables) for name in variables}
        taken = [name.partition("_")[0] for name in names.values()]
        ring, result = (_free_name(name, taken, "'") for name in ("R", "F"))
        yield f"{ring} = {f'ZZ/{modulus}' if modulus else 'QQ'}[{', '.join(names.values())}];\n{result} = {{\n"
        opening, closing, end = "sum {", "}", "};\n"
    else:
        names = {name: _sage_name(name, variables) for name in variables}
        ring, result = (_free_name(name, list(names.values()), "_") for name in ("R", "F"))
        yield f"{ring}.<{', '.join(names.values())}> = {f'GF({modulus})' if modulus else 'QQ'}[]\n{result} = [\n"
        opening, closing, end = "sum([", "])", "]\n"
    for k, f in enumerate(equations, 1):
        yield from _grouped(f, [names[name] for name in f.variables], opening, closing)
        yield ",\n" if k < len(equations) else "\n"
    yield end
