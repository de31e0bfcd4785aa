"""From what a caller passes to `implicit_equation` and its kin to maps or systems."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from typing import TYPE_CHECKING, Any, NamedTuple

from trim_adapters import flint_modular as modular

from .._algebra.problems.problem import Problem, Settings, problems_of
from .._algebra.results.equation import THE_NUMBER_PI
from .._core.errors import InputError, LimitError
from .._jobs.report import held_back, note
from .._text.evaluation import relations_of
from .._text.names import resolve
from .._text.phcpack import is_phcpack, phcpack_script
from .._text.reader import parse_script, parse_values, within_nesting_limit
from .._text.script import Roles, Script
from .._text.source import Source, from_text
from .._text.statements import role_name
from .._text.tokens import PI, Undeclared, checked_names
from .._text.tree import Applied, Equality, Name, Node, nodes_in
from .file_kinds import expecting, kind_of, with_remedy
from .inputs import Names, Values, Variables, entries_of, name_list, names_of, positive, source_of, variable_names

if TYPE_CHECKING:
    from .._algebra.problems.nets import Patch

MODULUS_BITS = 1024


class Request(NamedTuple):
    """The keywords that say how to read a problem."""

    eliminate: Names = None
    keep: Names = None
    constants: Names = None
    inputs: Names = None
    values: Values = None
    names: Names = None
    variables: Variables = None
    modulus: int | None = None
    principal: bool = False
    all_may_stay: bool = False
    chooses_factors: bool = True
    for_a_picture: bool = False


class Reading(NamedTuple):
    """One problem, or one for each output. ``otherwise`` is the problem with its lines a = 2 taken as equations."""

    problems: list[Problem]
    modulus: int | None
    symbols: dict[str, object]
    otherwise: Problem | None = None

    def single(self) -> Problem:
        if len(self.problems) > 1:
            raise InputError(
                f"these differential equations have {len(self.problems)} outputs, and so as many equations: "
                "the command equation gives them, and in Python the function output_equations"
            )
        return self.problems[0]


def checked_modulus(modulus: int | None) -> int | None:
    if modulus is not None:
        if positive(modulus, "the modulus").bit_length() > MODULUS_BITS:
            raise LimitError(f"the modulus is past the limit of {MODULUS_BITS} bits")
        if not modular.is_prime(modulus):
            raise InputError(f"the modulus {modulus} is not prime")
    return modulus


def _roles(request: Request) -> Roles:
    roles = Roles()
    for role in Roles._fields:
        if (names := getattr(request, role)) is not None:
            roles = roles.adding(role, tuple(map(role_name, name_list(names, role))))
    return roles


def value_trees(given: Values) -> dict[str, Node]:
    """From a text such as a=2,b=1/2, or from a dict of numbers, texts and SymPy's expressions."""
    if given is None or isinstance(given, str):
        return parse_values(given) if given else {}
    if not isinstance(given, Mapping):
        raise InputError('the values must be a dict, or a text such as "a=2,b=1/2"')
    from .._text.python_values import Converter

    trees: dict[str, Node] = {}
    converter = Converter(Script(None, Roles()), notes_floats=True)
    for key, value in given.items():
        (name,) = checked_names([role_name(str(key))])
        trees |= parse_values(f"{name} = {value}") if isinstance(value, str) else {name: converter.tree(value, -1)}
    return trees


def patch_in(given: Any, number: int | None = None) -> "Patch | None":
    """That of a control net, in a file or an array. None for any other input."""
    source = source_of(given)
    is_array = getattr(getattr(given, "dtype", None), "kind", "O") != "O"
    if not is_array and (not source or re.search(r"(?m)^[^#\n*^=]*+[*^=]", source.text)):  # it has a formula
        return None
    from .._algebra.problems.net_files import Net, is_net, read_net
    from .._algebra.problems.nets import patch_of

    if source is None:
        return patch_of(Net(given), number)
    return patch_of(*read_net(source, number)) if is_net(source) and kind_of(source) != "a list of points" else None


def _text_of(given: Any) -> Source | None:
    """A control net becomes the text of its parametrization."""
    source = source_of(given)
    patch = patch_in(source or given)
    return from_text(patch.text, "the net") if patch else source


@contextmanager
def _naming_the_kind(source: Source | None) -> Iterator[None]:
    if source is None:
        yield
        return
    kinds = expecting(source, "a polynomial system", "a list of equations")
    with kinds, with_remedy(Undeclared, "if it is a constant, name it in --constants"):
        yield


def typed_script(given: Any, request: Request) -> Script:
    """With its names not yet resolved."""
    source, roles = _text_of(given), _roles(request)
    if source and request.variables is not None:
        raise InputError("text declares its own variables, so do not pass variables= with it")
    if source:
        with _naming_the_kind(source), within_nesting_limit():
            script = phcpack_script(source, roles) if is_phcpack(source) else parse_script(source, roles)
    else:
        from .._text.python_values import is_sympy, script_from_sympy

        entries = entries_of(given)
        if not any(map(is_sympy, entries)) and not isinstance(given, Mapping):
            raise InputError(
                "exponent vectors have no coefficients: pass text or SymPy expressions; "
                "for a control net, pass trim_bridge.bezier(net)"
            )
        keys = list(given) if isinstance(given, Mapping) else None
        script = script_from_sympy(entries, keys, variable_names(request.variables, entries), roles)
    script.values |= value_trees(request.values)
    if request.modulus and script.modulus and request.modulus != script.modulus:
        raise InputError(f"the input has the modulus {script.modulus}, and --modulus gives {request.modulus}")
    script.modulus = checked_modulus(request.modulus or script.modulus)
    return script


def _lines_that_give_values(script: Script) -> dict[str, Equality]:
    """Each line such as a = 2, whose name stands in another item too and has not been asked to stay."""
    found = {}
    for item in script.items:
        if isinstance(item, Equality) and item.sign == "=" and isinstance(item.left, Name):
            names = [node for node in nodes_in(item.right) if isinstance(node, Name)]
            if all(node.text in PI for node in names) and item.left.text not in script.roles.keep:
                found[item.left.text] = item
    if not found:
        return {}
    lines = {id(item) for item in found.values()}
    others = nodes_in(*(item for item in script.items if id(item) not in lines), *script.definitions.values())
    used = {node.text if isinstance(node, Name) else node.name for node in others if isinstance(node, Name | Applied)}
    return {name: item for name, item in found.items() if name in used and not name.endswith("'")}


def with_values_from_lines(script: Script) -> Script:
    lines, script = _lines_that_give_values(script), copy(script)
    script.items = [item for item in script.items if not any(item is line for line in lines.values())]
    script.values = {name: line.right for name, line in lines.items()} | script.values
    script.roles = Roles(*(tuple(name for name in role if name not in lines) for role in script.roles))
    script.listed = tuple(name for name in script.listed if name not in lines)
    return script


def resolved(script: Script) -> Script:
    script = copy(script)
    script.definitions, script.arguments, script.loose = dict(script.definitions), dict(script.arguments), {}
    if script.source:
        resolve(script)
    else:
        from .._text.python_values import settle_sympy_names

        settle_sympy_names(script)
    return script


def _problems(script: Script, request: Request) -> list[Problem]:
    if request.principal and script.modulus:
        raise InputError("--principal is for complex numbers, and has no meaning with a modulus")
    with _naming_the_kind(script.source), within_nesting_limit():
        relations = relations_of(resolved(script))
    problems = problems_of(
        relations,
        Settings(
            script.modulus, request.principal, request.all_may_stay, request.chooses_factors, request.for_a_picture
        ),
    )
    if request.names is not None and len(problems) > 1:
        raise InputError("--names is for one equation, and these differential equations have several outputs")
    return [_renamed(problem, request.names) for problem in problems]


def _renamed(problem: Problem, names: Names) -> Problem:
    """``names`` renames all variables of the answer, or all but its constants."""
    labels = problem.names
    if names is not None:
        count = len(labels) if len(name_list(names, "names")) == len(labels) else len(labels) - problem.n_constants
        labels = names_of(names, count) + labels[count:]
    return problem._replace(names=list(checked_names(labels)))


def typed_problems(given: Any, request: Request, *, lines_give_values: bool = False) -> Reading:
    """With ``lines_give_values``, a line a = 2 sets a, unless a is eliminated anyway."""
    script = typed_script(given, request._replace(modulus=checked_modulus(request.modulus)))
    if script.source:
        script.symbols = {
            name: THE_NUMBER_PI for name in PI if name not in (*script.listed, *script.ring, *script.roles.keep)
        }
    lines = _lines_that_give_values(script) if lines_give_values else {}
    if not lines:
        return Reading(_problems(script, request), script.modulus, script.symbols)
    as_equations: list[Problem] = []
    with held_back() as messages, suppress(InputError):
        as_equations = _problems(script, request._replace(names=None))
    stays = len(as_equations) != 1 or set(lines).intersection(as_equations[0].names)
    otherwise = None
    with suppress(InputError):
        otherwise = _renamed(as_equations[0], request.names) if len(as_equations) == 1 else None
    if stays or otherwise is None:
        try:
            problems = _problems(with_values_from_lines(script), request)
        except InputError:
            if otherwise is None:
                raise
        else:
            note(f"taken as values of constants: {', '.join(lines)}")
            return Reading(problems, script.modulus, script.symbols, otherwise)
    messages.release()
    return Reading([otherwise], script.modulus, script.symbols)
