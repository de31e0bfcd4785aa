"""Qhull, through SciPy. It computes in floats, so all that it returns is a guess to be checked."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

from .contracts import About, EngineError, Rows, Vector

ABOUT = About("qhull", "guesses very large hulls, which are then proved exactly", "pip install scipy", "Qhull")


def installed() -> bool:
    return find_spec("scipy") is not None


def version() -> str:
    import scipy.spatial

    return f"SciPy {scipy.__version__}"


class Guess:
    """The approximate hull of integer points that span a space of dimension two or more."""

    def __init__(self, points: Rows) -> None:
        try:
            import numpy as np
            from scipy.spatial import ConvexHull

            cloud = np.array(points, dtype=float)
            self._widths = np.ptp(cloud, axis=0)
            with np.errstate(all="raise"):
                cloud = (cloud - cloud.mean(axis=0)) / self._widths
            hull = ConvexHull(cloud, qhull_options="Qt Qx Q12")
        except (ImportError, RuntimeError, ArithmeticError, ValueError) as error:
            raise EngineError(f"Qhull failed: {str(error).strip().splitlines()[0]}") from None
        self._simplices: Any = hull.simplices
        # Qhull lists the simplices of one facet together, under the same equation.
        begins = np.r_[True, (np.diff(hull.equations, axis=0) != 0).any(axis=1)]
        self._facet_of: Any = np.cumsum(begins) - 1
        self._starts: list[int] = [*np.flatnonzero(begins).tolist(), len(begins)]
        self._normals: Any = -hull.equations[begins, :-1]

    def facets_with(self, points: Sequence[int]) -> list[int]:
        """The numbers of the facets that hold one of these points. A point is given by its index."""
        import numpy as np

        return list(np.unique(self._facet_of[np.isin(self._simplices, points).any(axis=1)]).tolist())

    def vertices(self, facets: Sequence[int]) -> list[int]:
        import numpy as np

        return list(np.unique(self._simplices[np.isin(self._facet_of, facets)]).tolist())

    def directions(self, facets: Sequence[int]) -> list[Vector]:
        """Integer vectors of 26 bits, close to the inner normals."""
        import numpy as np

        normals = self._normals[list(facets)] / self._widths
        normals *= 2**26 / np.abs(normals).max(axis=1, keepdims=True)
        return list(map(tuple, np.rint(normals).astype(np.int64).tolist()))

    def simplices(self, facet: int) -> list[list[int]]:
        """Those that cover the facet."""
        return list(self._simplices[self._starts[facet] : self._starts[facet + 1]].tolist())
