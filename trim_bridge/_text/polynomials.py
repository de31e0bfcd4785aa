"""The parser of ``[variables] [polynomials]``: recursive descent, and nothing is evaluated as code."""

import re
from collections.abc import Callable, Iterator
from typing import TypeVar, TypeVarTuple

from .._core.errors import InputError, LimitError
from .._core.vectors import Number, Vector
from . import limits
from .algebra import Algebra, Laurent, Quotient
from .numbers import decimal
from .source import Source
from .system import System
from .tokens import COMMENT, NAME, Token, split_name, tokens

_CLOSING = {"[": "]", "{": "}", "(": ")"}
# Lines above the list of variables are a title. Gfan puts its field before the list.
_START = re.compile(rf"^[^\S\n]*+(?:(?:QQ?|ZZ?|ℚ|RR?|CC?)[^\S\n]*+)?(?=\[(?:\s|{COMMENT}\n)*{NAME})", re.MULTILINE)
_BRACKET = re.compile(r"^[^\S\n]*+(?=\[)", re.MULTILINE)
# PHCpack's files start with the number of polynomials, and perhaps that of variables.
_PHCPACK = re.compile(r"\s*([1-9]\d{0,3})(?:[ \t]+\d{1,4})?[ \t]*\n(?=[^;\[\]]*[A-Za-z][^;\[\]]*;)")
_POWER = r"[A-Za-z]\w*(?:\^\d{1,9})?"
_PLAIN_TERM = re.compile(rf"([-+]?) ?(?:([1-9]\d{{0,17}})\*)?({_POWER}(?:\*{_POWER})*)(?=\s*[-+,\]])", re.ASCII)
_AMBIGUOUS_DIVISOR = "a product after a division is ambiguous: write * or add parentheses"

Value = TypeVar("Value")
Arguments = TypeVarTuple("Arguments")


def is_system(source: Source) -> bool:
    return (_START.search(source.text) or _PHCPACK.match(source.text)) is not None


def parse_system(source: Source) -> System:
    start = _START.search(source.text) or _BRACKET.search(source.text)
    if header := None if start and ";" not in source.text[: start.start()] else _PHCPACK.match(source.text):
        return _Parser(source, header.end()).phcpack_system(int(header[1]))
    if not start:
        raise source.error(0, "expected a list of variables in brackets, such as [x,y], then the polynomials")
    return _Parser(source, start.end()).system()


def _complex_terms(f: Laurent) -> dict[Vector, list[Number]]:
    """The real and imaginary part of each coefficient, where the last two variables stand for the imaginary unit."""
    terms: dict[Vector, list[Number]] = {}
    for key, c in f.items():
        turns = key[-2] + key[-1]
        terms.setdefault(key[:-2], [0, 0])[turns % 2] += c if turns % 4 < 2 else -c
    return {key: parts for key, parts in terms.items() if any(parts)}


class _Parser:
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
        closing = _CLOSING[opening.kind]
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

    def system(self) -> System:
        for token in self.items("variables"):
            if token.kind != "name":
                raise self.expected("the name of a variable")
            if token.text in self.declared:
                raise self.error(token, f"the variable {token.text} is declared twice")
            if len(self.declared) == limits.VARIABLES:
                raise self.error(token, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
            self.declared[self.take().text] = len(self.declared)
        self.algebra = Algebra(len(self.declared))
        positions, entries = zip(*((token.position, self.sum()) for token in self.items("polynomials")))
        if self.next.kind != "end":
            raise self.expected("nothing after the list of polynomials")
        return System(tuple(self.declared), entries, self.source, positions)

    def phcpack_system(self, count: int) -> System:
        """Polynomials that each end with a semicolon, in the variables as they come, where i is the imaginary unit."""
        first, ends = self.next, 0
        names: dict[str, None] = {}
        for token in tokens(self.source, first.position):
            if (ends := ends + (token.kind == ";")) == count:
                break
            if token.kind == "name" and token.text not in ("i", "I"):
                names[token.text] = None
        if not 0 < len(names) <= limits.VARIABLES:
            raise self.error(first, f"expected one variable or more, within the limit of {limits.VARIABLES}")
        self.declared = {name: k for k, name in enumerate([*names, "i", "I"])}
        self.algebra = Algebra(len(self.declared))
        positions, entries = [], []
        for _ in range(count):
            positions.append(self.next.position)
            top, below = self.sum()
            if self.next.kind != ";":
                raise self.expected(f"a semicolon after each of the {count} polynomials")
            self.take()
            entries.append([_complex_terms(f) for f in (top, below) if f is not None])
        real = not any(imaginary for entry in entries for f in entry for _, imaginary in f.values())
        quotients = (Quotient(*({key: a or b for key, (a, b) in f.items()} for f in entry)) for entry in entries)
        return System(tuple(names), tuple(quotients), self.source, tuple(positions), has_coefficients=real)

    def sum(self) -> Quotient:
        first = self.next
        summands: list[Quotient] = []
        while not summands or self.next.kind in ("+", "-"):
            summands.append(self.plain_term() or self.term())
            self.at(first, self.algebra.count_terms, len(summands[-1].numerator))
        return self.at(first, self.algebra.sum, summands)

    def plain_term(self) -> Quotient | None:
        """A whole term such as -3*x^2*y in one step, which is several times quicker than token by token."""
        if not (match := _PLAIN_TERM.match(self.source.text, self.next.position)):
            return None
        exponents = [0] * len(self.declared)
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
            elif token.kind not in ("name", "(", "number"):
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
            value = self.at(caret, self.algebra.power, value, self.exponent())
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
        if self.next.kind != _CLOSING[opening.kind]:
            raise self.expected(f"the closing bracket {_CLOSING[opening.kind]}")
        self.take()
        self.depth -= 1
        return value

    def exponent(self) -> int:
        token = self.take()
        if token.kind == "superscript":
            return int(self.at(token, decimal, token.text.lstrip("+-"))) * (-1 if token.text[0] == "-" else 1)
        negative, token = self.negates(), self.next
        if token.kind not in ("(", "{", "number"):
            raise self.expected("an integer exponent")
        value = self.algebra.as_constant(self.factors()[0] if token.kind == "number" else self.group())
        if value is None or value.denominator != 1:
            raise self.error(token, "an exponent must be an integer")
        return -value.numerator if negative else value.numerator
