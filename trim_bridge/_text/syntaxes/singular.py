"""Singular: ring r = 0,(t,x,y),dp; ideal I = x - t2, y - t3; eliminate(I, t);"""

import re
from collections.abc import Iterator

from ..code import BLOCK_COMMENT, Code
from ..script import Script
from ..tokens import Token, tokens
from ..tree import Applied, Name, Node, Numeral, Power, Product, product
from .syntax import Syntax, index_range, refuse_control_flow, set_ring

_FIELD = r"(?:(\d+|QQ)|\(\s*(\d+)\s*,([\w\s,]*)\))"
_VARIABLES = r"(\((?:[^()]|\([^()]*\))*\)|\w+(?:\([\d.]*\))?)"
_RING = rf"\bring\s+\w+\s*=\s*{_FIELD}\s*,\s*{_VARIABLES}[^;]*;"
_SETUP = r'\bLIB\s*"[^"\n]*"\s*;|\b(?:option|print)\s*\([\w\s,]*\)\s*;|\b(?:quit|exit)\s*;|\bshort\s*=\s*\d\s*;|^> '


def _variables(text: str) -> Iterator[str]:
    for name in text.split(","):
        indexed = re.fullmatch(r"\s*(\w+)\((\d{1,9})\.\.(\d{1,9})\)\s*", name)
        yield from (f"{indexed[1]}_{k}" for k in index_range(indexed[2], indexed[3])) if indexed else [name]


class _Singular(Syntax):
    name = "Singular"
    lines_end_items = False
    list_makers = ("ideal", "std", "groebner", "slimgb")
    eliminators = {"eliminate": (0, 1, "eliminate"), "elim": (0, 1, "eliminate")}

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(rf"(?://|#)[^\n]*|{BLOCK_COMMENT}")
        code.take(_SETUP)
        refuse_control_flow(code)
        for ring in code.take(_RING):
            names = ring[4][1:-1] if ring[4].startswith("(") else ring[4]
            parameters = ring[3].split(",") if ring[3] else []
            characteristic = "0" if ring[1] == "QQ" else ring[1] or ring[2]
            set_ring(script, [*_variables(names), *parameters], characteristic, ring.start())
        if other := re.search(r"\b(?:ring|qring|minpoly|map|matrix|setring)\b", code.text):
            raise script.error(
                other.start(), "expected one ring over Q or a prime field, then polynomials and an ideal"
            )
        if script.ring and (power := re.search(r"(?<![\w(^])(?:\d+[A-Za-z]\w*)\s*(?:\^|\*\*)", code.text)):
            cause = "this is ambiguous: in Singular 2x^2 is (2*x)^2; write 2*x^2, or add parentheses"
            raise script.error(power.start(), cause)
        code.take(r"\b(?:poly|number|int)(?=\s+[A-Za-z]\w*\s*=)")

    def tokens(self, code: Code, start: int) -> Iterator[Token]:
        """The statement ideal I = f, g; becomes I = ideal(f, g);"""
        stream, is_open = list(tokens(code.text, start)), False
        for k, token in enumerate(stream):
            if token.text == "ideal" and stream[k + 1].kind == "name":
                continue
            if is_open and token.kind in (";", "end"):
                is_open = False
                yield Token(")", ";", token.position)
            yield token._replace(starts_line=False)
            if token.kind == "=" and k >= 2 and stream[k - 2].text == "ideal":
                is_open = stream[k + 1].text not in self.eliminators
                if is_open:
                    yield from (Token("name", "ideal", token.position), Token("(", "(", token.position))

    def meaning(self, node: Node, script: Script) -> Node:
        """x(1) is a name. Where each variable is one letter, xy2 is x*y^2."""
        if isinstance(node, Applied) and len(node.arguments) == 1 and isinstance(index := node.arguments[0], Numeral):
            name = f"{node.name}_{index.text}"
            return Name(name, node.place) if name in script.ring else node
        if isinstance(node, Power) and isinstance(node.base, Product) and len(node.base.factors) > 1:
            raise script.error(node.place, "this is ambiguous: in Singular xy^2 is (x*y)^2; write * or parentheses")
        if not isinstance(node, Name) or node.text in script.ring or node.text in script.definitions:
            return node
        powers = re.findall(r"(\D)(\d{0,30})", node.text)
        if "".join(map("".join, powers)) != node.text or not all(letter in script.ring for letter, _ in powers):
            return node
        place = node.place
        return product(
            *(Power(Name(x, place), Numeral(int(e), place), place) if e else Name(x, place) for x, e in powers)
        )


SYNTAX = _Singular()
