"""From text to tokens, by a language's table of patterns. Nothing is refused here: the parser does that in its turn."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from .spelling import NAME, for_ascii, plain_name

_INDEXED_NAME = rf"{NAME}(?:\(\d+\)|\[\d+\])?"
_LINE_END = r"[ \t,]*+(?:;|$|(?=[#%]|//|-- |/\*|\(\*))"


class Token(NamedTuple):
    """``kind`` is number, name, string, end, or a sign in its usual spelling.

    Two more kinds are "role", for a line such as ``eliminate t``, and "refused", whose text is the cause.
    """

    kind: str
    text: str
    position: int
    starts_line: bool = False
    follows_blank: bool = False


# A pattern, and what to do with a match. The first rule that matches is taken.
Rule = tuple[str, Callable[[Any, re.Match[str]], object]]


@cache
def _any_of(patterns: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile("|".join(f"(?P<rule{k}>{pattern})" for k, pattern in enumerate(patterns)), re.MULTILINE)


class Scanner:
    """``spellings`` gives the usual spelling of each sign that has another."""

    def __init__(self, text: str, rules: Sequence[Rule], spellings: Mapping[str, str]) -> None:
        self.text, self.spellings = text, spellings
        self._pattern = _any_of(tuple(for_ascii(pattern) if text.isascii() else pattern for pattern, _ in rules))
        self._actions = {f"rule{k}": action for k, (_, action) in enumerate(rules)}
        self.tokens: list[Token] = []
        self.position = 0
        self.starts_line = self.follows_blank = True
        self.remarks: dict[str, None] = {}  # what was skipped, besides comments

    def scan(self, start: int = 0, end: int | None = None) -> list[Token]:
        """The last token has the kind "end"."""
        end = len(self.text) if end is None else end
        self.tokens, self.position, self.starts_line = [], start, True
        while match := self._pattern.match(self.text, self.position, end):
            self.position = match.end()
            self._actions[str(match.lastgroup)](self, match)
        return [*self.tokens, Token("end", "", start + len(self.text[start:end].rstrip()))]

    def add(self, kind: str, text: str, position: int) -> None:
        self.tokens.append(Token(kind, text, position, self.starts_line, self.follows_blank))
        self.starts_line = self.follows_blank = False

    def skip(self, match: re.Match[str]) -> None:
        self.follows_blank = True

    def comment(self, match: re.Match[str]) -> None:
        self.follows_blank = True
        self.starts_line |= "\n" in match[0]

    def new_line(self, match: re.Match[str]) -> None:
        self.starts_line = self.follows_blank = True

    def number(self, match: re.Match[str]) -> None:
        self.add("number", match[0], match.start())

    def name(self, match: re.Match[str]) -> None:
        self.add(self.spellings.get(match[0], "name"), plain_name(match[0]), match.start())

    def string(self, match: re.Match[str]) -> None:
        self.add("string", match[0][1:-1], match.start())

    def sign(self, match: re.Match[str]) -> None:
        self.add(self.spellings.get(match[0], match[0]), match[0], match.start())

    def role(self, match: re.Match[str]) -> None:
        self.add("role", match[0], match.start())


def refused(cause: str) -> Callable[[Scanner, re.Match[str]], None]:
    """The action for text that has no safe reading. {} in the cause is that text."""
    return lambda scanner, match: scanner.add("refused", cause.replace("{}", match[0].strip()[:30]), match.start())


def role_line(token: Token) -> tuple[str, list[str]]:
    """The role or the word modulus, and the names or the number after it."""
    role, *names = re.findall(rf"{_INDEXED_NAME}|\d+", token.text)
    return role.lower(), names


# Every language starts with these rules, so our lines for roles may be added to any text.
LAYOUT: tuple[Rule, ...] = (
    (
        rf"^[ \t]*+(?i:eliminate|keep|constants|inputs)(?:[ \t]*:[ \t]*|[ \t]+)"
        rf"(?:{_INDEXED_NAME}[ \t,]+)*{_INDEXED_NAME}{_LINE_END}",
        Scanner.role,
    ),
    (rf"^[ \t]*+modulus[ \t]+\d{{1,400}}{_LINE_END}", Scanner.role),
    (r"[^\S\n]+", Scanner.skip),
    (r"\n", Scanner.new_line),
)
