"""From a script to a list of polynomials, for the commands that look at supports."""

import re
from collections.abc import Sequence
from functools import partial
from math import lcm
from typing import NamedTuple

from .._core.vectors import Number
from .._jobs.report import doubt
from .algebra import Algebra, Laurent, Quotient
from .doubts import check_names
from .evaluation import Evaluator
from .phcpack import IMAGINARY
from .reader import read_script, within_nesting_limit
from .script import Roles, Script
from .source import Source
from .system import IMAGINARY_UNIT, System
from .tree import (
    SIGNS,
    Equality,
    Name,
    Negative,
    Node,
    Numeral,
    Power,
    Product,
    Sum,
    children,
    left_names,
    names_in,
    nodes_in,
    with_children,
    without_parentheses,
)
from .unparsing import note_as_read, note_if_named_like_a_system, note_inequalities


def _is_zero(node: Node) -> bool:
    node = without_parentheses(node)
    return isinstance(node, Numeral) and not node.value


def _as_polynomial(script: Script, item: Node) -> Node:
    if not isinstance(item, Equality):
        return item
    if item.sign != "=":
        raise script.error(item.place, "a condition is not read here; these commands leave out all zero coordinates")
    return item.left if _is_zero(item.right) else Sum((item.left, Negative(item.right, item.place)), item.place)


def _coordinates(script: Script) -> tuple[list[Node], list[str]]:
    """The coordinates of a map, and the names that are none of its parameters."""
    items = script.items
    lefts = left_names(script.items, SIGNS)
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


def _is_sum_of_monomials(node: Node) -> bool:
    """Whether it has only names, whole powers of them, and the number 1, with no minus sign but in an exponent."""
    if isinstance(node, Power):
        return isinstance(without_parentheses(node.base), Name) or _is_monomial(node.base)
    if isinstance(node, Product):
        operands = [factor.operand for factor in node.factors]
        is_quotient = len(operands) == 2 and node.factors[1].operator == "/"
        return all(map(_is_sum_of_monomials if is_quotient else _is_monomial, operands))
    if isinstance(node, Sum):
        return len(node.terms) == 1 and _is_sum_of_monomials(node.terms[0]) or all(map(_is_monomial, node.terms))
    return isinstance(node, Name) or (isinstance(node, Numeral) and node.value == 1)


def _is_monomial(node: Node) -> bool:
    has_a_sum = any(isinstance(part, Sum) and len(part.terms) > 1 for part in nodes_in(node))
    return not has_a_sum and _is_sum_of_monomials(without_parentheses(node))


def _is_in_trims_notation(script: Script, entries: Sequence[Quotient]) -> bool:
    """Whether the text is [x,y] [...] with sums of monomials, or quotients of such sums."""
    if not script.source or script.source.syntax != "plain" or not script.listed or script.definitions or script.ring:
        return False
    if re.search(r"(?m)^[ \t]*+[QZRC]{1,2}\s*+\[", script.source.text):  # Gfan's ring, where a 1 is a 1
        return False
    has_only_ones = all(c == 1 for entry in entries for f in entry for c in (f or {}).values())
    return (
        has_only_ones
        and set(names_in(*script.items)) <= set(script.listed)
        and all(map(_is_sum_of_monomials, script.items))
    )


def _exponent_of(script: Script, node: Node, name: str | None) -> Number | None:
    """The exponent, if the node is a power of this name."""
    if (
        not isinstance(node, Power)
        or getattr(without_parentheses(node.base), "text", "") != name
        or names_in(node.exponent)
    ):
        return None
    algebra = Algebra(1)
    return algebra.as_constant(Evaluator({}, script.error, (), algebra).value(node.exponent))


def _denominator_of_orders(script: Script, trees: Sequence[Node], valuation: str | None) -> int:
    exponents = (_exponent_of(script, node, valuation) for node in nodes_in(*trees)) if valuation else ()
    return lcm(*(exponent.denominator for exponent in exponents if exponent))


def _in_powers_of_a_root(script: Script, name: str, index: int, node: Node) -> Node:
    """The tree in which the name stands for this root of itself."""
    exponent = 1 if isinstance(node, Name) and node.text == name else _exponent_of(script, node, name)
    if exponent is not None:
        return Power(Name(name, node.place), Numeral(int(exponent * index), node.place), node.place)
    return with_children(node, [_in_powers_of_a_root(script, name, index, child) for child in children(node)])


class _Evaluated(NamedTuple):
    """Quotients in these ``names``. A valuation's name stands for its root of the order ``denominator``."""

    names: tuple[str, ...]
    entries: list[Quotient]
    denominator: int


def _evaluated(script: Script, trees: list[Node], names: tuple[str, ...], valuation: str | None) -> _Evaluated:
    """Multiply the trees out. In PHCpack's syntax the imaginary unit becomes one more name."""
    definitions = dict(script.definitions)
    if has_imaginary_unit := bool(script.source and script.source.syntax == "phcpack"):
        definitions |= dict.fromkeys(IMAGINARY, Name(IMAGINARY_UNIT, 0))
        names = (*names, IMAGINARY_UNIT)
    denominator = _denominator_of_orders(script, [*trees, *definitions.values()], valuation)
    if valuation and denominator > 1:
        change = partial(_in_powers_of_a_root, script, valuation, denominator)
        trees = list(map(change, trees))
        definitions = {name: change(tree) for name, tree in definitions.items()}
    evaluator = Evaluator(definitions, script.error, names, Algebra(len(names)))
    with within_nesting_limit():
        entries = list(map(evaluator.value, trees))
    if has_imaginary_unit:
        entries = [Quotient(*(_with_imaginary_unit(f) for f in entry if f is not None)) for entry in entries]
    return _Evaluated(names, entries, denominator)


def system_of_script(script: Script, *, as_map: bool = False, valuation: str | None = None) -> System:
    """The polynomials or quotients of a script.

    Constants and a ring's parameters belong to the coefficients, which are then known only not to be zero.

    The name of a ``valuation`` becomes the first variable, whether it occurs or not.
    """
    if script.modulus or script.is_differential:
        raise script.error(
            0, "this input has a modulus or derivatives; only `equation`, `ideal` and `degree` take that"
        )
    trees, others = _coordinates(script) if as_map else ([_as_polynomial(script, item) for item in script.items], [])
    asks_for_an_image = bool(script.roles.eliminate or script.roles.keep)
    if not as_map and not asks_for_an_image:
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
        variables = (valuation, *variables)
        constants = [name for name in constants if name != valuation]
    names, with_constants, denominator = _evaluated(script, trees, (*variables, *constants), valuation)
    width = len(variables)
    entries = with_constants
    is_symbolic = False
    if len(names) > width:
        is_symbolic = any(any(key[width:]) for entry in entries for f in entry for key in f or ())
        entries = [_in_first_variables(entry, width) for entry in entries]
    check_names(script, ())
    note_inequalities(script)
    shown = [name for name in constants if name not in left_names(script.items, SIGNS)]
    note_as_read(script, {"constants": [*filter(None, [valuation]), *shown]}, [])
    lefts = left_names(script.items) if as_map and others else []
    kept = None
    if asks_for_an_image and not as_map:
        kept = tuple(script.roles.keep or (name for name in variables if name not in script.roles.eliminate))
    return System(
        variables,
        entries=tuple(entries),
        source=script.source,
        positions=tuple(item.place for item in script.items),
        has_coefficients=not is_symbolic,
        uses_valuation=occurs,
        constants=names[width:] if is_symbolic else (),
        with_constants=tuple(with_constants),
        leaves_out_coefficients=_is_in_trims_notation(script, entries),
        tropical=script.tropical,
        coordinates=tuple(lefts) if lefts and len(lefts) == len(entries) else None,
        order_denominator=denominator,
        kept=kept,
    )


def _names_in_text_order(script: Script) -> list[str]:
    """The names that the items use, also through definitions, in the order in which they first come."""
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


def parse_system(
    source: Source, *, as_map: bool = False, valuation: str | None = None, constants: Sequence[str] = ()
) -> System:
    """An equation f = g is the polynomial f - g. With ``as_map``, x = f is the coordinate f.

    The text may name a valuation itself, in a tropical call or as a tropical polynomial.
    """
    roles = Roles(constants=(*filter(None, [valuation]), *constants))
    script = read_script(source, roles, lines_give_values=as_map)
    stated = script.tropical.valuation
    if script.tropical.is_semiring and (valuation or as_map):
        raise script.error(
            0, "tropical polynomials have their orders already, and are no map; `trci` takes them as they are"
        )
    if valuation and stated not in (None, valuation):
        raise script.error(0, f"the input takes the orders at {stated}, and --valuation names {valuation}")
    if unused := [name for name in constants if name not in _names_in_text_order(script)]:
        doubt(f"the constant {unused[0]} does not occur in {source.name}")
    return system_of_script(script, as_map=as_map, valuation=stated if isinstance(stated, str) else valuation)
