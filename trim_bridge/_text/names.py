"""Step 3 of reading: what each name means. Afterwards a tree holds only variables, definitions and known functions."""

import re

from .._core.errors import LimitError
from . import limits
from .applications import Applications
from .derivatives import undotted
from .grammar import BARE
from .script import LooseName, Script
from .statements import defined_name
from .tokens import PI, Undeclared, cuttings
from .tree import (
    CIRCULAR,
    HYPERBOLIC,
    Applied,
    Equality,
    Factor,
    Name,
    Negative,
    Node,
    Numeral,
    Power,
    Product,
    Row,
    Sum,
    children,
    nodes_in,
    rewritten,
    with_children,
)

FUNCTIONS = (*CIRCULAR, *HYPERBOLIC, "sqrt")
_AMBIGUOUS_DIVISOR = "a product after a division is ambiguous: write * or add parentheses"
_ENGLISH = {"and", "or", "for", "where", "with", "when", "from", "to", "in", "if", "then", "mod", "let", "the", "is"}


def resolve(script: Script) -> None:
    """Rewrite the script's trees, and fill in its names."""
    _rewrite_dots(script)
    _define_what_is_differentiated(script)
    resolver = _Resolver(script)
    script.items = list(map(resolver.item, script.items))
    script.definitions = {name: resolver.expression(node) for name, node in script.definitions.items()}
    script.values = {name: resolver.expression(node) for name, node in script.values.items()}
    resolver.settle_names()


def _all_nodes(script: Script) -> list[Node]:
    return list(nodes_in(*script.items, *script.definitions.values(), *script.values.values()))


def _rewrite_dots(script: Script) -> None:
    if script.source is None or script.listed or script.source.text.isascii():
        return
    names = {node.text for node in _all_nodes(script) if isinstance(node, Name)}
    primed = {name: new for name in names if (new := undotted(name)) and new.rstrip("'") in names}

    def change(node: Node) -> Node:
        return Name(primed[node.text], node.place) if isinstance(node, Name) and node.text in primed else node

    script.items = [rewritten(item, change) for item in script.items]


def _define_what_is_differentiated(script: Script) -> None:
    """A plain line F = ... is a definition if F later stands inside diff or det. If F is kept, it is an item too."""
    calls = [node for node in _all_nodes(script) if isinstance(node, Applied) and node.name in ("diff", "det")]
    last_use: dict[str, int] = {}
    for call in calls:
        inside = (node for node in nodes_in(*call.arguments[:1]) if isinstance(node, Name | Applied))
        last_use |= {node.text if isinstance(node, Name) else node.name: call.place for node in inside}
    items = []
    for item in script.items:
        head = defined_name(item.left) if isinstance(item, Equality) and item.sign == "=" else None
        is_used_later = head and last_use.get(head[0], -1) > item.place and script.meaning_of(head[0]) is None
        if head and is_used_later and isinstance(item, Equality) and script.source:
            script.define(head[0], item.right)
            if head[1]:
                script.arguments[head[0]] = head[1]
                script.roles = script.roles.adding("eliminate", () if script.roles.keep else head[1])
            if head[0] not in script.roles.keep:
                continue
        items.append(item)
    script.items = items


class _Resolver:
    def __init__(self, script: Script) -> None:
        self._script = script
        self._lefts = self._left_names()
        nodes = _all_nodes(script)
        self._applications = Applications(script, nodes)
        self._parameters = [name for left in self._lefts for name in script.arguments.get(left, ())]
        self._certain = dict.fromkeys(
            [*script.listed, *script.ring, *self._lefts, *self._parameters, *script.roles.all_names]
        )
        self._is_closed = bool(script.listed or script.ring)
        self._known = self._certain | dict.fromkeys([*script.definitions, *script.values])
        typed = [node.text for node in nodes if isinstance(node, Name)]
        typed += [node.name for node in nodes if isinstance(node, Applied)]
        if self._is_closed:
            self._known |= {name: None for name in PI if name in typed and not cuttings(name, self._known)}
        else:
            self._known |= dict.fromkeys(typed)
        self._known_and_functions = {*self._known, *FUNCTIONS}
        self._has_stars = script.source is None or "*" in script.source.text.replace("**", "")

    def _left_names(self) -> list[str]:
        script, lefts = self._script, []
        for item in script.items:
            head = defined_name(item.left) if isinstance(item, Equality) and item.sign == "=" else None
            if head and (script.meaning_of(head[0]) is None or head[0] in script.roles.keep):
                lefts.append(head[0].rstrip("'"))
                if head[1]:
                    script.arguments[lefts[-1]] = head[1]
        return lefts

    def item(self, node: Node) -> Node:
        if not isinstance(node, Equality):
            return self.expression(node)
        head = defined_name(node.left) if node.sign == "=" else None
        left = Name(head[0], node.place) if head else self.expression(node.left)
        return Equality(left, node.sign, self.expression(node.right), node.place)

    def expression(self, node: Node) -> Node:
        """Also for a whole product, since the factors that a name is cut into join the product around it."""
        if isinstance(node, Row):
            remedy = "write each coordinate by itself, as in x = t^2, y = t^3"
            raise self._script.error(node.place, f"a list cannot stand here; {remedy}")
        if isinstance(node, Equality):
            raise self._script.error(node.place, "an equation cannot stand inside an expression")
        if isinstance(node, Sum):
            return Sum(tuple(map(self.expression, node.terms)), node.place)
        factors: list[Factor] = []
        for typed in node.factors if isinstance(node, Product) else [Factor("*", node, node.place)]:
            first, *others = self._operands(typed.operand)
            if others and typed.operator == BARE:
                raise self._script.error(typed.place, "this argument is ambiguous: put it in parentheses")
            factors += [Factor(typed.operator, first, typed.place), *(Factor("", x, typed.place) for x in others)]
        if len(factors) == 1:
            return factors[0].operand
        self._check_neighbours(factors)
        return Product(tuple(factors), node.place)

    def _operands(self, node: Node) -> list[Node]:
        """One operand; or several, as in xy^2 and x(y + 1). A sign or a power belongs to the last."""
        if isinstance(node, Name):
            return self._variables(node)
        if isinstance(node, Numeral):
            self._check_exponent_letter(node)
            return [node]
        if isinstance(node, Power):
            *before, base = self._operands(node.base)
            return [*before, Power(base, self.expression(node.exponent), node.place)]
        if isinstance(node, Negative):
            *before, last = self._operands(node.operand)
            return [*before, Negative(last, node.place)]
        if isinstance(node, Applied):
            is_variable = node.name in self._script.listed + self._script.ring
            is_product = self._is_closed and not is_variable and bool(cuttings(node.name, self._known))
            meant = self._applications.meaning(node, is_variable or is_product)
            return [operand for part in meant for operand in self._operands(part)]
        if isinstance(node, Sum | Product | Row | Equality):
            return [self.expression(node)]
        if node.name == "det":
            rows = [with_children(row, list(map(self.expression, children(row)))) for row in node.arguments]
            return [with_children(node, rows)]
        return [with_children(node, list(map(self.expression, node.arguments)))]

    def _variables(self, node: Name) -> list[Node]:
        name, script = node.text.rstrip("'"), self._script
        if name in self._certain or script.meaning_of(name) is not None:
            return [node]
        if not self._is_closed:
            self._note_loose_name(node)
            return [node]
        if name in self._known:
            return [node]
        ways = [] if script.has_whole_names or name != node.text else cuttings(name, self._known)
        if not ways:
            known = ", ".join(list(self._certain)[:12]) + (", ..." if len(self._certain) > 12 else "")
            cause = f"{name[:100]} is not a declared variable; the variables are {known}"
            raise script.error(node.place, cause, Undeclared)
        if len(ways) > 1:
            raise script.error(node.place, f"{name} is ambiguous: write {'*'.join(ways[0])} or {'*'.join(ways[1])}")
        return [Name(part, node.place) for part in ways[0]]

    def _note_loose_name(self, node: Name) -> None:
        """With no list of variables, uv may be one name or the product of u and v."""
        script, name = self._script, node.text
        if name in script.loose or name.lower() == "pi" or name.endswith("'") or script.has_whole_names:
            return
        if len(script.loose) > limits.VARIABLES:
            raise script.error(node.place, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
        multiple_angle = re.fullmatch(rf"(?:{'|'.join(FUNCTIONS)})\d+(\D.*)", name)
        if cuttings(name, self._known_and_functions) or (multiple_angle and multiple_angle[1] in self._known):
            raise script.error(
                node.place,
                f"{name} is ambiguous: if it is a product or a function, write * or parentheses; "
                f"if it is one name, list it in --eliminate, --keep or --constants",
            )
        script.loose[name] = LooseName(node.place, not self._has_stars)

    def _check_exponent_letter(self, node: Numeral) -> None:
        letter = node.text.strip("0123456789.+-/")
        if letter and any(re.fullmatch(letter + r"\d*", name) for name in self._known):
            cause = f"{node.text[:30]} is ambiguous, as {letter} is in a variable's name: write *"
            raise self._script.error(node.place, cause)

    def _check_neighbours(self, factors: list[Factor]) -> None:
        """As in Gfan and Singular, 2/3x is (2/3)*x. After any other division a missing * is ambiguous."""
        is_constant, is_ambiguous = True, False
        for before, factor in zip(factors, factors[1:]):
            is_constant = is_constant and not any(isinstance(node, Name) for node in nodes_in(before.operand))
            if factor.operator == "//" and before.operator == "/":
                raise self._script.error(factor.place, "// after / is ambiguous: add parentheses")
            if factor.operator:
                is_fraction = is_constant and factor.operator == "/" and isinstance(_base(factor.operand), Numeral)
                is_ambiguous = factor.operator in ("/", "//") and not is_fraction
            elif is_ambiguous:
                raise self._script.error(factor.place, _AMBIGUOUS_DIVISOR)
            else:
                self._check_unmarked_product(_base(before.operand), _base(factor.operand))

    def _check_unmarked_product(self, first: Node, second: Node) -> None:
        loose = self._script.loose
        for node in (first, second):
            if isinstance(node, Name) and node.text in loose and node.text in _ENGLISH:
                cause = f"{node.text} is ambiguous: if it is a word, leave it out or put # before it; if not, write *"
                raise self._script.error(node.place, cause)
        if isinstance(first, Numeral) and isinstance(second, Name) and second.text in loose:
            loose[second.text] = LooseName(second.place, True)

    def settle_names(self) -> None:
        """Those that are declared come first, and then the others in the order written."""
        script = self._script
        used, waiting, expanded = dict[str, None](), list(script.items), set[str]()
        while waiting:
            found = [node.text for node in nodes_in(*waiting) if isinstance(node, Name)]
            used |= dict.fromkeys(found)
            waiting = [
                tree for name in dict.fromkeys(found) if name not in expanded and (tree := script.meaning_of(name))
            ]
            expanded.update(found)
        for name in script.values:
            if name not in used:
                raise script.error(-1, f"{name} is given a value, and does not occur in the input")
        script.is_differential = any(name.endswith("'") for name in used)
        occurring = {name.rstrip("'") for name in used}.union(self._parameters)
        names = [name for name in self._certain if self._is_closed or name in occurring]
        names += [name.rstrip("'") for name in used]
        names = [name for name in names if script.meaning_of(name) is None or name in self._lefts]
        script.names = tuple(dict.fromkeys(names))
        script.loose = {name: loose for name, loose in script.loose.items() if name in script.names}
        if len(script.names) > limits.VARIABLES:
            raise script.error(0, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
        if script.is_differential:
            self._applications.settle_time()
        else:
            script.roles = script.roles.adding("eliminate", tuple(self._parameters))


def _base(node: Node) -> Node:
    """Without its sign and its exponent."""
    if isinstance(node, Negative):
        node = node.operand
    return node.base if isinstance(node, Power) else node
