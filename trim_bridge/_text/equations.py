"""The parser of what `equation` and `ideal` take: maps, equations, conditions, sines, roots and derivatives."""

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, takewhile

from .._core.errors import InputError, LimitError
from .._jobs.report import note
from . import limits
from .algebra import Quotient
from .polynomials import CLOSING, Parser, list_start, refuse_ring_line
from .relations import CIRCULAR, HYPERBOLIC, Calculus, Relation, Relations, Roles
from .source import Source
from .tokens import COMMENT, NAME, Token, Undeclared, split_name, tokens

_FUNCTIONS = (*CIRCULAR, *HYPERBOLIC, "sqrt")
_NOT_ALGEBRAIC = re.compile(r"(?i)log\d*|ln|abs|sign|floor|min|max|gamma|erf|(?:a|arc)(?:sin|cos|tan|cot)[h2]?")
_SIGNS = ("=", "!=")
_ROLE_LINE = re.compile(
    rf"(?im)^[ \t]*(eliminate|keep|constants)(?:[ \t]*:[ \t]*|[ \t]+)({NAME}(?:[ \t,]+{NAME})*)[ \t,]*(?:;|{COMMENT}|$)"
)
_TITLE = re.compile(r"\s*+(?![#%])((?=.*[^\W\d]{3}[ :]+[^\W\d]{3}|.*:\n)[^\n=+*^/()']+)\n(?=[^=]*=)")
_OTHER_DERIVATIVE = re.compile(r"(?m)^[ \t]*(?:d\w+ */ *dt|diff\([^=\n]*\)|D\[[^=\n]*\]) *:?=")


def parse_relations(source: Source, roles: Roles) -> Relations:
    text = source.text
    for line in _ROLE_LINE.finditer(text):
        named = tuple(token.text for token in tokens(Source("", line[2]), 0) if token.kind == "name")
        roles = roles._replace(**{line[1].lower(): getattr(roles, line[1].lower()) + named})
        text = text[: line.start()] + " " * len(line[0]) + text[line.end() :]
    source, start = source._replace(text=text), list_start(source._replace(text=text))
    if start is None or not _opens_variables(source, start):
        refuse_ring_line(source)
        if derivative := _OTHER_DERIVATIVE.search(text):
            raise source.error(derivative.start(), "write a derivative as x' = ...")
        start = 0
        if title := _TITLE.match(text):
            note(f"the first line was taken as a title: {title[1][:60]}")
            start = title.end()
    return _EquationParser(source, start, roles).relations()


def _opens_variables(source: Source, start: int) -> bool:
    """Whether a list of names stands here, and another list follows."""
    kinds = (token.kind for token in tokens(source, start))
    if next(kinds) not in ("[", "{"):
        return False
    after = (kind for kind in kinds if kind not in ("name", ",", ";"))
    return next(after) in ("]", "}") and next(after, "end") != "end"


class _EquationParser(Parser):
    algebra: Calculus

    def __init__(self, source: Source, start: int, roles: Roles) -> None:
        super().__init__(source, start)
        self.roles = roles
        self.arguments: dict[str, list[str]] = {}  # for each x(u,v) on a left side
        self.in_brackets = self.has_sign = False
        self.continued: Token | None = None  # the first line that went on with the right side above it
        if _opens_variables(source, start):
            self.variable_list()
        self.listed = tuple(self.declared)

    def ahead(self) -> Iterator[Token]:
        return tokens(self.source, self.next.position)

    def function_at(self, token: Token) -> str | None:
        """A declared name, or a product of declared names, is never a function."""
        if token.kind == "√":
            return "sqrt"
        if token.kind != "name" or token.text.lower() not in _FUNCTIONS or token.text in self.declared:
            return None
        with suppress(InputError):
            split_name(token.text, dict.fromkeys(self.listed, 0))
            return None
        return token.text.lower()

    def left_name(self, stream: Iterator[Token]) -> tuple[Token, list[str], int] | None:
        """For x = ..., x(u,v) = ... and x' = ...: the name, its arguments and its number of primes."""
        name, token, arguments, primes = next(stream), next(stream, self.next), list[str](), 0
        if name.kind != "name" or self.function_at(name):
            return None
        while token.kind == "'":
            token, primes = next(stream), primes + 1
        if token.kind in ("(", "["):
            closing = CLOSING[token.kind]
            while (token := next(stream)).kind == "name":
                arguments.append(token.text.rstrip("_"))
                if (token := next(stream)).kind != ",":
                    break
            if token.kind != closing or not arguments:
                return None
            token = next(stream)
        return (name, arguments, primes) if token.kind == "=" else None

    def declare_names(self) -> None:
        """One pass over the tokens finds the names, and how many calls there can be."""
        found: dict[str, Token] = {}
        lefts, n_calls, before = list[str](), 0, None
        for token in self.ahead():
            n_calls += bool(self.function_at(token)) or (
                before is not None and before.kind == "^" and _may_be_fraction(token)
            )
            if token.kind == "name" and not self.function_at(token):
                found.setdefault(token.text, token)
                starts_item = before is None or token.starts_line or before.kind in (",", ";", "[", "{")
                if starts_item and (left := self.left_name(tokens(self.source, token.position))):
                    lefts.append(token.text)
                    self.arguments |= {token.text: left[1]} if left[1] else {}
            if before and before.kind == "name" and token.kind in ("(", "[") and before.text not in self.listed:
                self.refuse_unknown_function(before)
            before = token
        parameters = [name for names in self.arguments.values() for name in names]
        certain = [*self.listed, *lefts, *parameters, *(name for role in self.roles for name in role)]
        names = [name for name in certain if self.listed or name in found]
        if self.listed:
            names += [name for name in ("pi", "Pi", "π") if name in found and not self.is_product(name, names)]
        else:
            names += [name for name in found if name.rstrip("_") not in parameters]
            for name in (name for name in found if name not in certain):
                self.refuse_glued(found[name], names)
        if len(set(names)) > limits.VARIABLES:
            raise self.error(self.next, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
        self.declared = {name: i for i, name in enumerate(dict.fromkeys(names))}
        self.algebra = Calculus(len(self.declared), n_calls)

    @staticmethod
    def is_product(name: str, names: list[str]) -> bool:
        try:
            return bool(split_name(name, {other: 0 for other in names if other != name}))
        except InputError as error:
            return not isinstance(error, Undeclared)

    def refuse_unknown_function(self, token: Token) -> None:
        if self.function_at(token) or self.is_product(token.text, list(self.listed)):
            return
        if _NOT_ALGEBRAIC.fullmatch(token.text):
            remedy = "solve for its argument instead, as in t = exp(y) for y = log(t)"
            raise self.error(token, f"{token.text} is not one of {', '.join(_FUNCTIONS)}; {remedy}")
        if function := next((f for f in _FUNCTIONS if token.text.lower().endswith(f)), None):
            raise self.error(token, f"{token.text} is ambiguous: write {token.text[: -len(function)]}*{function}")

    def refuse_glued(self, token: Token, names: list[str]) -> None:
        """With no list of variables, uv may be one name or the product of u and v."""
        if token.text.lower() != "pi" and self.is_product(token.text, [*names, *_FUNCTIONS]):
            raise self.error(
                token,
                f"{token.text} is ambiguous: if it is a product or a function, write * or parentheses; "
                f"if it is one name, list it in --eliminate, --keep or --constants",
            )

    def relations(self) -> Relations:
        self.declare_names()
        if self.listed or self.next.kind in ("[", "{"):
            self.in_brackets = True
            items = [self.relation() for _ in self.items("polynomials")]
            if self.next.kind != "end":
                raise self.expected("nothing after the list of polynomials")
        else:
            items = list(self.lines())
        if self.continued and any(not item.sign for item in items):
            raise self.error(
                self.continued, "this line may go on with the one above, or start anew: add = 0 to each item"
            )
        is_differential = any(item.sign == "'" for item in items)
        parameters = tuple(dict.fromkeys(name for names in self.arguments.values() for name in names))
        roles = self.roles if is_differential else self.roles._replace(eliminate=self.roles.eliminate + parameters)
        return Relations(tuple(self.declared), items, self.algebra, roles, self.listed, self.source)

    def lines(self) -> Iterator[Relation]:
        while True:
            yield self.relation()
            if not (self.next.kind in (",", ";", "end") or self.next.starts_line):
                raise self.expected("a comma or a new line")
            while self.next.kind in (",", ";"):
                self.take()
            if self.next.kind == "end":
                return

    def relation(self) -> Relation:
        first, self.has_sign, zero = self.next, False, self.algebra.constant(0)
        name, primes = None, 0
        if found := self.left_name(self.ahead()):
            name, primes, left = first.text, found[2], self.algebra.variable(self.declared[first.text])
            while self.next.kind != "=":
                self.take()
        else:
            left = self.sum()
        if self.next.kind in ("<", ">", "≤", "≥"):
            raise self.error(self.next, "an inequality does not change an equation: leave it out, or write !=")
        if self.next.kind == "'" or primes > 1:
            raise self.error(first, "a derivative may only stand alone, as in x' = v; for x'' add the line x' = v")
        if self.next.kind not in _SIGNS:
            return Relation(zero, "", left, None, first.position)
        sign, self.has_sign = self.take().kind, True
        right = self.sum()
        if self.next.kind in (*_SIGNS, "'"):
            raise self.error(self.next, "write one equation at a time, with any derivative alone on its left")
        return Relation(left, "'" if primes else sign, right, name, first.position)

    def line_ends_item(self) -> bool:
        token = self.next
        if self.in_brackets or self.depth or not token.starts_line:
            return False
        if token.kind not in ("+", "-"):
            return token.kind not in ("*", "/")
        if not self.has_sign:
            raise self.error(token, "this line may go on with the one above, or start anew: end that with a comma or +")
        rest = takewhile(lambda t: not t.starts_line and t.kind not in (",", ";"), islice(self.ahead(), 1, None))
        if any(t.kind in _SIGNS for t in rest):
            return True
        self.continued = self.continued or token
        return False

    def factors(self) -> list[Quotient]:
        token = self.next
        if function := self.function_at(token):
            return [self.function(function)]
        if token.kind == "name" and token.text in self.arguments:  # x(t) on a right side is x
            following = [t.text for t in islice(self.ahead(), 1, 2 * len(self.arguments[token.text]) + 2)]
            if following[:1] in (["("], ["["]) and following[1::2] == self.arguments[token.text]:
                for _ in range(len(following) + 1):
                    self.take()
                return [self.algebra.variable(self.declared[token.text])]
        return super().factors()

    def function(self, function: str) -> Quotient:
        token, power = self.take(), Fraction(1)
        if self.next.kind in ("^", "superscript") and (power := self.exponent()) < 0:
            raise self.error(token, f"{function}^-1 is ambiguous: for the reciprocal write 1/{function}(...)")
        argument = self.group() if self.next.kind in CLOSING else self.bare_argument(token, function)
        if function == "sqrt":
            return self.raised(token, argument, power / 2)
        return self.raised(token, self.at(token, self.algebra.call, function, argument, token.position), power)

    def bare_argument(self, token: Token, function: str) -> Quotient:
        """As in cos t and sin 2t. What follows must leave no doubt where the argument ends."""
        kinds, value = [], self.algebra.constant(1)
        for kind in ("number", "name"):
            if self.next.kind == kind and not self.next.starts_line and not self.function_at(self.next):
                kinds += [kind] * len(factors := super().factors())
                value = self.algebra.product(value, factors[0])
        following = [*islice(self.ahead(), 2), self.next]
        goes_on = following[0].kind in ("name", "number", "(", "^", "superscript", "/")
        goes_on = goes_on and not self.function_at(self.next) and not self.line_ends_item()
        goes_on = goes_on or (following[0].kind == "*" and following[1].kind == "number")
        if goes_on or kinds not in ([["name"], ["number"]] if function == "sqrt" else [["name"], ["number", "name"]]):
            raise self.error(token, f"the argument of {function} is ambiguous: put it in parentheses")
        return value

    def raised(self, token: Token, base: Quotient, exponent: Fraction) -> Quotient:
        if exponent.denominator == 1:
            return super().raised(token, base, exponent)
        return self.at(token, self.algebra.fractional_power, base, exponent, token.position)


def _may_be_fraction(token: Token) -> bool:
    return token.kind != "number" or not token.text.isdecimal()
