"""MATLAB: syms t x y; eliminate([x == t.^2, y == t.^3], t)"""

import re

from ..code import Code
from ..script import Script
from ..tree import Applied, Name, Node, Product, imaginary_unit
from .syntax import Syntax, refuse_control_flow


class _Matlab(Syntax):
    name = "MATLAB"
    eliminators = {"eliminate": (0, 1, "eliminate")}

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(r"[%#][^\n]*|^>>")
        code.rewrite(r"\.\.\.[^\n]*\n", lambda continuation: " " * len(continuation[0]))
        for line in code.take(r"\bsyms +([^\n;]*)"):
            script.declared_elsewhere.update(re.findall(r"\w+", line[1]))
        code.take(r"\b(?:clear(?: all)?|clc)\b|\.(?=[*/^])")
        refuse_control_flow(code)
        script.has_whole_names = True

    def meaning(self, node: Node, script: Script) -> Node:
        """2i is an imaginary number."""
        if isinstance(node, Applied) and node.name == "nthroot":
            return node._replace(name="root")
        if not isinstance(node, Product):
            return node
        factors = list(node.factors)
        for k, factor in enumerate(factors):
            is_unit = isinstance(factor.operand, Name) and factor.operand.text in ("i", "j")
            if is_unit and not factor.operator:
                factors[k] = factor._replace(operand=imaginary_unit(factor.place))
        return Product(tuple(factors), node.place)


SYNTAX = _Matlab()
