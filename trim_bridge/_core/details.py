"""What a result knows about where it came from, such as the degree of its map."""

from typing import TypeVar

Result = TypeVar("Result")


def with_details(result: Result, **details: object) -> Result:
    """A copy of a frozen result with these attributes. It keeps whatever the result has computed so far."""
    copy = object.__new__(type(result))
    vars(copy).update(vars(result), **details)
    return copy
