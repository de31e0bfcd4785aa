"""The layout of a text: a title, a list of variables, and then the items."""

import re

from ..._core.errors import LimitError
from ..._jobs.report import doubt, held_back
from .. import limits
from ..draft import Draft
from ..parser import CLOSING, Grammar, Parser
from ..source import Source
from ..spelling import FUNCTIONS, Undeclared, cuttings
from ..tokens import Token
from .commas import check_commas
from .comments import Vocabulary
from .items import Items
from .plain import GRAMMAR, PlainScanner

_FIELDS = ("Q", "QQ", "Z", "ZZ", "R", "RR", "C", "CC")  # Gfan puts one before its list of variables
_SKIPPED_LINE = r"(?:[#%]|//|-- |(?i:eliminate|keep|constants|inputs|modulus)\b)[^\n]*+"
_FIRST_LINE = re.compile(rf"(?:\s*+{_SKIPPED_LINE})*\s*+(?P<title>[^\n=+*^/#$\\]++)(?:#[^\n]*+)?\n(?=\s*+\S)")


def _variables_start(tokens: list[Token]) -> int | None:
    """The number of the token that opens the list of variables. That is a list of names alone, with more after it."""
    for k, token in enumerate(tokens[:-2]):
        is_first = token.starts_line or (k and tokens[k - 1].starts_line and tokens[k - 1].text in _FIELDS)
        if is_first and token.kind in ("[", "{") and tokens[k + 1].kind == "name" and (token.kind == "[" or not k):
            end = next(j for j in range(k + 1, len(tokens)) if tokens[j].kind not in ("name", ",", ";"))
            after = next((later for later in tokens[end + 1 :] if later.kind not in (",", ";")), tokens[-1])
            return k if tokens[end].kind == CLOSING[token.kind] and after.kind not in ("=", "end") else None
    return None


def _title_of(text: str) -> tuple[int, int] | None:
    """The span of a first line of words above the equations."""
    line = _FIRST_LINE.match(text)
    if not line or re.match(rf"{_SKIPPED_LINE}|[-\[{{(]|.*(?:\s-|-\s|[-,;(\[{{]\s*\Z)", line["title"][:300]):
        return None
    title, rest = line["title"][:300].strip(), text[line.end() :]
    is_heading = re.search(r"[^\W\d]{3}[ :]+[^\W\d]{3}|:\Z", title) and "=" in rest
    return line.span("title") if is_heading or Vocabulary(rest).is_prose(title) else None


def _variable_list(parser: Parser) -> tuple[str, ...]:
    closing, names = CLOSING[parser.take().kind], dict[str, None]()
    while not parser.takes(closing):
        token = parser.next
        if token.kind != "name":
            raise parser.error(token, "expected the name of a variable", Undeclared)
        if token.text in names:
            raise parser.error(token, f"the variable {token.text} is declared twice")
        if len(names) == limits.VARIABLES:
            raise parser.error(token, f"this is past the limit of {limits.VARIABLES} variables", LimitError)
        names[parser.take().text] = None
        if not parser.takes(",", ";") and parser.next.kind != closing:
            raise parser.expected(f"a comma, or the bracket {closing} to close the list of variables")
    return tuple(names)


def _parser(draft: Draft, grammar: Grammar, tokens: list[Token]) -> Parser:
    def function_of(name: str) -> str | None:
        """A listed name, or a product of listed names, is never a function."""
        is_function = name.lower() in FUNCTIONS and name not in draft.listed and not cuttings(name, draft.listed)
        return name.lower() if is_function else None

    assert draft.source
    check_commas(draft.source, tokens)
    parser = Parser(draft.source, grammar, tokens)
    parser.function_of = function_of
    return parser


def _read_above_list(draft: Draft, grammar: Grammar, tokens: list[Token]) -> None:
    """Lines above the list of variables are a title, unless they start with let or set, or as an equation does."""
    starts = [k for k, token in enumerate(tokens) if token.starts_line]
    for start, end in zip(starts, [*starts[1:], len(tokens)]):
        line = tokens[start:end]
        kinds = [token.kind for token in line]
        if line[0].text in ("let", "set") and "=" in kinds:
            Items(_parser(draft, grammar, [*line, Token("end", "", line[-1].position)]), draft).read_lines()
        elif kinds[:2] == ["name", "="]:
            cause = "this line is ambiguous: if it gives a value, put set before it; if it is a title, put # before it"
            raise draft.error(line[0].position, cause)


def read_layout(draft: Draft, grammar: Grammar, scanner: PlainScanner) -> None:
    tokens = draft.take_role_lines(scanner.scan())
    if (start := _variables_start(tokens)) is not None:
        _read_above_list(draft, grammar, tokens[:start])
        parser = _parser(draft, grammar, tokens[start:])
        draft.listed = _variable_list(parser)
        Items(parser, draft).read_list()
    else:
        if title := _title_of(scanner.text):
            doubt(f"the first line was taken as a title: {scanner.text[slice(*title)].strip()[:60]}")
            tokens = [token for token in tokens if token.position >= title[1]]
        Items(_parser(draft, grammar, tokens), draft).read_lines()
    draft.remarks |= scanner.remarks


def has_list_of_variables(source: Source) -> bool:
    if "[" not in source.text and "{" not in source.text:
        return False
    with held_back():
        return _variables_start(PlainScanner(source.text).scan()) is not None


def read_values(draft: Draft) -> None:
    """For a text that holds nothing but values, as in a=2,b=1/2."""
    assert draft.source
    Items(_parser(draft, GRAMMAR, PlainScanner(draft.source.text).scan()), draft).read_values()
