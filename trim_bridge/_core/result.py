"""The hook by which results show themselves in Jupyter."""

from importlib import import_module


class Drawable:
    def _repr_png_(self) -> bytes | None:
        """The one call against the flow of imports, since Jupyter looks for it on the result itself."""
        picture: bytes | None = import_module("trim_bridge._pictures.plot").preview(self)
        return picture
