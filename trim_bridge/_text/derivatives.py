"""Other notations for derivatives, rewritten to primes before the text is parsed."""

import re
import unicodedata

from .code import Code
from .script import Script
from .tokens import NAME

_ORDER = r"(?:\^(\d)|([²³⁴]))?"
_LEIBNIZ = rf"(?<![\w/^])d{_ORDER} ?({NAME})(?:\(({NAME})\))? */ *d({NAME})(?:\^(\d)|([²³⁴]))?(?![\w^(])"
_OPERATOR = rf"(?<![\w/^])d */ *d({NAME}) +({NAME})(?:\(\1\))?(?= *=)"


def _order(digit: str | None, raised: str | None) -> int:
    return int(digit or unicodedata.normalize("NFKC", raised or "1"))


def _independent_variables(code: Code, script: Script) -> set[str]:
    """The t of dx/dt, unless the text uses dt as a name too. Other than t, it must stand so on a left side."""
    found = set()
    for match in re.finditer(_LEIBNIZ, code.text):
        if match[5] == "t" or re.match(r"[^\n,;=]*=", code.text[match.end() : match.end() + 200]):
            found.add(match[5])
    elsewhere = {*re.findall(NAME, re.sub(_LEIBNIZ, " ", code.text)), *script.roles.all_names}
    return {name for name in found if f"d{name}" not in elsewhere}


def rewrite_leibniz_notation(code: Code, script: Script) -> None:
    """dx/dt and d/dt x become x'(t), and d^2x/dt^2 becomes x''(t)."""
    if not re.search(r"/ *d", code.text):
        return
    code.rewrite(_OPERATOR, lambda match: f"{match[2]}'({match[1]})")
    times = _independent_variables(code, script)

    def with_primes(match: re.Match[str]) -> str:
        order = _order(match[1], match[2])
        if match[5] not in times:
            return match[0]
        if order != _order(match[6], match[7]) or not 1 <= order <= 5 or match[4] not in (None, match[5]):
            raise script.error(match.start(), "expected a derivative such as dx/dt or d^2x/dt^2, or write x''")
        new = match[3] + "'" * order + f"({match[5]})"
        return new if len(new) <= len(match[0]) else match[3] + "'" * order

    code.rewrite(_LEIBNIZ, with_primes)


def undotted(name: str) -> str | None:
    """ẋ is x' and ẍ is x''. None for any other name; an umlaut is a letter."""
    letter, *rest = list(unicodedata.normalize("NFD", name))
    if rest[:1] == ["\u0307"]:
        return letter + "".join(rest[1:]) + "'"
    if rest[:1] == ["\u0308"] and letter.lower() not in "aeiou":
        return letter + "".join(rest[1:]) + "''"
    return None
