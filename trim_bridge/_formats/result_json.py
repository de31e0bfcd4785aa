"""The JSON form that all results share."""

from typing import Any

from .._core.numerals import to_json

FORMAT_VERSION = 1


def result_json(kind: str, fields: dict[str, Any]) -> str:
    return to_json({"type": kind, "format_version": FORMAT_VERSION, **fields})
