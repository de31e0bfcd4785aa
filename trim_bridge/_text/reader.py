"""From a text to a script, or to a polynomial system: the steps of reading, in order."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .._core.errors import InputError, LimitError
from .._jobs.report import note
from . import limits
from .code import HASH_OR_PERCENT_COMMENT, Code, take_own_comments
from .derivatives import rewrite_leibniz_notation
from .evaluation import system_of_script
from .grammar import Parser
from .names import FUNCTIONS, resolve
from .script import Roles, Script
from .source import Source, from_text
from .statements import (
    Lines,
    list_start,
    opens_variables,
    polynomial_list,
    take_role_lines,
    take_title,
    variable_list,
)
from .syntaxes.marks import syntax_of
from .syntaxes.syntax import Syntax
from .system import System
from .tokens import Undeclared, cuttings, tokens
from .tree import Equality, Node, Numeral, Product, Row, rewritten


@contextmanager
def within_nesting_limit() -> Iterator[None]:
    """Definitions that use each other nest too, so the parser's count of brackets does not cover everything."""
    try:
        yield
    except RecursionError:
        raise LimitError(f"the input is past the limit of {limits.NESTING} nested expressions") from None


def _without_line_comments(source: Source) -> Code:
    code = Code(source)
    code.take(rf"{HASH_OR_PERCENT_COMMENT}|(?:^|(?<=[\s,;\[]))//[^\n]*")
    return code


def starts_with_variables(source: Source) -> bool:
    return list_start(_without_line_comments(source).text) is not None


def _foreign_syntax(source: Source) -> Syntax | None:
    """A title above a list of variables may hold anything, so it gives no marks."""
    text = _without_line_comments(source).text
    start = list_start(text)
    return syntax_of(text[start:] if start is not None and opens_variables(text, start) else text)


def _function_finder(script: Script) -> Callable[[str], str | None]:
    """A declared name, or a product of listed names, is never a function."""

    def function_of(name: str) -> str | None:
        if name.lower() not in FUNCTIONS or name in script.listed or name in script.ring:
            return None
        return None if cuttings(name, script.listed) else name.lower()

    return function_of


def parse_script(source: Source, roles: Roles) -> Script:
    """For what `equation` takes: maps, equations, conditions, sines, roots and derivatives. Names are not resolved."""
    script, code, syntax = Script(source, roles), Code(source), _foreign_syntax(source)
    if syntax:
        note(f"the input was read in the syntax of {syntax.name}")
        syntax.take_declarations(code, script)
    else:
        take_own_comments(code)
    take_role_lines(code, script)
    start = list_start(code.text)
    is_listed = start is not None and opens_variables(code.text, start)
    if not is_listed:
        rewrite_leibniz_notation(code, script)
        if not script.ring:
            take_title(code)
    start = start if start is not None and is_listed else 0
    parser = Parser(
        source, syntax.tokens(code, start) if syntax else tokens(code.text, start), _function_finder(script)
    )
    if is_listed or opens_variables(code.text, 0):
        script.listed = variable_list(parser)
        script.items = polynomial_list(parser)
    elif syntax:
        syntax.read_items(parser, script)
    else:
        script.items = Lines(parser, script).items()
        if len(script.items) == 1 and isinstance(script.items[0], Row) and source.text[script.items[0].place] != "(":
            script.items = list(script.items[0].entries)
    if not script.items:
        raise source.error(0, "the input has no equation")
    if syntax:
        script.items = [rewritten(item, lambda node: syntax.meaning(node, script)) for item in script.items]
        for name, tree in script.definitions.items():
            script.definitions[name] = rewritten(tree, lambda node: syntax.meaning(node, script))
    return script


def parse_values(text: str) -> dict[str, Node]:
    """For a=2,b=1/2. The trees have no place in the problem's own text."""
    source = from_text(text, "the values")
    script = Script(source, Roles())
    parser = Parser(source, tokens(source.text), _function_finder(script))
    Lines(parser, script).values()
    return {name: rewritten(tree, _without_place) for name, tree in script.values.items()}


def _without_place(node: Node) -> Node:
    if isinstance(node, Product):
        node = node._replace(factors=tuple(factor._replace(place=-1) for factor in node.factors))
    return node._replace(place=-1)


def _system_in_a_ring(source: Source) -> Script:
    script = parse_script(source, Roles())
    if script.modulus or script.roles.eliminate or script.roles.keep:
        raise source.error(0, "this input has a modulus or eliminates; only `equation` and `ideal` take that")
    for k, item in enumerate(script.items):
        if isinstance(item, Equality) and item.sign == "=" and item.right == Numeral(0, item.right.place):
            script.items[k] = item.left
    if not script.ring and not script.listed:
        raise _no_variables(source)
    return script


def _no_variables(source: Source) -> InputError:
    return source.error(0, "expected a list of variables in brackets, such as [x,y], then the polynomials", Undeclared)


def _listed_system(source: Source) -> Script:
    script, code = Script(source, Roles()), Code(source)
    take_own_comments(code)
    start = list_start(code.text)
    if start is None:
        if not (bracket := re.search(r"(?m)^[^\S\n]*+(?=\[)", code.text)):
            raise _no_variables(source)
        start = bracket.end()
    parser = Parser(source, tokens(code.text, start))
    script.listed = variable_list(parser)
    script.items = polynomial_list(parser)
    return script


def parse_system(source: Source) -> System:
    """For [variables] [polynomials], or a ring and its polynomials in another program's syntax."""
    with within_nesting_limit():
        script = _system_in_a_ring(source) if _foreign_syntax(source) else _listed_system(source)
        for item in script.items:
            if isinstance(item, Equality):
                raise script.error(item.place, "expected a polynomial without =; `equation` takes equations")
        declared = script.listed or script.ring
        resolve(script)
        script.names = declared
        return system_of_script(script)
