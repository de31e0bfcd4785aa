"""Reading a result in JSON."""

import re
from copy import copy
from typing import Any, TypeVar

from .._core.errors import InputError, LimitError
from .._core.numerals import from_json
from .._core.vectors import Vector
from .._text.matrices import integer_rows, rows_from_python
from .._text.source import Source
from .result_json import FORMAT_VERSION

Value = TypeVar("Value")

LONGEST_NUMBER = 100_000  # digits; more than any coefficient that `equation` writes


class Document:
    """A JSON result, whose fields are checked as they are taken."""

    def __init__(self, source: Source) -> None:
        import json

        self.name = source.name
        try:
            self.fields = from_json(source.text, LONGEST_NUMBER)
        except json.JSONDecodeError as error:
            raise source.error(error.pos, f"this is not valid JSON: {error.msg}") from None
        except (RecursionError, OverflowError):
            raise LimitError(f"{self.name} is past the limit on nesting, or on the length of a number") from None
        if self.optional("format_version", int, 1) > FORMAT_VERSION:
            raise InputError(f"{self.name} was written by a later release of trim-bridge; upgrade to read it")

    def within(self, fields: dict[str, Any]) -> "Document":
        """An object inside it."""
        inner = copy(self)
        inner.fields = fields
        return inner

    def field(self, key: str, kind: type[Value]) -> Value:
        if key not in self.fields:
            raise InputError(f"{self.name}: the key {key!r} is missing")
        if not isinstance(value := self.fields[key], kind) or (isinstance(value, bool) and kind is not bool):
            raise InputError(f"{self.name}: {key!r} must be of type {kind.__name__}")
        return value

    def optional(self, key: str, kind: type[Value], default: Any = None) -> Any:
        return default if self.fields.get(key) is None else self.field(key, kind)

    def convention(self) -> str:
        if (convention := self.optional("convention", str, "min")) not in ("min", "max"):
            raise InputError(f"{self.name}: the convention must be min or max")
        return str(convention)

    def integers(self, key: str, row: Any) -> Vector:
        if not isinstance(row, list) or any(type(x) is not int for x in row):
            raise InputError(f"{self.name}: {key!r} must hold lists of integers")
        return tuple(row)

    def vectors(self, key: str, width: int) -> list[Vector]:
        rows = self.optional(key, list, [])
        vectors = integer_rows(rows_from_python(rows, f"{self.name}: {key!r}")) if rows else []
        if vectors and len(vectors[0]) != width:
            raise InputError(f"{self.name}: the rows of {key!r} must have {width} columns")
        return vectors


def is_json(source: Source) -> bool:
    return re.match(r'\s*+\{\s*+"', source.text) is not None
