"""HiGHS, for linear programs. It computes in floats, so all that it returns is a guess to be checked."""

from importlib.util import find_spec
from typing import Any

from .contracts import About, EngineError, Rows

ABOUT = About("highs", "guesses facets, which are then proved exactly", "pip install highspy", "MIT")


def installed() -> bool:
    return find_spec("highspy") is not None


def version() -> str:
    import highspy

    return f"HiGHS {highspy.Highs().version()}"


class FacetGuesser:
    """For a growing set of integer points, which starts with the vertices of a simplex.

    The coordinates are changed so that this simplex is round, with its centre at the origin. A target is then written
    as a combination of the points with the least sum of weights. The dual solution is the facet in its direction.
    """

    def __init__(self, simplex: Rows) -> None:
        try:
            import highspy
            import numpy as np

            self._first = simplex[0]
            edges = self._floats(simplex, 1)
            self._centre = edges.mean(axis=0)
            self._rounding = np.linalg.pinv(edges - self._centre)
            self._rounding = self._rounding @ np.linalg.svd(self._rounding)[2][: len(simplex) - 1].T
        except (ImportError, ArithmeticError, ValueError) as error:
            raise EngineError(f"HiGHS could not be used: {error}") from None
        self._model, dim = highspy.Highs(), len(simplex) - 1
        for option, value in (
            ("output_flag", False),
            ("threads", 1),
            ("presolve", "off"),
            ("simplex_scale_strategy", 0),
            ("solver", "simplex"),
        ):
            self._model.setOptionValue(option, value)
        self._model.addRows(dim, np.zeros(dim), np.zeros(dim), 0, np.zeros(dim, dtype=np.int32), [], [])
        self._points = np.zeros((0, dim))
        self.add(simplex)

    def _floats(self, points: Rows, denominator: int) -> Any:
        import numpy as np

        return np.array([[(x - denominator * a) / denominator for x, a in zip(p, self._first)] for p in points])

    def _rounded(self, points: Rows, denominator: int = 1) -> Any:
        try:
            return (self._floats(points, denominator) - self._centre) @ self._rounding
        except OverflowError:
            raise EngineError("the coordinates are too large for HiGHS") from None

    def add(self, points: Rows) -> None:
        import numpy as np

        rows = self._rounded(points)
        count, dim = rows.shape
        starts, columns = np.arange(count, dtype=np.int32) * dim, np.tile(np.arange(dim, dtype=np.int32), count)
        ones = np.ones(count)
        self._model.addCols(count, ones, 0 * ones, np.inf * ones, rows.size, starts, columns, rows.ravel())
        self._points = np.vstack([self._points, rows])

    def facet_towards(self, numerators: Rows, denominator: int, jitter: float) -> list[int]:
        """The numbers of points that span the facet where the ray from the centre to this one point leaves the hull."""
        import highspy
        import numpy as np

        (target,) = self._rounded(numerators, denominator)
        for i, x in enumerate(target / (np.abs(target).max() or 1) + jitter * np.sin(np.arange(len(target)) ** 2 + 1)):
            self._model.changeRowBounds(i, x, x)
        # The first run in a thread fixes the number of threads for all later ones, the caller's own models included.
        highspy.Highs.resetGlobalScheduler(True)
        self._model.run()
        highspy.Highs.resetGlobalScheduler(True)
        if self._model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            raise EngineError("HiGHS found no optimum")
        return list(np.flatnonzero(self._points @ self._model.getSolution().row_dual > 1 - 1e-7).tolist())
