"""The layout of a problem: a title, lines that give roles, a list of variables, and the items."""

import re
from itertools import count

from .._core.errors import LimitError
from .._jobs.report import doubt
from . import limits
from .code import Code, Vocabulary
from .grammar import Parser
from .script import Script
from .tokens import NAME, Undeclared, plain_name, tokens
from .tree import Applied, Equality, Name, Node

# Lines above the list of variables are a title. Gfan puts its field before the list.
_LIST_START = re.compile(rf"^[^\S\n]*+(?:(?:QQ?|ZZ?|ℚ|RR?|CC?)[^\S\n]*+)?(?=\[\s*+{NAME})", re.MULTILINE)
_INDEXED_NAME = rf"{NAME}(?:\(\d+\)|\[\d+\])?"
_ROLE_LINE = rf"^[ \t]*+(?i:(eliminate|keep|constants|inputs))(?:[ \t]*:[ \t]*|[ \t]+)((?:{_INDEXED_NAME}[ \t,]+)*"
_ROLE_LINE += rf"{_INDEXED_NAME})[ \t,]*+(?:;|$)"
_LIST_FIRST = "the list of variables comes first, as in [x,y] [x + y, x*y - 1]"
_ENDS = (",", ";", "end")


def role_name(text: str) -> str:
    """x(1) and x[1] are the name x_1."""
    return plain_name(re.sub(r"[(\[](\d+)[)\]]\Z", r"_\1", text))


def take_role_lines(code: Code, script: Script) -> None:
    for line in code.take(_ROLE_LINE):
        script.roles = script.roles.adding(line[1].lower(), tuple(map(role_name, re.findall(_INDEXED_NAME, line[2]))))
    for line in code.take(r"^[ \t]*+modulus[ \t]+(\d{1,400})[ \t]*+(?:;|$)"):
        script.modulus = int(line[1])


def list_start(text: str) -> int | None:
    """Where a list that starts with a name opens a line."""
    start = _LIST_START.search(text)
    return start.end() if start else None


def opens_variables(text: str, start: int) -> bool:
    """Whether a list of names stands here, and another list follows."""
    kinds = (token.kind for token in tokens(text, start))
    if next(kinds) not in ("[", "{"):
        return False
    after = (kind for kind in kinds if kind not in ("name", ",", ";"))
    return next(after) in ("]", "}") and next(after, "end") != "end"


def take_title(code: Code) -> None:
    """A first line of words above the equations."""
    line = re.match(r"\s*+([^\n=+*^/]++)\n(?=\s*+\S)", code.text)
    if not line or re.match(r"\s*[-\[{(]|.*(?:\s-|-\s|[-,;(\[{]\s*\Z)", line[1][:300]):
        return
    rest = code.text[line.end() :]
    is_heading = re.search(r"[^\W\d]{3}[ :]+[^\W\d]{3}|:\Z", line[1]) and "=" in rest
    if is_heading or Vocabulary(rest).is_prose(line[1][:300]):
        doubt(f"the first line was taken as a title: {line[1].strip()[:60]}")
        code.take_span(*line.span())


def variable_list(parser: Parser) -> tuple[str, ...]:
    opening, names = parser.take(), dict[str, None]()
    closing = "]" if opening.kind == "[" else "}"
    while parser.next.kind != closing:
        if parser.next.kind == "end":
            raise parser.expected(f"the bracket {closing} to close the list of variables")
        token = parser.take()
        if token.kind != "name":
            raise parser.error(token, f"expected the name of a variable; {_LIST_FIRST}", Undeclared)
        if token.text in names:
            raise parser.error(token, f"the variable {token.text} is declared twice")
        if len(names) == limits.VARIABLES:
            raise parser.error(token, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
        names[token.text] = None
        if parser.next.kind in (",", ";"):
            parser.take()
        elif parser.next.kind in ("+", "-", "*", "/", "^"):
            raise parser.error(parser.next, f"expected a comma; {_LIST_FIRST}", Undeclared)
        elif parser.next.kind != closing:
            raise parser.expected(f"a comma, or the bracket {closing} to close the list of variables")
    if not names:
        raise parser.error(opening, "the list of variables is empty")
    parser.take()
    _skip_separators(parser)
    return tuple(names)


def polynomial_list(parser: Parser) -> list[Node]:
    if parser.next.kind not in ("[", "{"):
        raise parser.expected("[ to open the list of polynomials")
    entries = parser.row("the list of polynomials").entries
    _skip_separators(parser)
    if parser.next.kind != "end":
        raise parser.expected("nothing after the list of polynomials")
    return list(entries)


def _skip_separators(parser: Parser) -> None:
    while parser.next.kind in (",", ";"):
        parser.take()


def defined_name(node: Node) -> tuple[str, tuple[str, ...]] | None:
    """For x or x(u,v): the name and its arguments. Mathematica's t_ is t."""
    if isinstance(node, Name):
        return node.text, ()
    if isinstance(node, Applied) and node.bracket != "." and (node.name, len(node.arguments)) != ("diff", 2):
        arguments = tuple(argument.text.rstrip("_") for argument in node.arguments if isinstance(argument, Name))
        if len(arguments) == len(node.arguments):
            return node.name, arguments
    return None


class Lines:
    """Items that line ends, commas or semicolons separate. ``assignments`` are the signs that may name an equation."""

    def __init__(self, parser: Parser, script: Script, assignments: tuple[str, ...] = ()) -> None:
        self._parser, self._script, self._assignments = parser, script, assignments
        self._uses_commas = False
        self._first_column = 0
        self._doubtful_line: int | None = None  # the first line that went on with the right side above it
        self.assigned: set[int] = set()  # the numbers of the items that are assignments
        parser.line_ends_item = self._line_ends_item

    def items(self) -> list[Node]:
        parser, items = self._parser, list[Node]()
        _skip_separators(parser)
        while parser.next.kind != "end":
            if parser.next.text in ("let", "set") and parser.ahead(1).kind == "name":
                self._definitions(is_value=parser.take().text == "set")
            else:
                items.append(self._item(len(items)))
            if parser.next.kind not in _ENDS and not parser.next.starts_line:
                raise parser.expected("a comma or a new line")
            self._uses_commas |= parser.next.kind != "end" and not parser.next.starts_line and self._ends_its_line()
            _skip_separators(parser)
        if self._doubtful_line is not None and not all(isinstance(item, Equality) for item in items):
            cause = "this line may go on with the one above, or start anew: add = 0 to each item"
            raise self._script.error(self._doubtful_line, cause)
        self._refuse_decimal_commas(items)
        return items

    def values(self) -> None:
        """Read a text that holds nothing but values, as in a=2,b=1/2."""
        while self._parser.next.kind != "end":
            self._definitions(is_value=True)
            if self._parser.next.kind not in _ENDS:
                raise self._parser.expected("a comma")
            _skip_separators(self._parser)

    def _ends_its_line(self) -> bool:
        return self._parser.ahead(1).starts_line

    def _item(self, number: int) -> Node:
        parser, first = self._parser, self._parser.next
        parser.has_passed_sign = False
        self._first_column = self._column(first.position)
        if first.kind == "name" and parser.ahead(1).text in self._assignments:
            self.assigned.add(number)
            parser.take()
            parser.take()
            parser.has_passed_sign = True
            return Equality(Name(first.text, first.position), "=", parser.relation(), first.position)
        return parser.relation()

    def _definitions(self, *, is_value: bool) -> None:
        """After let or set. One set may give several values, with commas between them."""
        parser = self._parser
        while True:
            first, item = parser.next, self._item(-1)
            head = defined_name(item.left) if isinstance(item, Equality) and item.sign == "=" else None
            if head is None or not isinstance(item, Equality):
                raise parser.error(first, "expected a name and =, as in let F = x^2 + y or set a = 2")
            self._script.define(head[0], item.right, is_value=is_value)
            if head[1]:
                self._script.arguments[head[0]] = head[1]
            if not (is_value and self._another_value_follows()):
                return
            parser.take()

    def _another_value_follows(self) -> bool:
        """As in set a = 2, b = 3. An item that holds a name on its right is an equation."""
        parser = self._parser
        if parser.next.kind != "," or self._ends_its_line() or parser.ahead(2).kind != "=":
            return False
        for steps in count(3):
            token = parser.ahead(steps)
            if token.kind in _ENDS or token.starts_line:
                break
            if token.kind == "name" and not parser.function_of(token.text) and token.text != "pi":
                return False
        return True

    def _column(self, position: int) -> int:
        return len(self._parser.source.text[max(0, position - 200) : position].rpartition("\n")[2])

    def _sign_comes(self) -> bool:
        """Whether = or != stands on the rest of the line, before the item ends."""
        depth = 0
        for steps in count():
            token = self._parser.ahead(steps)
            depth += (token.kind in ("(", "[", "{")) - (token.kind in (")", "]", "}"))
            ends = token.kind == "end" or (depth <= 0 and token.kind in _ENDS)
            if ends or (steps and token.starts_line):
                break
            if token.kind in ("=", "!="):
                return True
        return False

    def _line_ends_item(self) -> bool:
        token = self._parser.next
        if token.kind not in ("+", "-"):
            return token.kind not in ("*", "/")
        if self._parser.has_passed_sign:
            if self._sign_comes():
                return True
            if self._doubtful_line is None:
                self._doubtful_line = token.position
            return False
        is_indented = self._column(token.position) > self._first_column
        if self._uses_commas + is_indented + (token.kind == "+") < 2:
            cause = "this line may go on with the one above, or start anew: end that with a comma or +"
            raise self._parser.error(token, cause)
        return False

    def _refuse_decimal_commas(self, items: list[Node]) -> None:
        """x = 1,5t would otherwise be the two items x = 1 and 5t."""
        text = self._parser.source.text
        for before, item in zip(items, items[1:]):
            is_cut_off = isinstance(before, Equality) and not isinstance(item, Equality)
            if is_cut_off and re.fullmatch(r"\d,\d", text[item.place - 2 : item.place + 1]):
                cause = "this comma is ambiguous: write a decimal with a point, or put a space between two items"
                raise self._script.error(item.place - 1, cause)
