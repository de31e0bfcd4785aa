"""Mathematica: Eliminate[x == Cos[t] && y == Sin[t], t]"""

import re

from ..code import Code, take_own_comments
from ..script import Script
from ..tokens import GREEK
from ..tree import Applied, Function, Name, Node, Power, Row, Sum, imaginary_unit
from ..unparsing import written
from .syntax import Syntax, refuse_control_flow

_ESCAPE = r"\\\[(Capital|Curly)?([A-Z][a-z]+)\]"
_RENAMED = {"D": "diff", "Det": "det", "CubeRoot": "cbrt", "Surd": "root"}


class _Mathematica(Syntax):
    name = "Mathematica"
    assignments = ("=", ":=")
    eliminators = {"Eliminate": (0, 1, "eliminate"), "GroebnerBasis": (0, 2, "eliminate")}

    def take_declarations(self, code: Code, script: Script) -> None:
        def letter(escape: re.Match[str]) -> str:
            if escape[2].lower() not in GREEK:
                raise script.error(escape.start(), f"{escape[0]} is not read; only Greek letters are")
            name = escape[2].lower()
            return {"Capital": escape[2], "Curly": f"var{name}", None: name}[escape[1]]

        code.take(r"\(\*(?s:.*?)(?:\*\)|\Z)|\bIn\[\d+\] *:=|\bClear(?:All)?\[[^\[\]]*\]")
        code.take(r"// *(?:Full)?(?:Simplify|Factor|Expand)\b|, *MonomialOrder *-> *\w+")
        take_own_comments(code)
        refuse_control_flow(code)
        code.rewrite(rf"(?:\b\w+)?(?:{_ESCAPE}\w*)+", lambda name: re.sub(_ESCAPE, letter, name[0]).rjust(len(name[0])))

    def meaning(self, node: Node, script: Script) -> Node:
        """I and E have their usual meaning, unless they are given another role."""
        taken = {*script.listed, *script.roles.all_names}
        if isinstance(node, Name) and node.text == "I" and "I" not in taken:
            return imaginary_unit(node.place)
        if isinstance(node, Power) and node.base == Name("E", node.base.place) and "E" not in taken:
            return Function("exp", (node.exponent,), node.place)
        if not isinstance(node, Applied) or node.bracket != "[":
            return node
        if node.name == "Subscript":
            return Name("_".join(map(written, node.arguments)), node.place)
        if node.name == "Power" and len(node.arguments) == 2:
            return Sum((Power(Sum(node.arguments[:1], node.place), node.arguments[1], node.place),), node.place)
        if node.name == "D" and isinstance(order := node.arguments[-1], Row):  # D[f, {x, 2}]
            node = node._replace(arguments=(*node.arguments[:-1], *order.entries))
        return node._replace(name=_RENAMED.get(node.name, node.name))


SYNTAX = _Mathematica()
