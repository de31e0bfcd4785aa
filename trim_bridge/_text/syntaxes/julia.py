"""StructuralIdentifiability.jl: ode = @ODEmodel(x'(t) = -a * x(t) + u(t), y(t) = x(t))"""

import re

from ..code import Code
from ..script import Script
from .syntax import Syntax, refuse_control_flow


class _Julia(Syntax):
    name = "Julia's @ODEmodel"
    assignments = ()
    lines_end_items = False

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(r"#=(?s:.*?)(?:=#|\Z)|#[^\n]*|^[ \t]*+using [^\n]*")
        refuse_control_flow(code)
        script.has_whole_names = True
        if fraction := re.search(r"/ *[\d.]++[^\W\d](?<![eE])", code.text):
            raise script.error(fraction.start(), "this is ambiguous: in Julia 1/2x is 1/(2*x); add parentheses")
        openings = code.take(r"(?:\b\w++ *+= *+)?@ODEmodel *\(")
        if len(openings) != 1:
            raise script.error(0, "expected one model, as in @ODEmodel(x'(t) = -x(t), y(t) = x(t))")
        depth = 1
        for bracket in re.compile(r"[()]").finditer(code.text, openings[0].end()):
            depth += 1 if bracket[0] == "(" else -1
            if depth == 0:
                code.take_span(*bracket.span())
                break
        else:
            raise script.error(openings[0].start(), "the closing bracket ) of the model is missing")
        outside = re.search(r"\S", code.text[: openings[0].start()])
        if other := outside or re.compile(r"[^\s;]").search(code.text, bracket.end()):
            raise script.error(other.start(), "this is not read, since nothing is run; give the model alone")


SYNTAX = _Julia()
