"""Three marks start a comment in some places and are operators in others: //, -- and %."""

import re

from ..source import BLOCK_COMMENT, HASH_OR_PERCENT_COMMENT
from ..spelling import NAME, cuttings

_LOOKAHEAD = 200  # characters after a mark, from which a comment is told
# Few texts need these patterns, so they are compiled only when they are used.
_ANY_COMMENT = rf"{HASH_OR_PERCENT_COMMENT}|{BLOCK_COMMENT}|(?://|--)[^\n]*"
_LATER_COMMENT = r"#(?!\d)|/\*|//|\s--\s"
_LATER_EQUATION = r"[,;](?=[^,;]*=)"
_FUNCTION = r"(?i)(?:sin|cos|tan|cot|sec|csc)h?|exp|sqrt|cbrt|root|surd|diff|det|pi"


class Vocabulary:
    """The names in a text, outside anything that may be a comment. By them, words are told from formulas."""

    def __init__(self, text: str) -> None:
        self._names = set(re.findall(NAME, re.sub(_ANY_COMMENT, " ", text)))

    def is_foreign(self, word: str) -> bool:
        """Whether it is neither one of the names, nor a product of them, nor a function."""
        return word not in self._names and not re.fullmatch(_FUNCTION, word) and not cuttings(word, self._names)

    def is_prose(self, text: str) -> bool:
        """Whether it has a foreign word of three letters or more, beside another word or with no operator in sight."""
        words = [word for word in re.finditer(NAME, text) if len(word[0]) >= 3 and self.is_foreign(word[0])]
        if words and not re.search(r"[*/^+]|\s-|-\s", text):
            return True
        return any(
            re.match(r":? +[^\W\d]|:", text[word.end() :]) or re.search(r"[^\W\d] \Z", text[: word.start()])
            for word in words
        )


def starts_comment(text: str, mark: re.Match[str], vocabulary: Vocabulary, *, follows_operand: bool) -> bool | None:
    """Whether a mark starts a comment. None if the mark could as well be an operator."""
    before = text[max(0, mark.start() - _LOOKAHEAD) : mark.start()].rpartition("\n")[2]
    after = text[mark.end() : mark.end() + _LOOKAHEAD].partition("\n")[0]
    is_set_apart = not after[:1].strip() or not before[-1:].strip()
    uncommented = re.split(_LATER_COMMENT, after)[0]
    operand = re.split(_LATER_EQUATION, uncommented)[0]  # if the mark is an operator
    is_prose = vocabulary.is_prose(after) and vocabulary.is_prose(operand)
    if mark[0] == "%":  # which may also be a percentage or a remainder
        has_words = re.search(r"[^\W\d]{3}|=", after) and not re.match(r"\s*(?:[*/+^]|of\b)", after)
        is_percentage = before[-1:].isdigit() and not re.search(r"\^\d+\Z", before)
        return not follows_operand or (not is_percentage and bool(has_words or not after.strip(" %"))) or None
    if mark[0] != "//":
        follows_item = not before.strip() or before.rstrip().endswith((",", ";"))
        return not after[:1].strip() and (follows_item or is_prose)
    if not follows_operand or not re.match(r"\s*[-+]?[\w(.√]", after) or "=" in re.split("[,;]", uncommented)[0]:
        return True
    is_phrase = " " in re.split("[,;]", operand)[0].strip()
    if is_prose and re.match(r"\s*\d++(?!\w)", after):  # a divisor with a remark after it, or a comment
        return None
    if is_prose and (is_phrase or (is_set_apart and operand == after)):
        return True
    is_foreign = all(word.isalpha() and vocabulary.is_foreign(word) for word in uncommented.split())
    return None if is_set_apart and (is_prose or is_foreign or re.fullmatch(r"\s*\(\d+\)\s*", uncommented)) else False
