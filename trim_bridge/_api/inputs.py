"""From what a caller passes (text, a path, SymPy expressions, lists) to checked values."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol

from .._core.errors import InputError, counted, shown
from .._core.vectors import Vector
from .._jobs.report import doubt, note
from .._text.marks import checked_syntax, with_form
from .._text.notation.layout import has_list_of_variables
from .._text.point_files import listed_supports
from .._text.source import Source, from_path, from_text
from .._text.supports import parse_system
from .._text.system import System
from .file_kinds import expecting

Text = str | os.PathLike[str]


class Symbolic(Protocol):
    """One of SymPy's symbols, expressions or matrices."""

    @property
    def free_symbols(self) -> Any: ...


SystemLike = Text | Iterable[Any] | Symbolic
Variables = str | Iterable[Any] | Symbolic | None
Names = str | Iterable[Any] | Symbolic | None
ValuationLike = str | int | Symbolic | None
Direction = Iterable[int] | None
Values = str | Mapping[Any, Any] | None


def source_of(given: object, name: str = "input") -> Source | None:
    """A string is the text itself; a path object names a file."""
    if isinstance(given, Source):
        return given
    if isinstance(given, str):
        if "\n" not in given and "[" not in given and os.path.isfile(given):
            raise InputError(f"{given!r} was taken as text; to read that file, pass pathlib.Path({given!r})")
        return from_text(given, name)
    return from_path(given) if isinstance(given, os.PathLike) else None


def is_system(source: Source) -> bool:
    return has_list_of_variables(source) or with_form(source).syntax == "phcpack"


def in_syntax(syntax: str, text: Text) -> Any:
    """A text or a file in a language that its marks do not show. It may stand wherever a problem or a system may.

    >>> import trim_bridge
    >>> trim_bridge.implicit_equation(trim_bridge.in_syntax("mathematica", "x == a/2 t; y == t"), eliminate="t")
    <Equation over Q: y*a - 2*x>
    """
    if (source := source_of(text)) is None:
        raise InputError(f"expected text or a path, not {type(text).__name__}")
    return source._replace(syntax=checked_syntax(syntax))


def entries_of(given: Any) -> list[Any]:
    """The items of a list, an array or a dict; or one SymPy expression."""
    from .._text.python_values import is_flint

    if is_flint(given) or hasattr(given, "vertices"):
        return [given]
    try:
        entries = list(given.values() if isinstance(given, Mapping) else given)
    except TypeError:
        entries = [given] if hasattr(given, "free_symbols") else []
    if not entries:
        raise InputError("expected text, a path, SymPy expressions, or lists of exponent vectors")
    if any(isinstance(entry, str) for entry in entries):
        raise InputError('pass polynomials as one text with their variables, such as "[x,y] [x + y + 1, x*y + 1]"')
    return entries


def variable_names(variables: Variables, entries: Sequence[Any]) -> list[str] | None:
    if isinstance(variables, str) and variables.isalpha():  # "xy" is x and y, unless it is itself a name
        occurs = any(variables == str(name) for entry in entries for name in getattr(entry, "free_symbols", ()))
        return [variables] if occurs else list(variables)
    return None if variables is None else name_list(variables, "variables")


def system_of(
    given: Any,
    variables: Variables = None,
    *,
    as_map: bool = False,
    valuation: str | None = None,
    constants: Sequence[str] = (),
) -> System:
    """The name of a ``valuation`` becomes the first variable."""
    if source := source_of(given):
        if variables is not None:
            raise InputError("text declares its own variables, so do not pass variables= with it")
        if (supports := listed_supports(source)) is not None:
            from .._text.python_values import from_supports

            return from_supports(supports)
        with expecting(source, "a polynomial system"):
            return parse_system(source, as_map=as_map, valuation=valuation, constants=constants)
    from .._text.python_values import from_supports, from_sympy, is_formula

    entries = entries_of(given)
    if any(map(is_formula, entries)):
        return from_sympy(entries, variable_names(variables, entries), valuation, constants)
    if getattr(given, "ndim", 0) == 3:
        remedy = "for a Bézier patch, pass trim_bridge.bezier(net), or call implicit_equation(net)"
        if given.dtype.kind == "f" and (given != given.round()).any():
            raise InputError(f"an array stands for lists of integer exponents here; {remedy}")
        note(f"the array was read as lists of exponent vectors; {remedy}")
    return from_supports(entries)


def has_numbers(system: System) -> bool:
    """Whether a coefficient other than 1 was typed."""
    return any(c != 1 for entry in system.entries for f in entry for c in (f or {}).values())


def generic_system_of(given: Any, variables: Variables, remedy: str) -> System:
    """A system for the constructions that look at the supports alone."""
    system = system_of(given, variables)
    if system.tropical.is_semiring:
        raise system.error(0, "these are tropical polynomials, which `trci` and `plot` take")
    if system.kept is not None:
        doubt("which names are to go does not count here: the whole system was taken, in all its variables")
    if has_numbers(system):
        note(f"the coefficients typed are ignored: this result is for generic ones, and for the torus; {remedy}")
    return system


def name_list(given: Any, what: str) -> list[str]:
    """Names from one text with commas, from one symbol, or from a sequence of either."""
    if isinstance(given, str):
        return re.split(r"\s*,\s*|\s+", given.strip())
    try:
        return [str(name).strip() for name in given]
    except (TypeError, ValueError):
        if not getattr(given, "is_Symbol", False):
            raise InputError(f"{what} must be a list of names, not {type(given).__name__}") from None
        return [str(given)]


def positive(value: object, name: str) -> int:
    if not isinstance(value, int) or isinstance(value, bool) or value < 1:
        raise InputError(f"{name} must be a positive integer, not {shown(value)}")
    return value


def switch(value: object, name: str) -> bool:
    try:
        return bool(value)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be True or False, not {shown(value)}") from None


def integers_of(given: Any, name: str) -> list[int]:
    try:
        return [x.__index__() for x in given]
    except (TypeError, AttributeError):
        raise InputError(f"{name} must be a list of integers") from None


def names_of(given: Names, count: int) -> list[str]:
    """The names of the coordinates of an image."""
    if given is None:
        return [f"y{i + 1}" for i in range(count)]
    names = [name.strip() for name in given.split(",")] if isinstance(given, str) else name_list(given, "names")
    if len(names) != count:
        raise InputError(f"expected {counted(count, 'name')}, one for each coordinate; found {len(names)}")
    return names


def direction_of(given: Direction, width: int, flag: str = "--direction") -> Vector | None:
    if given is None:
        return None
    if len(direction := tuple(integers_of(given, "the direction"))) != width:
        raise InputError(f"{flag} needs {counted(width, 'integer')}, one for each coordinate, not {len(direction)}")
    return direction


def refuse_ignored_numbers(system: System, is_generic: bool, remedy: str) -> None:
    """Refuse typed numbers for a result in which each coefficient is a variable."""
    if has_numbers(system) and not is_generic:
        raise InputError(
            "here each coefficient is a variable, so the numbers typed would be ignored; --generic allows that; "
            f"{remedy}"
        )
