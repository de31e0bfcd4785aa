"""Names that may not be what they seem. That can be judged only once it is known which names go."""

import re
from collections.abc import Collection

from .._jobs.report import doubt
from .script import Script
from .spelling import GREEK, cuttings


def _before_eliminated(name: str, eliminated: Collection[str]) -> tuple[str, list[str]] | None:
    """For buv: b, and the eliminated names u and v that it ends in."""
    for k in range(1, min(len(name), 100)):
        ending = name[k:]
        if ways := [[ending]] if ending in eliminated else cuttings(ending, eliminated):
            return name[:k], ways[0]
    return None


def check_names(script: Script, eliminated: Collection[str]) -> None:
    """Refuse a name that is likely a product, such as at in 3at. Say how other doubtful names were read."""
    for name, (place, may_be_product) in script.loose.items():
        if name.lower() in GREEK:
            continue
        power = re.fullmatch(r"(\D+)([2-9]|[1-9]\d)", name)
        split = _before_eliminated(name, eliminated)
        if name in ("i", "I"):
            doubt(f"{name} was read as a name; for the imaginary unit write sqrt(-1)")
        elif power and power[1] in script.names and f"{power[1]}1" not in script.names:
            doubt(f"{name} was read as a name of its own; for a power write {power[1]}^{power[2]}")
        elif re.fullmatch(r"sqrt\d+", name):
            doubt(f"{name} was read as a name; for a root write sqrt({name[4:]})")
        elif split and not split[0].endswith("_"):
            start, rest = split
            as_product = "*".join([start, *rest])
            is_short = re.fullmatch(r"\D\d*", start) or start in script.names or start in GREEK
            if is_short and (may_be_product or not start.isascii()):
                raise script.error(
                    place,
                    f"{name} is ambiguous: if it is a product, write {as_product}; "
                    f"if it is one name, list it in {'--eliminate' if name in eliminated else '--constants'}",
                )
            doubt(f"{name} was read as one name, not as {as_product}")
        elif may_be_product and len(name) == 2 and name.isalpha() and name[0] in eliminated:
            doubt(f"{name} was read as one name, not as {name[0]}*{name[1]}")
