"""The parametrization over Q, from its images modulo primes; and its check against the equations."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial
from itertools import islice

import numpy as np

from trim_adapters import flint_univariate as univariate
from trim_adapters.flint_univariate import Univariate

from ..._compiled.library import LANES
from ..._core.errors import counted, readable_seconds
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.run import Run
from ..._jobs.shelf import Shelf
from ..arithmetic.batches import Array
from ..arithmetic.primes import random_primes
from ..arithmetic.tables import Table
from ..evaluators.tapes import Tape
from ..groebner.witness import WORD_CUTS
from ..interpolation.lifting import Image, Lift
from ..interpolation.primes_to_rationals import lifted_to_rationals
from ..interpolation.saved_lift import SavedLift
from ..systems.polynomials import Polynomial
from .algebras import Algebra, primes_for
from .parametrization import Parametrization, from_sequences


def _labels(degree: int, width: int) -> Array:
    """For each coefficient, the number of its polynomial and its power. That of T^degree in f is first."""
    return np.array([(0, degree), *((i, k) for i in range(width + 1) for k in range(degree))], dtype=np.int32)


def _image(labels: Array, polynomials: list[Univariate] | None, p: int) -> Image | None:
    if polynomials is None or polynomials[0].degree() != (degree := int(labels[0, 1])):
        return None
    residues = np.zeros((len(polynomials), degree), dtype=np.int64)
    for row, f in zip(residues, polynomials):
        coefficients = univariate.coefficients(f)[:degree]
        row[: len(coefficients)] = coefficients
    return Image(Table(labels, np.append(1, residues)), p)


def _images_from_tape(tape: Tape, labels: Array, primes: list[int]) -> list[Image | None]:
    n_polynomials = int(labels[-1, 0]) + 1
    return [
        _image(labels, found and from_sequences(found[0].tolist(), found[1][:n_polynomials].tolist(), p), p)
        for found, p in zip(tape.sequences_at(primes), primes)
    ]


def _images(algebra: Algebra, run: Run, lift: Lift, _: Shelf) -> Generator[list[Image | None], None, None]:
    labels = _labels(algebra.degrees[1], algebra.width)
    primes = filter(lift.is_new, primes_for(algebra.equations))
    tape = algebra.tape()
    if lift.modulus == 1 and tape is None:
        yield [_image(labels, algebra.parametrization(), algebra.p)]
    while tape is None:
        other = algebra.modulo(p := next(primes), run)
        if not other or other.degrees != algebra.degrees:
            yield [None]
        elif (tape := other.tape()) is None:
            yield [_image(labels, other.parametrization(), p)]
    seconds = tape.seconds(1)
    run.reporter.outlook += f"; each {readable_seconds(seconds / run.workers.jobs)} adds 120 digits to their exact form"
    batches = iter(lambda: list(islice(primes, LANES)), None)
    work = partial(_images_from_tape, tape, labels)
    with closing(run.workers.map_compiled(work, batches, 2 * seconds, run.workers.jobs + 1)) as results:
        yield from results


def _parametrization(table: Table, width: int) -> Parametrization:
    degree = int(table.exponents[:1][0, 1])
    rows = [[0] * (degree + 1) for _ in range(width + 1)]
    for (i, k), c in table.terms():
        rows[i][k] = c
    f, *numerators = map(univariate.over_integers, rows)
    return Parametrization(f, numerators)


def holds(found: Parametrization, equations: Sequence[Polynomial]) -> bool:
    """Whether each root of f gives a solution whose last coordinate is that root, modulo some fresh primes."""
    last = (0,) * (len(found.numerators) - 1) + (1,)
    for p in islice(random_primes(), WORD_CUTS):
        residues = found.modulo(found.f, p)
        if residues is None or any(residues.value(f) != 0 for f in equations):
            return False
        if residues.value({last: 1}) != univariate.modulo([0, 1], p) % residues.modulus:
            return False
    return True


def parametrization_of(algebra: Algebra, run: Run, checkpoint: Checkpoint) -> Parametrization:
    """Lift an algebra's parametrization to Q. Raises Unlucky if the primes agree on one that fails its check."""
    run.reporter.outlook = f"The system has {counted(algebra.degrees[1], 'solution')}"
    saved = SavedLift(checkpoint, f"solutions, T from {algebra.form}", 2)

    def accepts(table: Table) -> bool:
        return holds(_parametrization(table, algebra.width), algebra.equations)

    return _parametrization(lifted_to_rationals(saved, partial(_images, algebra, run), accepts, run), algebra.width)
