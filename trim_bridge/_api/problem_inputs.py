"""From what a caller passes to `implicit_equation` or `implicit_ideal` to a map or a system."""

import re
from collections.abc import Mapping
from typing import Any

from trim_adapters import flint_modular as modular

from .._algebra.problems.problem import Problem, problem_of
from .._algebra.systems.maps import RationalMap
from .._core.errors import InputError, LimitError
from .._text.equations import parse_relations
from .._text.phcpack import as_relations, is_phcpack, parse_phcpack
from .._text.relations import Relations, Roles
from .._text.source import from_text
from .._text.tokens import Undeclared, checked_names, plain_name
from .file_kinds import expecting, with_remedy
from .inputs import Variables, entries_of, name_list, names_of, positive, source_of, variable_names

MODULUS_BITS = 1024


def checked_modulus(modulus: int | None) -> int | None:
    if modulus is not None:
        if positive(modulus, "the modulus").bit_length() > MODULUS_BITS:
            raise LimitError(f"the modulus is past the limit of {MODULUS_BITS} bits")
        if not modular.is_prime(modulus):
            raise InputError(f"the modulus {modulus} is not prime")
    return modulus


def roles_of(eliminate: Any, keep: Any, constants: Any) -> Roles:
    given = zip((eliminate, keep, constants), Roles._fields)
    return Roles(*(() if names is None else tuple(map(plain_name, name_list(names, what))) for names, what in given))


def _relations(given: Any, variables: Variables, roles: Roles) -> Relations:
    source = source_of(given)
    is_array = getattr(getattr(given, "dtype", None), "kind", "O") != "O"
    if is_array or (source and not re.search(r"(?m)^[^#\n]*[*^=]", source.text)):  # no formula, so perhaps a net
        from .._algebra.problems.bezier import is_net, parametrization, read_net

        if source is None or is_net(source):
            source = from_text(parametrization(*(read_net(source, None) if source else (given, None))), "the net")
    if source:
        if variables is not None:
            raise InputError("text declares its own variables, so do not pass variables= with it")
        kinds = expecting(source, "a polynomial system", "a list of equations")
        with kinds, with_remedy(Undeclared, "if it is a constant, name it as in --constants a,b"):
            return as_relations(parse_phcpack(source), roles) if is_phcpack(source) else parse_relations(source, roles)
    from .._text.expressions import is_sympy, relations_from_sympy

    entries = entries_of(given)
    if not any(map(is_sympy, entries)) and not isinstance(given, Mapping):
        raise InputError(
            "exponent vectors have no coefficients: pass text or SymPy expressions; "
            "for a control net, pass trim_bridge.bezier(net)"
        )
    lefts = list(given) if isinstance(given, Mapping) else None
    return relations_from_sympy(entries, lefts, variable_names(variables, entries), roles)


def typed_problem(given: Any, variables: Variables, roles: Roles, names: Any, modulus: int | None) -> Problem:
    """``names`` renames all variables of the answer, or all but its constants."""
    relations = _relations(given, variables, roles)
    problem = problem_of(relations)
    labels = problem.names
    if names is not None:
        count = len(labels) - problem.n_constants * (len(name_list(names, "names")) != len(labels))
        labels = names_of(names, count) + labels[count:]
    if modulus is not None and isinstance(problem.variety, RationalMap):
        for k, (_, denominator) in enumerate(problem.variety.quotients):
            if not modular.reduced(denominator, modulus):
                cause = f"divides by zero modulo {modulus}"
                raise (
                    relations.error(problem.places[k], f"this coordinate {cause}")
                    if problem.places
                    else InputError(f"{labels[k]} {cause}")
                )
    return problem._replace(names=list(checked_names(labels)))
