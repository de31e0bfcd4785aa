"""Which program's syntax a text is in. Only the module of that syntax is imported."""

import re
from importlib import import_module

from .syntax import Syntax

_START = r"(?:^|(?<=[;>:]))[ \t]*+"

# For each module, what no earlier syntax and none of our own texts has. The first match decides.
_MARKS = {
    "julia": r"@ODEmodel",
    "msolve": r"\A\s*+[A-Za-z]\w*+(?: *+, *+[A-Za-z]\w*+)* *+,? *+\n *+\d++ *+\n(?![^=]*+=)",
    "singular": _START + r'(?:ring +\w++ *+= *+[(\w]|(?:ideal|poly) +[A-Za-z]\w*+ *+=|LIB +")',
    "sage": r"\w\.<\w|\bPolynomialRing\(|\bvar\(['\"]|^sage:|\.elimination_ideal\(|\.ideal\(",
    "macaulay2": r"= *+(?:QQ|ZZ(?: *+/ *+\(?\d++\)?)?|RR|CC) *+\[|= *+ideal *+[({]|^i\d++ : ",
    "mathematica": r"\\\[[A-Z]\w++\]|&&|\(\*|\b(?:Eliminate|GroebnerBasis|Sin|Cos|Tan|Sinh|Cosh|Exp|Sqrt|Det)\[",
    "latex": r"\$[^$=]*+=|\\(?!(?:sin|cos|tan)h?\b|exp\b|sqrt(?!\[)|pi\b|cdot)[A-Za-z\[(\\]",
    "matlab": _START + r"syms +\w|[\w)] *+\.[*/^](?<![0-9]\.[*/^])",
    "maple": r":=[^\n:]*+:[ \t]*+$|:=[^\n,;=]*+=|\beliminate\([{\[]|\bwith\((?:Groebner|Polyn)|^restart\b",
}


def syntax_of(text: str) -> Syntax | None:
    """None for our own syntax."""
    for module, mark in _MARKS.items():
        if re.search(mark, text, re.MULTILINE):
            syntax: Syntax = import_module(f"{__package__}.{module}").SYNTAX
            return syntax
    return None
