"""Random points of the image modulo a prime: anywhere, or with one coordinate fixed."""

from collections.abc import Callable, Sequence
from random import Random

import numpy as np

from trim_adapters import flint_modular as modular
from trim_adapters.flint_modular import Polynomial

from ..systems.maps import RationalMap
from ..systems.polynomials import Unlucky
from .residues import Array, Residues

_ROOT_DEGREE = 300  # past this, finding points on a slice costs more than slicing saves
_ROUNDS = 12
_LEVEL_TRIES = 20


def slicing_parameter(g: RationalMap, axis: int) -> tuple[int, int] | None:
    """The degree and the number of the parameter that is easiest to solve a coordinate for."""
    degrees = [max(column) for column in zip(*g.quotients[axis][0], *g.quotients[axis][1])]
    return min(((e, j) for j, e in enumerate(degrees) if e), default=None) if max(degrees) <= _ROOT_DEGREE else None


class Sampler:
    def __init__(self, g: RationalMap, p: int, seed: int) -> None:
        self.g, self.p, self.ring = g, p, Residues(p)
        self._rng = Random(seed)
        self.margin = 3 + 64 // p.bit_length()  # the equations beyond the number of unknowns

    def offshoot(self) -> "Sampler":
        """One with its own random numbers, for a task."""
        return Sampler(self.g, self.p, self._rng.getrandbits(64))

    def _parameters(self, count: int) -> Array:
        d, draw, bits = self.g.n_parameters, self._rng.getrandbits, self.p.bit_length() + 16
        return self.ring.array([draw(bits) % self.p for _ in range(count * d)]).reshape(count, d)

    def _image(self, parameters: Array, g: RationalMap) -> Array:
        values = self.ring.evaluate([f for pair in g.quotients for f in pair], parameters)
        values = values[(values[:, 1::2] != 0).all(axis=1)]
        for i, (_, below) in enumerate(g.quotients):
            constant = not any(map(any, below))
            inverse = self.ring.inverse(values[: 1 if constant else None, 2 * i + 1])
            values[:, 2 * i] = self.ring.times(values[:, 2 * i], inverse)
        return values[:, ::2]

    def _distinct(self, count: int, draw: Callable[[int], Array]) -> Array:
        points: dict[tuple[int, ...], None] = {}
        for attempt in range(_ROUNDS):
            points.update(dict.fromkeys(map(tuple, draw(count - len(points) + (4 << attempt // 2)).tolist())))
            if len(points) >= count:
                return self.ring.array(list(points)[:count])
        raise Unlucky

    def anywhere(self, count: int) -> Array:
        return self._distinct(count, lambda more: self._image(self._parameters(more), self.g))

    def level(self, axis: int) -> int:
        """A random value of one coordinate."""
        return int(self._distinct(1, lambda more: self._image(self._parameters(more), self.g.only([axis])))[0, 0])

    def _fiber(self, axis: int, level: int) -> Polynomial:
        top, below = self.g.quotients[axis]
        return modular.reduced({key: top.get(key, 0) - level * below.get(key, 0) for key in top | below}, self.p)

    def on_slice(self, axis: int, level: int, count: int) -> Array:
        """The other coordinates of points at this level: draw all parameters but one, and solve for it."""
        choice, fiber = slicing_parameter(self.g, axis), self._fiber(axis, level)
        if choice is None or not fiber:
            raise Unlucky
        degree, j = choice
        coefficients: list[Polynomial] = [{} for _ in range(degree + 1)]
        for key, c in fiber.items():
            coefficients[key[j]][(*key[:j], 0, *key[j + 1 :])] = c
        others = self.g.only([i for i in range(len(self.g.quotients)) if i != axis])

        def draw(more: int) -> Array:
            lines = self._parameters(more)
            # One root a line: a symmetry of the map relates the roots of a line, so they say the same thing twice.
            on_lines = modular.roots(self.ring.evaluate(coefficients, lines).tolist(), self.p)
            roots = [self._rng.sample(found, 1) if found else [] for found in on_lines]
            parameters = np.repeat(lines, list(map(len, roots)), axis=0)
            parameters[:, j] = self.ring.array([root for found in roots for root in found])
            return self._image(parameters, others)

        return self._distinct(count, draw)

    def fresh_slice(self, axis: int, count: int, used: Sequence[int]) -> tuple[int, Array]:
        """A new level of one coordinate, and points on it. A level with too few points is replaced."""
        for _ in range(_LEVEL_TRIES):
            if (level := self.level(axis)) not in used:
                try:
                    return level, self.on_slice(axis, level, count)
                except Unlucky:
                    continue
        raise Unlucky

    def slices_are_irreducible(self, axis: int) -> bool:
        """If they are not, points modulo p miss whole components, and a slice says too little."""
        if slicing_parameter(self.g, axis) is None:
            return False
        fiber = self._fiber(axis, self.level(axis))
        return bool(fiber) and sum(len(factor) > 1 for factor in modular.factors(fiber, self.p)) == 1
