"""The text that is still to be parsed. What is taken out of it leaves spaces, so every position stays true."""

import re
from collections import Counter
from collections.abc import Callable

from .._jobs.report import doubt
from .source import Source
from .tokens import NAME, cuttings

# A spreadsheet's #DIV/0! is a damaged entry, not a comment.
HASH_OR_PERCENT_COMMENT = r"(?:#(?!N/A|[A-Z/0]{3,6}[!?])|%(?=\s|%))[^\n]*"
BLOCK_COMMENT = r"/\*(?s:.*?)(?:\*/|\Z)"
_LOOKAHEAD = 200  # characters after // or --, from which a comment is told
_LATER_COMMENT = re.compile(r"#(?!\d)|/\*|//|\s--\s")
_LATER_EQUATION = re.compile(r"[,;](?=[^,;]*=)")
_WORD = re.compile(NAME)
_FUNCTION = re.compile(r"(?i)(?:sin|cos|tan|cot|sec|csc)h?|exp|sqrt|cbrt|root|diff|det|pi")


class Code:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.text = source.text

    def rewrite(self, pattern: str, replacement: Callable[[re.Match[str]], str]) -> None:
        """Replace each match by a text that is no longer. The pattern's ^ and $ match at every line."""

        def padded(match: re.Match[str]) -> str:
            new = replacement(match)
            return new + re.sub(r"[^\n]", " ", match[0][len(new) :])

        self.text = re.sub(pattern, padded, self.text, flags=re.MULTILINE)

    def take(self, pattern: str) -> list[re.Match[str]]:
        """Remove the matches, and return them."""
        found = list(re.finditer(pattern, self.text, re.MULTILINE))
        if found:
            self.rewrite(pattern, lambda _: "")
        return found

    def take_span(self, start: int, end: int) -> None:
        self.text = self.text[:start] + re.sub(r"[^\n]", " ", self.text[start:end]) + self.text[end:]


class Vocabulary:
    """The names in a text, by which words are told from formulas."""

    def __init__(self, text: str) -> None:
        self._names = Counter(_WORD.findall(text))

    def is_foreign(self, word: str) -> bool:
        """Whether it is neither one of the names, nor a product of them, nor a function."""
        return word not in self._names and not _FUNCTION.fullmatch(word) and not cuttings(word, self._names)

    def is_prose(self, text: str) -> bool:
        """Whether it has a foreign word of three letters or more, beside another word or with no operator in sight."""
        words = [word for word in _WORD.finditer(text) if len(word[0]) >= 3 and self.is_foreign(word[0])]
        if words and not re.search(r"[*/^+]|\s-|-\s", text):
            return True
        return any(
            re.match(r":? +[^\W\d]|:", text[word.end() :]) or re.search(r"[^\W\d] \Z", text[: word.start()])
            for word in words
        )


def take_own_comments(code: Code) -> None:
    """Those of our own syntax. // may also be Julia's division, and -- two minus signs."""
    if not re.search(r"//|--|/\*", code.text):
        code.take(HASH_OR_PERCENT_COMMENT)
        return
    any_comment = re.compile(rf"{HASH_OR_PERCENT_COMMENT}|{BLOCK_COMMENT}|(?://|--)[^\n]*")
    vocabulary = Vocabulary(any_comment.sub(" ", code.text))
    marks = re.compile(rf"{HASH_OR_PERCENT_COMMENT}|{BLOCK_COMMENT}|(?P<doubtful>//|--+)")
    kept, position, has_division = [], 0, False
    while mark := marks.search(code.text, position):
        end = mark.end()
        if mark["doubtful"] and not _starts_comment(code, mark, vocabulary):
            has_division |= mark[0] == "//"
            kept.append(code.text[position:end])
        else:
            if mark["doubtful"]:
                end = code.text.find("\n", end) % (len(code.text) + 1)
            kept.append(code.text[position : mark.start()] + re.sub(r"[^\n]", " ", code.text[mark.start() : end]))
        position = end
    code.text = "".join(kept) + code.text[position:]
    if has_division:
        doubt("// between two operands was read as a division, as in Julia; start a comment with #")


def _starts_comment(code: Code, mark: re.Match[str], vocabulary: Vocabulary) -> bool:
    before = code.text[max(0, mark.start() - _LOOKAHEAD) : mark.start()].rpartition("\n")[2]
    after = code.text[mark.end() : mark.end() + _LOOKAHEAD].partition("\n")[0]
    is_set_apart = not after[:1].strip() or not before[-1:].strip()
    uncommented = _LATER_COMMENT.split(after)[0]
    operand = _LATER_EQUATION.split(uncommented)[0]  # if the mark is an operator
    is_prose = vocabulary.is_prose(after) and vocabulary.is_prose(operand)
    if mark[0] != "//":
        follows_item = not before.strip() or before.rstrip().endswith((",", ";"))
        return not after[:1].strip() and (follows_item or is_prose)
    follows_operand = re.search(r"(?:[\w).'}]|\w\[[^\[\]]*\])\s*\Z", before[-60:]) and not re.match(r"\s*\}", before)
    if not follows_operand or not re.match(r"\s*[-+]?[\w(.√]", after) or "=" in re.split("[,;]", uncommented)[0]:
        return True
    is_phrase = " " in re.split("[,;]", operand)[0].strip()
    if is_prose and (is_phrase or (is_set_apart and operand == after)):
        return True
    is_foreign = all(word.isalpha() and vocabulary.is_foreign(word) for word in uncommented.split())
    if is_set_apart and (is_prose or is_foreign or re.fullmatch(r"\s*\(\d+\)\s*", uncommented)):
        cause = "// is ambiguous here: write / if it divides, or # if it starts a comment"
        raise code.source.error(mark.start(), cause)
    return False
