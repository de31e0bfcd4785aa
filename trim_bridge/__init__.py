"""Exact tropical implicitization, elimination and mixed fiber polytopes, after TrIm (Sturmfels and Yu).

The names in ``__all__`` are the whole public interface. Each is imported when it is first used.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from ._core.display import Drawable as _Drawable
from ._core.old_pickles import find_moved_modules as _find_moved_modules

__version__ = "0.3.0"

if TYPE_CHECKING:
    from ._algebra.results.equation import Equation as Equation
    from ._algebra.results.others import Degree as Degree
    from ._algebra.results.others import Equations as Equations
    from ._algebra.results.others import Ideal as Ideal
    from ._algebra.results.solutions import Solution as Solution
    from ._algebra.results.solutions import Solutions as Solutions
    from ._api.constructions import discriminant_polytope as discriminant_polytope
    from ._api.constructions import fiber_polytope as fiber_polytope
    from ._api.constructions import mixed_fiber_polytope as mixed_fiber_polytope
    from ._api.constructions import resultant_polytope as resultant_polytope
    from ._api.constructions import secondary_polytope as secondary_polytope
    from ._api.counting import mixed_volume as mixed_volume
    from ._api.degrees import image_degree as image_degree
    from ._api.elimination import chow_polytope as chow_polytope
    from ._api.elimination import eliminate as eliminate
    from ._api.elimination import project as project
    from ._api.elimination import tropical_intersection as tropical_intersection
    from ._api.equations import bezier as bezier
    from ._api.equations import implicit_equation as implicit_equation
    from ._api.equations import implicit_ideal as implicit_ideal
    from ._api.equations import output_equations as output_equations
    from ._api.gfan import compare_with_gfan as compare_with_gfan
    from ._api.hadamard import hadamard_product as hadamard_product
    from ._api.implicitization import implicitize as implicitize
    from ._api.inputs import in_syntax as in_syntax
    from ._api.inventory import engines as engines
    from ._api.pictures import plot as plot
    from ._api.polynomials import discriminant as discriminant
    from ._api.polynomials import eliminant as eliminant
    from ._api.polynomials import hadamard_equation as hadamard_equation
    from ._api.polynomials import resultant as resultant
    from ._api.solutions import solve as solve
    from ._api.stored import load as load
    from ._api.stored import loads as loads
    from ._api.stored_varieties import intersect as intersect
    from ._core.errors import EngineError as EngineError
    from ._core.errors import InputError as InputError
    from ._core.errors import LimitError as LimitError
    from ._core.errors import TrimBridgeError as TrimBridgeError
    from ._formats.writers import dumps as dumps
    from ._geometry.cycles.comparison import Comparison as Comparison
    from ._geometry.cycles.complexes import Complex as Complex
    from ._geometry.cycles.cycle import Fan as Fan
    from ._geometry.polytopes.polytope import Polytope as Polytope

_HOMES = {
    "_api.constructions": (
        "discriminant_polytope fiber_polytope mixed_fiber_polytope resultant_polytope secondary_polytope"
    ),
    "_api.counting": "mixed_volume",
    "_api.elimination": "chow_polytope eliminate project tropical_intersection",
    "_api.degrees": "image_degree",
    "_api.equations": "bezier implicit_equation implicit_ideal output_equations",
    "_api.hadamard": "hadamard_product",
    "_api.stored_varieties": "intersect",
    "_geometry.cycles.complexes": "Complex",
    "_api.solutions": "solve",
    "_algebra.results.solutions": "Solution Solutions",
    "_api.inputs": "in_syntax",
    "_api.polynomials": "discriminant eliminant hadamard_equation resultant",
    "_api.gfan": "compare_with_gfan",
    "_api.implicitization": "implicitize",
    "_api.inventory": "engines",
    "_api.pictures": "plot",
    "_api.stored": "load loads",
    "_core.errors": "EngineError InputError LimitError TrimBridgeError",
    "_geometry.cycles.comparison": "Comparison",
    "_geometry.cycles.cycle": "Fan",
    "_algebra.results.equation": "Equation",
    "_algebra.results.others": "Degree Equations Ideal",
    "_formats.writers": "dumps",
    "_geometry.polytopes.polytope": "Polytope",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def _preview(result: object) -> bytes | None:
    picture: bytes | None = _import_module(f"{__name__}._pictures.plot").preview(result)
    return picture


_Drawable._preview = _preview
_find_moved_modules()


def __getattr__(name: str) -> object:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'trim_bridge' has no attribute {name!r}")
    return getattr(_import_module(f"{__name__}.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return __all__
