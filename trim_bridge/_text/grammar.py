"""Step 2 of reading: from tokens to trees, by recursive descent. Nothing is evaluated, and no name is interpreted."""

from collections.abc import Callable, Iterable

from .._core.errors import InputError, LimitError
from . import limits
from .numbers import rational
from .source import Source
from .tokens import PI, Token
from .tree import Applied, Equality, Factor, Function, Name, Negative, Node, Numeral, Power, Product, Row, Sum, root

CLOSING = {"[": "]", "{": "}", "(": ")"}
BARE = "bare"  # the operator within an argument that has no brackets, as in cos 2t
_SIGNS = ("=", "!=")
_ROOT_SIGNS = {"√": 2, "∛": 3, "∜": 4}
_RAISING = ("^", "superscript")
_PRIMES = ("'", "''")


class Parser:
    """``function_of`` gives the function that a name stands for, if any, since cos t needs no brackets."""

    def __init__(
        self, source: Source, tokens: Iterable[Token], function_of: Callable[[str], str | None] = lambda _: None
    ) -> None:
        self.source = source
        self.function_of = function_of
        self._tokens = list(tokens)
        self._index = 0
        self.next = self._tokens[0]
        self._depth = 0
        self.has_passed_sign = False  # whether = or != has come since the caller last cleared this
        # Says whether the next token, which starts a line outside all brackets, also starts a new item.
        self.line_ends_item: Callable[[], bool] = lambda: False

    def ahead(self, steps: int) -> Token:
        return self._tokens[min(self._index + steps, len(self._tokens) - 1)]

    def take(self) -> Token:
        token = self.next
        if token.kind != "end":
            self._index += 1
            self.next = self._tokens[self._index]
        return token

    def error(self, token: Token, cause: str, kind: type[InputError] = InputError) -> InputError:
        return self.source.error(token.position, cause, kind)

    def expected(self, what: str) -> InputError:
        found = "the end of the file" if self.next.kind == "end" else repr(self.next.text[:30])
        return self.error(self.next, f"expected {what}, found {found}")

    def _is_at_new_item(self) -> bool:
        return self.next.starts_line and not self._depth and self.line_ends_item()

    def _enter(self) -> Token:
        self._depth += 1
        if self._depth > limits.NESTING + 1:  # the list of polynomials is one more
            raise self.error(self.next, f"this is past the limit of {limits.NESTING} nested parentheses", LimitError)
        return self.take()

    def row(self, what: str = "the list") -> Row:
        """A list in any brackets. Commas or semicolons separate its entries, and one may trail."""
        opening = self._enter()
        closing, entries = CLOSING[opening.kind], []
        while self.next.kind != closing:
            if self.next.kind == "end":
                raise self.expected(f"the bracket {closing} to close {what}")
            entries.append(self.relation())
            if self.next.kind in (",", ";"):
                self.take()
            elif self.next.kind != closing:
                is_group = opening.kind == "("
                raise self.expected(
                    "the closing bracket )" if is_group else f"a comma, or the bracket {closing} to close {what}"
                )
        if not entries:
            raise self.error(opening, f"{what} is empty")
        self.take()
        self._depth -= 1
        return Row(tuple(entries), opening.position)

    def relation(self) -> Node:
        """An expression, an equation, a condition !=, or several joined by &&."""
        first, joined = self.next, []
        while True:
            start, node = self.next, self.sum()
            if self.next.kind in ("<", ">", "≤", "≥"):
                raise self.error(self.next, "an inequality does not change an equation: leave it out, or write !=")
            if self.next.kind in _SIGNS:
                sign, self.has_passed_sign = self.take().kind, True
                node = Equality(node, sign, self.sum(), start.position)
            if self.next.kind in _SIGNS:
                raise self.error(self.next, "write one equation at a time")
            joined.append(node)
            if self.next.kind != "&&":
                return node if len(joined) == 1 else Row(tuple(joined), first.position)
            self.take()

    def sum(self) -> Node:
        first, terms = self.next, [self._term()]
        while self.next.kind in ("+", "-") and not self._is_at_new_item():
            terms.append(self._term())
        return terms[0] if len(terms) == 1 else Sum(tuple(terms), first.position)

    def _term(self) -> Node:
        first = self.next
        factors = [Factor("*", self._signed_power(), first.position)]
        while True:
            token = self.next
            if token.kind in ("*", "/"):
                operator = "//" if self.take().text == "//" else token.kind
            elif token.kind not in ("name", "(", "number", *_ROOT_SIGNS) or self._is_at_new_item():
                return factors[0].operand if len(factors) == 1 else Product(tuple(factors), first.position)
            elif token.starts_line:
                raise self.error(token, "a comma or an operator is missing before this line")
            elif token.kind == "number":
                raise self.error(token, "an operator is missing before this number: write * or ^")
            else:
                operator = ""
            factors.append(Factor(operator, self._signed_power(), token.position))

    def _negates(self) -> bool:
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.take().kind == "-"
        return negative

    def _signed_power(self) -> Node:
        first, negative = self.next, self._negates()
        node = self._operand()
        if self.next.kind in _RAISING:
            place = self.next.position
            node = Power(node, self._exponent(), place)
            if self.next.kind in _RAISING:
                raise self.error(self.next, "a power of a power is ambiguous: add parentheses")
        if self.next.kind in _PRIMES:
            raise self.error(self.next, "a prime may only follow a name, as in x'; write this derivative out")
        return Negative(node, first.position) if negative else node

    def _exponent(self) -> Node:
        token = self.take()
        if token.kind == "superscript":
            return self._numeral(token)
        first, negative = self.next, self._negates()
        node: Node
        if self.next.kind in ("(", "{"):
            node = self._group()
        elif self.next.kind == "number":
            node = self._numeral(self.take())
        elif self.next.kind == "name" and not self.function_of(self.next.text):
            node = Name(self.take().text, first.position)
        else:
            raise self.expected("an integer exponent")
        return Negative(node, first.position) if negative else node

    def _numeral(self, token: Token) -> Numeral:
        try:
            return Numeral(rational(token.text), token.position, token.text)
        except InputError as error:
            raise self.error(token, str(error), type(error)) from None

    def _group(self) -> Node:
        row = self.row("this pair of brackets")
        return row if len(row.entries) > 1 else _in_parentheses(row.entries[0])

    def _operand(self) -> Node:
        token = self.next
        if token.kind == "number":
            return self._numeral(self.take())
        if token.kind == "(":
            return self._group()
        if token.kind in ("[", "{"):
            return self.row()
        if token.kind in _ROOT_SIGNS:
            return self._call("sqrt", _ROOT_SIGNS[token.kind])
        if token.kind != "name":
            raise self.expected("a variable, a number or (")
        if function := self.function_of(token.text):
            return self._call(function, 2)
        return self._name_or_application()

    def _primes(self) -> str:
        primes = ""
        while self.next.kind in _PRIMES:
            primes += self.take().kind
        return primes

    def _name_or_application(self) -> Node:
        token = self.take()
        if self.next.kind == "." and self.ahead(1).kind == "name" and self.ahead(2).kind == "(":
            self.take()
            method = self.take().text
            arguments = self._method_arguments()
            return Applied(method, (Name(token.text, token.position), *arguments), token.position, ".")
        name = token.text + self._primes()
        if self.next.kind not in ("(", "[") or self.next.starts_line:
            return Name(name, token.position)
        bracket, arguments = self.next.kind, self.row("this pair of brackets").entries
        return Applied(name + self._primes(), arguments, token.position, bracket)

    def _method_arguments(self) -> tuple[Node, ...]:
        if self.ahead(1).kind != ")":
            return self.row().entries
        self.take()
        self.take()
        return ()

    def _call(self, function: str, index_of_root: int) -> Node:
        token, power = self.take(), None
        if self.next.kind in _RAISING:
            power = self._exponent()
            if _has_minus_sign(power):
                raise self.error(token, f"{function}^-1 is ambiguous: for the reciprocal write 1/{function}(...)")
        argument = self._group() if self.next.kind in CLOSING else self._bare_argument(token, function)
        node: Node = Function(function, (argument,), token.position)
        if function == "sqrt":
            node = root(argument, index_of_root, token.position)
        return _in_parentheses(node if power is None else Power(node, power, token.position))

    def _bare_argument(self, token: Token, function: str) -> Node:
        """As in cos t and sin 2t. What follows must leave no doubt where the argument ends."""
        parts: list[Node] = []
        if self.next.kind == "number" and not self.next.starts_line:
            parts.append(self._numeral(self.take()))
        takes_name = function != "sqrt" or not parts
        if takes_name and self.next.kind == "name" and not self.next.starts_line and not self._is_at_function():
            place = self.next.position
            parts.append(Name(self.take().text, place))
        goes_on = self.next.kind in ("name", "number", "(", "/", *_RAISING, *_PRIMES)
        goes_on = goes_on and not self._is_at_function() and not self._is_at_new_item()
        goes_on = goes_on or (self.next.kind == "*" and self.ahead(1).kind == "number")
        if goes_on or not parts or (function != "sqrt" and isinstance(parts[-1], Numeral)):
            raise self.error(token, f"the argument of {function} is ambiguous: put it in parentheses")
        last = parts[-1]
        if isinstance(last, Name) and last.text in PI and self.next.kind == "*":
            raise self.error(token, f"the argument of {function} is ambiguous: put it in parentheses")
        return Product(tuple(Factor(BARE, part, part.place) for part in parts), token.position)

    def _is_at_function(self) -> bool:
        return self.next.kind in _ROOT_SIGNS or (self.next.kind == "name" and bool(self.function_of(self.next.text)))


def _in_parentheses(node: Node) -> Node:
    """A sum of one term marks the parentheses, so that (xy)^2 is not taken for xy^2."""
    return node if isinstance(node, Sum | Row | Equality) else Sum((node,), node.place)


def _has_minus_sign(exponent: Node) -> bool:
    while isinstance(exponent, Sum | Product):
        exponent = exponent.terms[0] if isinstance(exponent, Sum) else exponent.factors[0].operand
    return isinstance(exponent, Negative) or (isinstance(exponent, Numeral) and exponent.value < 0)
