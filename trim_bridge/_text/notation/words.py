"""Two things side by side are a product only if both are known to be mathematics. This file decides that for names."""

import re
from collections.abc import Collection

from ..draft import Draft
from ..operators import AMBIGUOUS_DIVISOR
from ..script import LooseName
from ..spelling import GREEK
from ..tree import Factor, Name, Negative, Node, Numeral, Power, Sum, nodes_in

# A letter or the name of a Greek one, with digits or a subscript after it.
_SYMBOL = re.compile(rf"(?:[^\W\d_]|(?i:(?:var)?(?:{'|'.join(GREEK)})|ell))(?:\d*|_\w+)'*")


def _base(node: Node) -> Node:
    """Without its sign and its exponent."""
    if isinstance(node, Negative):
        node = node.operand
    return node.base if isinstance(node, Power) else node


class Words:
    """An undeclared name of several letters may be a word, a unit or an unknown function.

    It is mathematics if it stands somewhere with operators alone around it, as in rate*t.
    """

    def __init__(self, draft: Draft, declared: Collection[str], nodes: list[Node]) -> None:
        self._draft, self._declared = draft, declared
        self._places: dict[str, set[int]] = {}
        for node in nodes:
            if isinstance(node, Name):
                self._places.setdefault(node.text, set()).add(node.place)
        self._beside: dict[str, set[int]] = {}  # the places where a name has no operator on some side

    def note_item(self, item: Node) -> None:
        if isinstance(item, Name):
            self._note_beside(item)

    def _note_beside(self, node: Node) -> None:
        if isinstance(node, Name) and self._is_undeclared(node.text) and not _SYMBOL.fullmatch(node.text):
            self._beside.setdefault(node.text, set()).add(node.place)

    def _is_undeclared(self, name: str) -> bool:
        return name.rstrip("'") not in self._declared and self._draft.meaning_of(name) is None

    def check_product(self, factors: list[Factor]) -> None:
        """As in Gfan and Singular, 2/3x is (2/3)*x. After any other division a missing * is ambiguous."""
        is_constant, is_ambiguous = True, False
        for before, factor in zip(factors, factors[1:]):
            is_constant = is_constant and not any(isinstance(node, Name) for node in nodes_in(before.operand))
            if factor.operator == "//" and before.operator == "/":
                raise self._draft.error(factor.place, "// after / is ambiguous: add parentheses")
            if factor.operator:
                is_fraction = is_constant and factor.operator == "/" and isinstance(_base(factor.operand), Numeral)
                is_ambiguous = factor.operator in ("/", "//") and (not is_fraction or self._is_spaced_latex(factor))
            elif is_ambiguous:
                raise self._draft.error(factor.place, AMBIGUOUS_DIVISOR)
            else:
                self._check_neighbours(_base(before.operand), _base(factor.operand))

    def _is_spaced_latex(self, divisor: Factor) -> bool:
        """SymPy can print 3/(2b) as 3 / 2 b."""
        source = self._draft.source
        return source is not None and source.syntax == "latex" and source.text[divisor.place - 1] == " "

    def _check_neighbours(self, first: Node, second: Node) -> None:
        self._note_beside(first)
        self._note_beside(second)
        if isinstance(second, Sum) and len(second.terms) == 1:  # a remark in brackets, such as (cusp)
            self._note_beside(_base(second.terms[0]))
        if not (isinstance(first, Numeral) and isinstance(second, Name) and self._is_undeclared(second.text)):
            return
        if second.text in self._draft.loose:
            self._draft.loose[second.text] = LooseName(second.place, True)
        if second.place == first.place + len(first.text):
            is_imaginary = second.text in ("i", "j")
            is_exponent = "." in first.text and re.fullmatch(r"[dDf]\d*", second.text) and second.text != "f"
            if is_imaginary or (is_exponent and second.text[1:]) or (first.text == "0" and second.text[0] in "xb"):
                self._beside.setdefault(second.text, set()).add(second.place)

    def check_all(self) -> None:
        """Call this once every product has been checked."""
        for name, places in self._beside.items():
            if self._places.get(name, places) <= places:
                if name in ("i", "j"):
                    cause = f"for the imaginary unit write sqrt(-1); if {name} is a variable, write * before it"
                else:
                    is_short = name.isalpha() and len(name) <= 3
                    cause = f"if it is a product, write {'*'.join(name) if is_short else '* between its factors'}; "
                    cause += "if it is one name, write * beside it or list it in --constants; "
                    cause += "a word, a unit or an unknown function is not read"
                raise self._draft.error(min(places), f"{name[:100]} is ambiguous: {cause}")
