"""Exact tropical implicitization, elimination and mixed fiber polytopes, after TrIm (Sturmfels and Yu).

The names in __init__.pyi are the whole public interface. Each is imported when it is first used.
"""

from importlib import import_module as _import_module

from ._core.display import Drawable as _Drawable
from ._core.old_pickles import find_moved_modules as _find_moved_modules

__version__ = "0.3.0"

with open(f"{__path__[0]}/__init__.pyi", encoding="utf-8") as _stub:
    _HOME_OF = {line.split()[-1]: line.split()[1] for line in _stub if line.startswith("from ")}
__all__ = sorted(_HOME_OF)


def _preview(result: object) -> bytes | None:
    picture: bytes | None = _import_module(f"{__name__}._pictures.plot").preview(result)
    return picture


_Drawable._preview = _preview
_find_moved_modules()


def __getattr__(name: str) -> object:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'trim_bridge' has no attribute {name!r}")
    return getattr(_import_module(_HOME_OF[name], __name__), name)


def __dir__() -> list[str]:
    return __all__
