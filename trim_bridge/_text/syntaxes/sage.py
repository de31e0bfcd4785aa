"""Sage: R.<t,x,y> = QQ[]; I = R.ideal(x - t^2, y - t^3); I.elimination_ideal([t])"""

import re

from ..code import Code
from ..script import Script
from ..tree import Applied, Function, Name, Node, Power, imaginary_unit
from .syntax import Syntax, refuse_control_flow, set_ring

_FIELD = r"(?:QQ|RationalField\(\)|(?:GF|FiniteField)\((\d+)\))"
_WITH_GENERATORS = rf"\b\w+\.<([\w, ]+)> *= *(?:PolynomialRing\( *)?{_FIELD}[^\n;]*"
_WITH_STRING = rf"""\b\w+ *= *(?:PolynomialRing\( *{_FIELD} *, *(?:\d+ *, *)?|{_FIELD}\[)['"]([\w, ]+)['"][^\n;]*"""


class _Sage(Syntax):
    name = "Sage"
    list_makers = ("ideal", "Ideal")
    eliminators = {"elimination_ideal": (0, 1, "eliminate")}

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(r"#[^\n]*|^(?:sage|\.\.\.\.):")
        refuse_control_flow(code)
        for ring in code.take(_WITH_GENERATORS):
            set_ring(script, ring[1].split(","), ring[2], ring.start())
        for ring in code.take(_WITH_STRING):
            set_ring(script, re.findall(r"\w+", ring[3]), ring[1] or ring[2], ring.start())
        if other := re.search(r"\.<|\bPolynomialRing\b", code.text):
            raise script.error(other.start(), "expected one ring over QQ or GF(p), as in R.<t,x,y> = QQ[]")
        for line in code.take(r"""^(?:[\w, ()]++=)? *+var\(['"]([\w, ]*)['"]\)"""):
            script.declared_elsewhere.update(re.findall(r"\w+", line[1]))
        code.take(r"^(?:[\w, ()]++= *)?\w+\.(?:gens|inject_variables)\(\)|^from sage.*|\b\w+\.(?=ideal\()")
        script.has_whole_names = True

    def meaning(self, node: Node, script: Script) -> Node:
        """I and e have their usual meaning, unless they were declared. f.diff(x) is diff(f, x)."""
        taken = {*script.ring, *script.definitions, *script.roles.all_names, *script.declared_elsewhere}
        if isinstance(node, Name) and node.text == "I" and "I" not in taken:
            return imaginary_unit(node.place)
        if isinstance(node, Power) and node.base == Name("e", node.base.place) and "e" not in taken:
            return Function("exp", (node.exponent,), node.place)
        if isinstance(node, Applied) and node.name in ("diff", "derivative"):
            return node._replace(name="diff", bracket="(")
        return node


SYNTAX = _Sage()
