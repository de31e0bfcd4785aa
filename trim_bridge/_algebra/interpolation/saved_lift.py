"""The primes of a lift in a checkpoint. Each save adds a file with those that are new since the last.

Most primes give the same exponents, so those are saved only when they change.
"""

from itertools import count
from typing import NamedTuple

import numpy as np

from ..._core.errors import counted
from ..._core.rows import Array
from ..._jobs.checkpoint import Checkpoint
from ..._jobs.records import EquationRecord
from ..._jobs.report import detail
from ..._jobs.shelf import Arrays, Shelf
from ..arithmetic.tables import Exponents, Table
from .lifting import Image, Lift

_SAME_EXPONENTS = np.zeros(0, dtype=np.int8)  # in place of those of the image before


class _SavedImage(NamedTuple):
    """The polynomial modulo one prime. A file has the arrays of several of these in a row."""

    prime: Array
    exponents: Array
    coefficients: Array


def _images_in(arrays: Arrays) -> list[_SavedImage]:
    size = len(_SavedImage._fields)
    return [_SavedImage._make(arrays[k : k + size]) for k in range(0, len(arrays) - size + 1, size)]


class SavedLift:
    """A lift that resumes from a checkpoint. ``subject`` names what is lifted, a polynomial in ``width`` variables.

    ``unfinished`` is for the work inside a prime. It is cleared once the prime itself has been saved.
    """

    def __init__(self, checkpoint: Checkpoint, subject: str, width: int) -> None:
        self._checkpoint, self.lift = checkpoint, Lift()
        self._unsaved: list[_SavedImage] = []
        self._last_exponents: Exponents | None = None
        self._record = record = checkpoint.record(EquationRecord)
        if record.subject != subject:
            record.clear()
            record.subject = subject
        self._shelf = Shelf(checkpoint).within("primes", subject, record.axis)
        self.unfinished = self._shelf.within("unfinished")
        if record.first_image:  # some releases kept the lift in the record itself
            terms, modulus = record.first_image
            checkpoint.require(terms and modulus > 1 and all(len(key) == width and min(key) >= 0 for key, _ in terms))
            self.lift.add(Image.of(dict(terms), modulus))
        self._n_files = self._load(width)

    def _load(self, width: int) -> int:
        """Load the saved primes, and return the number of files."""
        for n_files in count():
            if (arrays := self._shelf.get(n_files)) is None:
                break
            for image in _images_in(arrays):
                if image.exponents.size or self._last_exponents is None:
                    self._last_exponents = image.exponents
                self._checkpoint.require(self._last_exponents.shape == (len(image.coefficients), width))
                if self.lift.is_new(p := int(image.prime)):
                    self.lift.add(Image(Table(self._last_exponents, image.coefficients), p))
        return n_files

    @property
    def modulus(self) -> int:
        return self.lift.modulus

    def candidate(self) -> Table | None:
        return self.lift.candidate()

    def add(self, images: list[Image]) -> None:
        """Lift with more primes, and save them if a save is due."""
        for image in images:
            self.lift.add(image)
        detail(f"{counted(images[-1].table.n_terms, 'term')}; the modulus has {self.modulus.bit_length()} bits")
        if not self._checkpoint.is_kept:
            return
        for (exponents, coefficients), p in images:
            last = self._last_exponents
            is_same = exponents is last or (last is not None and np.array_equal(exponents, last))
            stored_exponents = _SAME_EXPONENTS if is_same else np.asarray(exponents)
            self._unsaved.append(_SavedImage(np.array(p), stored_exponents, coefficients))
            self._last_exponents = exponents
        self._checkpoint.save(self._record_after_saving_arrays)

    def save_the_rest(self) -> None:
        """Save the primes that came too soon after the last save."""
        if self._unsaved:
            self._checkpoint.save(self._record_after_saving_arrays, now=True)

    def _record_after_saving_arrays(self) -> EquationRecord:
        self._shelf.put(self._n_files, [array for image in self._unsaved for array in image])
        self._n_files, self._unsaved = self._n_files + 1, []
        self.unfinished.clear()
        return self._record
