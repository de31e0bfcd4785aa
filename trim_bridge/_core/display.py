"""How a result gets its picture in Jupyter, without importing the code that draws."""

from collections.abc import Callable
from typing import Any, ClassVar


class Drawable:
    """Jupyter looks for ``_repr_png_`` on the result itself. The package sets ``_preview`` when it is imported."""

    _preview: ClassVar[Callable[[Any], bytes | None]]

    def _repr_png_(self) -> bytes | None:
        return Drawable._preview(self)
