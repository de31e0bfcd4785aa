"""From a script to a list of polynomials, for the commands that look at supports."""

from .._jobs.report import doubt
from .algebra import Algebra, Laurent, Quotient
from .doubts import check_names
from .evaluation import Evaluator
from .phcpack import IMAGINARY
from .reader import read_script, within_nesting_limit
from .script import Roles, Script
from .source import Source
from .system import System
from .tree import SIGNS, Equality, Name, Negative, Node, Numeral, Sum, left_names, names_in, without_parentheses
from .unparsing import note_as_read, note_if_named_like_a_system, note_inequalities


def _is_zero(node: Node) -> bool:
    return isinstance(node := without_parentheses(node), Numeral) and not node.value


def _as_polynomial(script: Script, item: Node) -> Node:
    if not isinstance(item, Equality):
        return item
    if item.sign != "=":
        raise script.error(item.place, "a condition is not read here; these commands leave out all zero coordinates")
    return item.left if _is_zero(item.right) else Sum((item.left, Negative(item.right, item.place)), item.place)


def _coordinates(script: Script) -> tuple[list[Node], list[str]]:
    """Of a map; and the names that are none of its parameters."""
    items, lefts = script.items, left_names(script.items, SIGNS)
    rights = [item.right for item in items if isinstance(item, Equality) and item.sign == "="]
    inside = names_in(*rights, *script.definitions.values())
    is_named = len(set(lefts)) == len(rights) == len(items) and not set(lefts).intersection(inside)
    if is_named and not set(lefts).intersection(script.roles.eliminate) and not all(map(_is_zero, rights)):
        going = script.roles.eliminate or [name for name in script.names if name not in script.roles.keep]
        return rights, [name for name in script.names if name in lefts or name not in going]
    for item in items:
        is_listed = not isinstance(item, Equality) or (script.ring and _is_zero(item.right))
        if not is_listed or script.roles.eliminate or script.roles.keep:
            cause = "expected a map, as in x = t^2, y = t^3; `eliminate` and `equation` take other equations"
            raise script.error(item.place, cause)
    return [_as_polynomial(script, item) for item in items], []


def _with_imaginary_unit(f: Laurent) -> Laurent:
    """Where the last variable stands for it, so that its square is -1."""
    terms: Laurent = {}
    for (*key, turns), c in f.items():
        term = (*key, turns % 2)
        terms[term] = terms.get(term, 0) + (c if turns % 4 < 2 else -c)
    return {key: c for key, c in terms.items() if c}


def _check_valuation(script: Script, name: str) -> None:
    if name in (*script.listed, *script.roles.keep, *script.roles.eliminate):
        place = script.source.text.find(name) if script.source else -1
        raise script.error(place, f"{name} is the valuation's name and also a variable; take it out of the variables")
    if name in script.definitions:
        raise script.error(script.definitions[name].place, f"{name} is the valuation's name, so it can have no value")


def system_of_script(script: Script, *, as_map: bool = False, valuation: str | None = None) -> System:
    """Constants and a ring's parameters belong to the coefficients, which are then known only not to be zero.

    The name of a ``valuation`` becomes the first variable, whether it occurs or not.
    """
    if script.modulus or script.is_differential:
        raise script.error(
            0, "this input has a modulus or derivatives; only `equation`, `ideal` and `degree` take that"
        )
    trees, others = _coordinates(script) if as_map else ([_as_polynomial(script, item) for item in script.items], [])
    if not as_map and (script.roles.eliminate or script.roles.keep):
        doubt("which names are to go does not count here: the whole system was taken, in all its variables")
    elif not as_map:
        note_if_named_like_a_system(script, "variables of the system")
    in_order = in_text_order(script)
    constants = [name for name in in_order if name in (*script.parameters, *script.roles.constants, *others)]
    variables = tuple(name for name in in_order if name not in constants and name != valuation)
    if not variables:
        raise script.error(0, "the input has no variables")
    occurs = valuation is not None and valuation in _names_in_text_order(script)
    if valuation is not None:
        _check_valuation(script, valuation)
        if valuation in left_names(script.items, SIGNS) and as_map:
            raise script.error(0, f"{valuation} is the valuation's name and also a coordinate")
        variables, constants = (valuation, *variables), [name for name in constants if name != valuation]
    definitions, names = dict(script.definitions), (*variables, *constants)
    if has_imaginary_unit := bool(script.source and script.source.syntax == "phcpack"):
        definitions, names = definitions | dict.fromkeys(IMAGINARY, Name("√-1", 0)), (*names, "√-1")
    evaluator = Evaluator(definitions, script.error, names, Algebra(len(names)))
    with within_nesting_limit():
        entries = list(map(evaluator.value, trees))
    if has_imaginary_unit:
        entries = [Quotient(*(_with_imaginary_unit(f) for f in entry if f is not None)) for entry in entries]
    is_symbolic = False
    if len(names) > len(variables):
        is_symbolic = any(any(key[len(variables) :]) for entry in entries for f in entry for key in f or ())
        entries = [_in_first_variables(entry, len(variables)) for entry in entries]
    check_names(script, ())
    note_inequalities(script)
    shown = [name for name in constants if name not in left_names(script.items, SIGNS)]
    note_as_read(script, {"constants": [*filter(None, [valuation]), *shown]}, [])
    places = tuple(item.place for item in script.items)
    return System(variables, tuple(entries), script.source, places, not is_symbolic, occurs)


def _names_in_text_order(script: Script) -> list[str]:
    found: dict[str, None] = {}

    def add(tree: Node) -> None:
        for name in names_in(tree):
            if name not in found:
                found[name] = None
                if name in script.definitions:
                    add(script.definitions[name])

    for item in script.items:
        add(item)
    return list(found)


def in_text_order(script: Script) -> list[str]:
    """The names, unless a list or a ring gives them an order."""
    if script.listed or script.ring or script.is_in_declared_order or not script.source:
        return list(script.names)
    return [name for name in dict.fromkeys([*_names_in_text_order(script), *script.names]) if name in script.names]


def _in_first_variables(entry: Quotient, count: int) -> Quotient:
    """Each term keeps one of its coefficient's own terms, since all that matters is that this is not zero."""
    top, *below = (Quotient({key[:count]: c for key, c in f.items()}) for f in entry if f is not None)
    algebra = Algebra(count)
    return algebra.product(top, algebra.inverse(below[0])) if below else top


def parse_system(source: Source, *, as_map: bool = False, valuation: str | None = None) -> System:
    """An equation f = g is the polynomial f - g. With ``as_map``, x = f is the coordinate f."""
    script = read_script(source, Roles(constants=(valuation,) if valuation else ()), lines_give_values=as_map)
    return system_of_script(script, as_map=as_map, valuation=valuation)
