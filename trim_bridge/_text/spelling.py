"""The spelling of names, and the names that have a meaning of their own."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from .._core.errors import InputError
from .tree import CIRCULAR, HYPERBOLIC

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
FRACTIONS = "¼-¾⅐-⅞"
_NO_LETTERS = SUPERSCRIPTS + FRACTIONS + "ⁱⁿʰ-ʸˡ-ˣᴬ-ᵡᶜᶠᶻ"  # a raised letter is an exponent, not part of a name
# No pattern here repeats a group possessively: Debian's Python 3.11.2 matches those wrongly.
NAME = rf"[^\W\d{_NO_LETTERS}][^\W{_NO_LETTERS}]*(?:(?<=_)\{{\w+(?:, ?\w+)*\}})?"
LETTER = rf"[^\W\d_{_NO_LETTERS}]"
_LONGEST_PRODUCT = 100  # letters in a name that is cut into others

PI = ("pi", "Pi", "π")
GREEK = (
    *("alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu"),
    *("nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega"),
)
FUNCTIONS = (*CIRCULAR, *HYPERBOLIC, "sqrt")  # of one argument
NOT_ALGEBRAIC = re.compile(r"(?i)log\d*|ln|abs|sign|floor|min|max|gamma|erf|(?:a|arc)(?:sin|cos|tan|cot)[h2]?")


_NUMBERED = r"(?:Example|Exercise|Problem|Question|Task|Table|Figure|Section) \d+(?:\.\d+)*"
# A title has only words, and perhaps a label such as Example 3.1 in front.
TITLE = rf"""(?:{_NUMBERED}|[^\W\d_])(?:[^\W\d_]|[ \t,;.:'’"()!?—]|(?<=\w)-(?=\w))*"""
OTHER_FUNCTIONS = ("cbrt", "root", "surd", "diff", "det")
_ONE_LETTER = rf"(?:[^\W\d_]|(?i:(?:var)?(?:{'|'.join(GREEK)})|ell))"
_SYMBOL = re.compile(rf"{_ONE_LETTER}(?:\d*|_[^\W\d_]*\d*)(?:_\d+)*'*")
_INDEXED = rf"{_ONE_LETTER}(?:\d+|(?:_\d+)+)"


def is_symbol(name: str) -> bool:
    """Whether the name is one letter, or the name of a Greek one, with its index."""
    return _SYMBOL.fullmatch(name) is not None


def is_function_name(name: str) -> bool:
    return name.lower() in (*FUNCTIONS, *OTHER_FUNCTIONS) or (
        bool(NOT_ALGEBRAIC.fullmatch(name)) and not is_symbol(name)
    )


def indexed_factors(name: str) -> list[str]:
    """The factors of x_1x_2 or p12p34, where each is a letter with its index. Empty for any other name."""
    factors = re.findall(_INDEXED, name) if len(name) <= _LONGEST_PRODUCT else []
    return factors if len(factors) > 1 and "".join(factors) == name else []


class Undeclared(InputError):
    """A name, or the whole list of names, is not declared. Each command has its own remedy."""


def for_ascii(pattern: str) -> str:
    """A simpler pattern that matches the same in an ASCII text. It takes far less time to compile."""
    return pattern.replace(_NO_LETTERS, "")


def plain_name(text: str) -> str:
    """x₁ and x1 are one name, as are x_{1} and x_1, and an italic 𝑥 and x."""
    return (
        text
        if text.isalnum() and text.isascii()
        else re.sub(", ?", "_", re.sub("[{}]", "", unicodedata.normalize("NFKC", text)))
    )


def role_name(text: str) -> str:
    """In a flag or a line such as eliminate, x(1) and x[1] are the name x_1."""
    return plain_name(re.sub(r"[(\[](\d+)[)\]]\Z", r"_\1", text))


def indexed_name(stem: str, indices: Iterable[int]) -> str:
    return "_".join([stem, *map(str, indices)])


def cuttings(name: str, parts: Collection[str]) -> list[list[str]]:
    """Up to two ways to write the name as other names, one after another."""
    if len(name) > _LONGEST_PRODUCT:
        return []
    ways: list[list[list[str]]] = [[[]]]  # for each prefix of the name
    for end in range(1, len(name) + 1):
        found = []
        for start in range(end):
            if ways[start] and name[start:end] != name and name[start:end] in parts:
                found += [[*way, name[start:end]] for way in ways[start]]
        ways.append(found[:2])
    return ways[-1]


def checked_names(names: Iterable[object]) -> tuple[str, ...]:
    """Names for output. Each is one token, so it cannot change the meaning of the text around it."""
    found = tuple(str(name).strip() for name in names)
    for name in found:
        if not name.isidentifier():
            raise InputError(
                f"{name[:30]!r} cannot name a variable: use letters, digits and _, and start with a letter"
            )
    if not found:
        raise InputError("expected one name or more")
    if len(set(found)) < len(found):
        twice = next(name for k, name in enumerate(found) if name in found[:k])
        raise InputError(f"two variables would both be called {twice}; use none of the names twice")
    return found
