"""What polytopes and fans have in common."""

from importlib import import_module
from typing import TypeVar

Kind = TypeVar("Kind", bound="Drawable")


class Drawable:
    def _repr_png_(self) -> bytes | None:
        """The one call against the flow of imports, since Jupyter looks for it on the result itself."""
        picture: bytes | None = import_module("trim_bridge._pictures.plot").preview(self)
        return picture


def knowing(result: Kind, **facts: object) -> Kind:
    """Fill in attributes of a frozen result that are known already, before it is handed out."""
    vars(result).update({name: fact for name, fact in facts.items() if fact is not None})
    return result
