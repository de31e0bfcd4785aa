"""Macaulay2: R = QQ[t,x,y]; I = ideal(x - t^2, y - t^3); eliminate(t, I)"""

import re
from collections.abc import Iterator

from ..code import Code
from ..script import Script
from ..tree import Applied, Name, Node
from .syntax import Syntax, index_range, refuse_control_flow, set_ring

_RING = r"\b\w+ *= *(?:QQ|ZZ */ *\(?(\d+)\)?) *\[([^\[\]]*)\]"


def _variables(text: str) -> Iterator[str]:
    """Options such as MonomialOrder => Lex follow the variables."""
    for name in re.split(r",\s*\w+\s*=>", text)[0].split(","):
        indexed = re.fullmatch(r"\s*(\w+)_(\d{1,9})\s*\.\.\s*\1_(\d{1,9})\s*", name)
        letters = re.fullmatch(r"\s*([a-z])\s*\.\.\s*([a-z])\s*", name)
        if indexed:
            yield from (f"{indexed[1]}_{k}" for k in index_range(indexed[2], indexed[3]))
        elif letters:
            yield from map(chr, range(ord(letters[1]), ord(letters[2]) + 1))
        else:
            yield name


class _Macaulay2(Syntax):
    name = "Macaulay2"
    assignments = ("=", ":=")
    list_makers = ("ideal",)
    eliminators = {"eliminate": (1, 0, "eliminate")}

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(r"(?:--|^[ \t]*+#)[^\n]*|-\*(?s:.*?)(?:\*-|\Z)")
        code.take(r'^i\d+ :|\b(?:needsPackage|loadPackage) *\(?"\w*"\)?|^(?:restart|end)\b')
        refuse_control_flow(code)
        for ring in code.take(_RING):
            set_ring(script, _variables(ring[2]), ring[1], ring.start())
        if other := re.search(r"\b(?:ZZ|RR|CC|GF|QQ|frac)\b", code.text):
            raise script.error(other.start(), "expected one ring over QQ or ZZ/p, as in R = QQ[t,x,y]")
        code.take(r"\bideal(?= *\{)")

    def eliminated_by(self, call: Applied, lists: dict[str, Node]) -> tuple[Node, Node, str] | None:
        """The ideal may come first or second."""
        if len(call.arguments) != 2:
            return None
        first, second = call.arguments
        is_ideal = isinstance(first, Applied) or (isinstance(first, Name) and first.text in lists)
        if is_ideal and not (isinstance(second, Name) and isinstance(lists.get(second.text), Applied)):
            return first, second, "eliminate"
        return second, first, "eliminate"


SYNTAX = _Macaulay2()
