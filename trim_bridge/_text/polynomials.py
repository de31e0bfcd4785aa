"""The parser of ``[variables] [polynomials]``: recursive descent, and nothing is evaluated as code."""

import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import TypeVar, TypeVarTuple

from .._core.errors import InputError, LimitError
from . import limits
from .algebra import Algebra, Quotient
from .numbers import decimal
from .source import Source
from .system import System
from .tokens import COMMENT, NAME, Token, Undeclared, split_name, tokens

CLOSING = {"[": "]", "{": "}", "(": ")"}
# Lines above the list of variables are a title. Gfan puts its field before the list.
_START = re.compile(rf"^[^\S\n]*+(?:(?:QQ?|ZZ?|ℚ|RR?|CC?)[^\S\n]*+)?(?=\[(?:\s|{COMMENT}\n)*{NAME})", re.MULTILINE)
_BRACKET = re.compile(r"^[^\S\n]*+(?=\[)", re.MULTILINE)
_RING_LINE = re.compile(  # of Sage, of Macaulay2, and of Singular
    r"(?m)^[ \t]*(?:\w+\.<([\w, ]+)> *=|\w+ *= *(?:QQ|ZZ[/\d]*)\[([\w, ]*)\]|ring +\w+ *=[^(\n]*\(([\w, ]+)\))"
)
_POWER = r"[A-Za-z]\w*(?:\^\d{1,9})?"
_PLAIN_TERM = re.compile(rf"([-+]?) ?(?:([1-9]\d{{0,17}})\*)?({_POWER}(?:\*{_POWER})*)(?=\s*[-+,\]])", re.ASCII)
_LIST_FIRST = "the list of variables comes first, as in [x,y] [x + y, x*y - 1]"
_AMBIGUOUS_DIVISOR = "a product after a division is ambiguous: write * or add parentheses"

Value = TypeVar("Value")
Arguments = TypeVarTuple("Arguments")


def list_start(source: Source) -> int | None:
    """Where the list of variables opens, below any title."""
    start = _START.search(source.text)
    return start.end() if start else None


def refuse_ring_line(source: Source) -> None:
    if ring := _RING_LINE.search(source.text):
        names = next(filter(None, ring.groups()), "x,y")
        cause = f"this declares a ring for another program; write [{names}] instead, and then [the polynomials]"
        raise source.error(ring.start(), cause)


def parse_system(source: Source) -> System:
    start = _START.search(source.text) or _BRACKET.search(source.text)
    try:
        if not start:
            cause = "expected a list of variables in brackets, such as [x,y], then the polynomials"
            raise source.error(0, cause, Undeclared)
        return Parser(source, start.end()).system()
    except InputError:
        if not _START.search(source.text):
            refuse_ring_line(source)
        raise


class Parser:
    def __init__(self, source: Source, start: int) -> None:
        self.source = source
        self.stream = tokens(source, start)
        self.next = next(self.stream)
        self.declared: dict[str, int] = {}
        self.algebra = Algebra(0)
        self.depth = 0

    def take(self) -> Token:
        token = self.next
        self.next = next(self.stream, token)
        return token

    def error(self, token: Token, cause: str, kind: type[InputError] = InputError) -> InputError:
        return self.source.error(token.position, cause, kind)

    def expected(self, what: str) -> InputError:
        found = "the end of the file" if self.next.kind == "end" else repr(self.next.text[:30])
        return self.error(self.next, f"expected {what}, found {found}")

    def at(self, token: Token, step: Callable[[*Arguments], Value], *arguments: *Arguments) -> Value:
        """Take a step whose errors belong at this token."""
        try:
            return step(*arguments)
        except InputError as error:
            raise self.error(token, str(error), type(error)) from None

    def items(self, what: str) -> Iterator[Token]:
        """Stops before each item of a list in brackets, for the caller to read it."""
        if self.next.kind not in ("[", "{"):
            raise self.expected(f"[ to open the list of {what}")
        opening = self.take()
        closing = CLOSING[opening.kind]
        if self.next.kind == closing:
            raise self.error(opening, f"the list of {what} is empty")
        while self.next.kind != closing:
            if self.next.kind == "end":
                raise self.expected(f"the bracket {closing} to close the list of {what}")
            yield self.next
            if self.next.kind in (",", ";"):
                self.take()
            elif self.next.kind != closing:
                raise self.expected(f"a comma, or the bracket {closing} to close the list of {what}")
        self.take()
        while self.next.kind in (",", ";"):
            self.take()

    def variable_list(self) -> None:
        for token in self.items("variables"):
            if token.kind != "name":
                raise self.error(token, f"expected the name of a variable; {_LIST_FIRST}", Undeclared)
            if token.text in self.declared:
                raise self.error(token, f"the variable {token.text} is declared twice")
            if len(self.declared) == limits.VARIABLES:
                raise self.error(token, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
            self.declared[self.take().text] = len(self.declared)
            if self.next.kind in ("+", "-", "*", "/", "^"):
                raise self.error(self.next, f"expected a comma; {_LIST_FIRST}", Undeclared)

    def system(self) -> System:
        self.variable_list()
        self.algebra = Algebra(len(self.declared))
        positions, entries = zip(*((token.position, self.sum()) for token in self.items("polynomials")))
        if self.next.kind != "end":
            raise self.expected("nothing after the list of polynomials")
        return System(tuple(self.declared), entries, self.source, positions)

    def line_ends_item(self) -> bool:
        """Whether the next token starts a new item. Within brackets a line end means nothing."""
        return False

    def sum(self) -> Quotient:
        first = self.next
        summands: list[Quotient] = []
        while not summands or (self.next.kind in ("+", "-") and not self.line_ends_item()):
            summands.append(self.plain_term() or self.term())
            self.at(first, self.algebra.count_terms, len(summands[-1].numerator))
        return self.at(first, self.algebra.sum, summands)

    def plain_term(self) -> Quotient | None:
        """A whole term such as -3*x^2*y in one step, which is several times quicker than token by token."""
        if not (match := _PLAIN_TERM.match(self.source.text, self.next.position)):
            return None
        exponents = [0] * self.algebra.width
        for power in match[3].split("*"):
            name, _, exponent = power.partition("^")
            if name not in self.declared:
                return None
            exponents[self.declared[name]] += int(exponent or 1)
        self.stream = tokens(self.source, match.end())
        self.take()
        return Quotient({tuple(exponents): int(match[1] + (match[2] or "1"))})

    def term(self) -> Quotient:
        # As in Gfan and Singular, 2/3x is (2/3)*x. After any other division a missing * is ambiguous.
        value, ambiguous = self.signed_power(), False
        while True:
            token = self.next
            if token.kind in ("*", "/"):
                self.take()
                fraction = self.next.kind == "number" and self.algebra.as_constant(value) is not None
                ambiguous = token.kind == "/" and not fraction
            elif token.kind not in ("name", "(", "number", "√") or self.line_ends_item():
                return value
            elif token.starts_line:
                raise self.error(token, "a comma or an operator is missing before this line")
            elif token.kind == "number":
                raise self.error(token, "an operator is missing before this number: write * or ^")
            elif ambiguous:
                raise self.error(token, _AMBIGUOUS_DIVISOR)
            factor = self.signed_power(is_divisor=token.kind == "/")
            if token.kind == "/":
                factor = self.at(token, self.algebra.inverse, factor)
            value = self.at(token, self.algebra.product, value, factor)

    def negates(self) -> bool:
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        return negative

    def signed_power(self, is_divisor: bool = False) -> Quotient:
        negative, token = self.negates(), self.next
        *before, value = self.factors()
        if before and is_divisor:
            raise self.error(token, _AMBIGUOUS_DIVISOR)
        if self.next.kind in ("^", "superscript"):
            caret = self.next
            value = self.raised(caret, value, self.exponent())
            if self.next.kind in ("^", "superscript"):
                raise self.error(self.next, "a power of a power is ambiguous: add parentheses")
        for factor in before:
            value = self.at(token, self.algebra.product, factor, value)
        return self.algebra.negative(value) if negative else value

    def factors(self) -> list[Quotient]:
        """One operand; or several, where a name such as xy is cut into variables."""
        token = self.next
        if token.kind == "name":
            return list(map(self.algebra.variable, self.at(self.take(), split_name, token.text, self.declared)))
        if token.kind == "number":
            letter = token.text.strip("0123456789.+-")
            if letter and any(re.fullmatch(letter + r"\d*", name) for name in self.declared):
                raise self.error(token, f"{token.text[:30]} is ambiguous, as {letter} is in a variable's name: write *")
            return [self.algebra.constant(self.at(self.take(), decimal, token.text))]
        if token.kind == "(":
            return [self.group()]
        raise self.expected("a variable, a number or (")

    def group(self) -> Quotient:
        opening = self.take()
        self.depth += 1
        if self.depth > limits.NESTING:
            raise self.error(opening, f"this is past the limit of {limits.NESTING} nested parentheses", LimitError)
        value = self.sum()
        if self.next.kind != CLOSING[opening.kind]:
            remedy = " (write each coordinate by itself, as in x = t^2, y = t^3)" * (self.next.kind == ",")
            raise self.expected(f"the closing bracket {CLOSING[opening.kind]}{remedy}")
        self.take()
        self.depth -= 1
        return value

    def raised(self, token: Token, base: Quotient, exponent: Fraction) -> Quotient:
        if exponent.denominator != 1:
            raise self.error(token, "an exponent must be an integer; only `equation` and `ideal` take roots")
        return self.at(token, self.algebra.power, base, exponent.numerator)

    def exponent(self) -> Fraction:
        token = self.take()
        if token.kind == "superscript":
            return Fraction(self.at(token, decimal, token.text.lstrip("+-"))) * (-1 if token.text[0] == "-" else 1)
        negative, token = self.negates(), self.next
        if token.kind not in ("(", "{", "number"):
            raise self.expected("an integer exponent (for e^t, `equation` takes exp(t))")
        value = self.algebra.as_constant(self.factors()[0] if token.kind == "number" else self.group())
        if value is None:
            raise self.error(token, "an exponent must be an integer (for e^t, `equation` takes exp(t))")
        return Fraction(-value if negative else value)
