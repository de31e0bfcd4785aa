"""msolve's files: a line of variables, a line with the characteristic, and polynomials with commas between them."""

from ..code import Code
from ..script import Script
from .syntax import Syntax, set_ring


class _Msolve(Syntax):
    name = "msolve"
    lines_end_items = False

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(r"#[^\n]*")
        for header in code.take(r"\A\s*+([^\n]*+)\n *+(\d+)"):
            set_ring(script, header[1].strip(" ,").split(","), header[2], header.start(1))


SYNTAX = _Msolve()
