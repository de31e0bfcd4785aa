r"""LaTeX: $x = \frac{1 - t^2}{1 + t^2}$, $y = \frac{2t}{1 + t^2}$. Each letter is a name of its own."""

import re
from collections.abc import Iterator

from ..._core.errors import LimitError
from .. import limits
from ..code import Code
from ..names import FUNCTIONS
from ..script import Script
from ..tokens import GREEK, Token, plain_name, tokens
from ..tree import Function, Name, Node, Power, nodes_in
from .syntax import Syntax

_SPACING = r"\\(?:left|right|[bB]igg?[lr]?|displaystyle|nonumber|notag|q?quad)\b|\\[,;:! ]|\\label\{[^{}]*\}|[&~]"
_DELIMITERS = r"\$+|\\[\[\]()]|\\\\|\\(?:begin|end)\{[a-z*]+\}(?:\{[lcr]+\})?|\\text\{ *and *\}"
_PIECE = re.compile(
    r"\\(?:mathrm|mathit|operatorname|text)\{(?P<word>\w+)\}|\\(?P<command>[A-Za-z]+)|(?P<number>\d+(?:\.\d+)?)"
    rf"|(?P<function>{'|'.join(sorted(FUNCTIONS, key=len, reverse=True))})|(?P<letter>[^\W\d_])|:=|!=|\\[{{}}]|\S"
)
_SUBSCRIPT = re.compile(r"_(?:\{([\w, ]+)\}|([^\W_]))")
_SIGNS = {"cdot": "*", "times": "*", "div": "/", "neq": "!=", "ne": "!=", "le": "≤", "leq": "≤", "ge": "≥", "geq": "≥"}


class _Translator:
    """From LaTeX to our tokens."""

    def __init__(self, code: Code, start: int) -> None:
        self._code, self._position, self._depth = code, start, 0

    def _error(self, position: int, cause: str) -> Exception:
        return self._code.source.error(position, cause)

    def _peek(self) -> re.Match[str] | None:
        return _PIECE.search(self._code.text, self._position)

    def until(self, closing: str | None) -> list[Token]:
        found: list[Token] = []
        while (piece := self._peek()) and piece[0] != closing:
            starts_line = "\n" in self._code.text[self._position : piece.start()]
            first, *others = self._translated(piece)
            found += [first._replace(starts_line=starts_line), *others]
        if piece:
            self._position = piece.end()
        elif closing:
            raise self._error(self._position, f"the closing bracket {closing} is missing")
        return found

    def _argument(self) -> list[Token]:
        """One in braces, or one letter or digit."""
        if not (piece := self._peek()):
            raise self._error(self._position, "an argument is missing")
        if piece["number"]:
            self._position = piece.start() + 1
            return [Token("number", piece[0][0], piece.start())]
        return self._translated(piece)

    def _translated(self, piece: re.Match[str]) -> list[Token]:
        self._depth += 1
        if self._depth > limits.NESTING:
            cause = f"this is past the limit of {limits.NESTING} nested groups"
            raise self._code.source.error(piece.start(), cause, LimitError)
        self._position, place = piece.end(), piece.start()
        if piece[0] == "{":
            found = _spelled("(", place) + self.until("}") + _spelled(")", self._position - 1)
        elif piece[0] == "^" and re.match(r"\d\d", self._code.text[self._position : self._position + 2]):
            raise self._error(place, "this is ambiguous: LaTeX raises only one digit; put the exponent in braces")
        elif piece["command"]:
            found = self._command(piece["command"], place)
        elif name := piece["word"] or piece["function"] or piece["letter"]:
            found = self._name(name, place)
        else:
            found = _spelled(piece[0].removeprefix("\\") or piece[0], place)
        self._depth -= 1
        return found

    def _name(self, name: str, place: int) -> list[Token]:
        if subscript := _SUBSCRIPT.match(self._code.text, self._position):
            self._position = subscript.end()
            name += "_" + (subscript[1] or subscript[2]).replace(" ", "").replace(",", "_")
        if not name.isidentifier():  # a superscript or a fraction, which are letters to a regular expression
            return _spelled(name, place)
        return [Token("name", plain_name(name), place)]

    def _command(self, command: str, place: int) -> list[Token]:
        if command in _SIGNS:
            return _spelled(_SIGNS[command], place)
        if command in ("frac", "dfrac", "tfrac"):
            top, below = self._argument(), self._argument()
            return _derivative(top, below, place) or _spelled("(", place) + top + _spelled(
                "/", place
            ) + below + _spelled(")", place)
        if command == "sqrt":
            index = _spelled("2", place)
            if (piece := self._peek()) and piece[0] == "[":
                self._position = piece.end()
                index = self.until("]")
            radicand = self._argument()
            return [*_spelled("((", place), *radicand, *_spelled(")^(1/(", place), *index, *_spelled(")))", place)]
        if command in ("dot", "ddot"):
            names = [token for token in self._argument() if token.kind not in ("(", ")")]
            if len(names) == 1 and names[0].kind == "name":
                return self._name(names[0].text, place) + _spelled("'" * command.count("d"), place)
        if command.lower().removeprefix("var") in GREEK or command in (*FUNCTIONS, "log", "ln", "ell"):
            return self._name(command, place)
        raise self._error(place, f"the command \\{command} is not read here")


def _spelled(text: str, place: int) -> list[Token]:
    """The tokens of a piece of our own syntax, all at one place."""
    return [token._replace(position=place) for token in tokens(text)][:-1]


def _derivative(top: list[Token], below: list[Token], place: int) -> list[Token]:
    r"""For \frac{dx}{dt} and \frac{d^2x}{dt^2}. Empty for any other fraction."""
    text = " ".join(token.text for token in (*top, *below))
    found = re.fullmatch(r"\( d (?:\^ (\d) )?(\w+) \) \( d (\w+) (?(1)\^ \1 )\)", text)
    return _spelled(found[2] + "'" * int(found[1] or 1) + f"({found[3]})", place) if found else []


class _Latex(Syntax):
    name = "LaTeX"
    assignments = ()

    def take_declarations(self, code: Code, script: Script) -> None:
        code.take(r"(?<!\\)[%#][^\n]*")
        code.rewrite(_DELIMITERS, lambda _: ";")
        code.take(rf"\\(?:left|right)\.|\\left *\\\{{(?=\s*+;)|{_SPACING}")
        code.take(r"(?<!\d)\.(?!\d)|\.(?=\s*+(?:;|\Z))|(?<=;) *and *(?=;)")
        code.rewrite(
            r";[ \t\n]*+(?=[-+=])",
            lambda line_break: " " * len(line_break[0]) if _goes_on(line_break) else line_break[0],
        )
        script.has_whole_names = True

    def tokens(self, code: Code, start: int) -> Iterator[Token]:
        yield from _Translator(code, start).until(None)
        yield Token("end", "", len(code.text.rstrip()))

    def meaning(self, node: Node, script: Script) -> Node:
        """e with a letter in its exponent is the exponential function."""
        if isinstance(node, Power) and node.base == Name("e", node.base.place):
            has_names = any(isinstance(part, Name) for part in nodes_in(node.exponent))
            if has_names:
                return Function("exp", (node.exponent,), node.place)
        return node


def _goes_on(line_break: re.Match[str]) -> bool:
    """Whether the row after this break starts with a sign and has no = of its own."""
    return "=" not in line_break.string[line_break.end() : line_break.end() + 2000].partition(";")[0]


SYNTAX = _Latex()
