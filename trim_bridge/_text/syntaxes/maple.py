"""Maple: eq1 := x = t^2: eq2 := y = t^3: eliminate({eq1, eq2}, t);"""

from ..code import Code
from ..script import Script
from ..tree import Applied, Name, Node, imaginary_unit
from .syntax import Syntax, refuse_control_flow


class _Maple(Syntax):
    name = "Maple"
    assignments = (":=",)
    list_makers = ("PolynomialIdeal",)
    eliminators = {"eliminate": (0, 1, "eliminate"), "EliminationIdeal": (0, 1, "keep")}

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(r"#[^\n]*|^[ \t]*+>|\bwith\(\w+\)|\brestart\b|\bPolynomialIdeals:-")
        refuse_control_flow(code)
        code.rewrite(r":(?!=)", lambda _: ";")
        code.rewrite(r"(?<==) *<(?!>)[^<>]*>", lambda ideal: ideal[0].replace("<", "[").replace(">", "]"))

    def meaning(self, node: Node, script: Script) -> Node:
        if isinstance(node, Name) and node.text == "I" and "I" not in script.roles.all_names:
            return imaginary_unit(node.place)
        if isinstance(node, Applied) and node.name == "surd":
            return node._replace(name="root")
        return node


SYNTAX = _Maple()
