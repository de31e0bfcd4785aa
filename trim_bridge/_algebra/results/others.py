"""The results beside one equation: an ideal, the equations of several outputs, and a degree."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..._core.errors import counted
from ..._core.pickling import PicklesAsText
from .equation import Equation


@dataclass(frozen=True, repr=False)
class Ideal(PicklesAsText):
    """Minimal generators of the ideal of a projective closure, in the affine variables and by rising degree.

    None is missing through the degree ``complete_through``. ``is_complete`` says that there is a proof that none is
    missing at all. ``str`` gives one generator in each line.

    >>> import trim_bridge
    >>> trim_bridge.implicit_ideal("[t] [t, t^2, t^3]")
    <Ideal over Q: all 3 generators>
    """

    variables: tuple[str, ...]
    generators: tuple[Equation, ...]
    modulus: int | None
    complete_through: int
    is_complete: bool

    def to_sympy(self) -> list[Any]:
        """The generators as SymPy expressions. They do not carry the modulus."""
        return [f.to_sympy() for f in self.generators]

    def _sympy_(self) -> Any:
        import sympy

        return sympy.Tuple(*self.to_sympy())

    def __str__(self) -> str:
        return "\n".join(map(str, self.generators)) or "0"

    def __repr__(self) -> str:
        where = "over Q" if self.modulus is None else f"modulo {self.modulus}"
        count = counted(len(self.generators), "generator")
        extent = f"all {count}" if self.is_complete else f"{count} through degree {self.complete_through}"
        return f"<Ideal {where}: {extent}>"


@dataclass(frozen=True, repr=False)
class Equations(PicklesAsText):
    """One equation for each output of a differential model, in the order typed. It can be indexed and unpacked.

    >>> import trim_bridge
    >>> print(trim_bridge.output_equations("x' = -x, y = x, z = x^2"))
    y_0 + y_1
    y_0^2 - z_0
    """

    equations: tuple[Equation, ...]

    def __iter__(self) -> Iterator[Equation]:
        return iter(self.equations)

    def __len__(self) -> int:
        return len(self.equations)

    def __getitem__(self, k: int) -> Equation:
        return self.equations[k]

    def to_sympy(self) -> list[Any]:
        return [f.to_sympy() for f in self]

    def __str__(self) -> str:
        return "\n".join(map(str, self))

    def __repr__(self) -> str:
        return f"<Equations of {counted(len(self), 'output')}>"


@dataclass(frozen=True)
class Degree(PicklesAsText):
    """The dimension of an image, and the degree of its largest components, each counted once.

    In dimension 0 the degree is the number of distinct solutions. With no solution, ``dim`` is -1 and ``degree`` 0.

    >>> import trim_bridge
    >>> trim_bridge.image_degree("x^2 + y^2 = 1, y = x^3")
    Degree(dim=0, degree=6)
    """

    dim: int
    degree: int
