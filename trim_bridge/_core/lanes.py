"""Exact signs of linear forms on many vectors at once, without NumPy.

Each coordinate of all the vectors is packed into one long integer, a lane per vector. A linear
combination of those integers evaluates a form in every lane. Lanes are as wide as the bound on
the values requires, so nothing can overflow.
"""

from collections.abc import Sequence

from .vectors import Rows, dot

_DIGITS = bytes.maketrans(b"\0\1", b"01")


def value_bound(forms: Rows, vectors: Rows) -> int:
    """A bound on the absolute value of any partial sum of any form on any vector."""
    return dot(*([max(1, *map(abs, column)) for column in zip(*rows)] for rows in (forms, vectors)))


class Lanes:
    """A *flag set* is an integer with 0 or 1 in each lane."""

    def __init__(self, vectors: Rows, bound: int) -> None:
        """``bound`` must cover the vectors' entries, and every value that will be formed."""
        self._count = len(vectors)
        self._size = bound.bit_length() // 8 + 1
        self._top = 8 * self._size - 1
        self.everywhere = int.from_bytes((1).to_bytes(self._size, "little") * self._count, "little")
        self._bias = self.everywhere << self._top
        half, size = 1 << self._top, self._size
        self._columns = [
            int.from_bytes(b"".join([(x + half).to_bytes(size, "little") for x in column]), "little") - self._bias
            for column in zip(*vectors)
        ]

    def _flags(self, biased: int) -> int:
        return (biased >> self._top) & self.everywhere

    def nonnegative(self, form: Sequence[int]) -> int:
        return self._flags(self._bias + dot(form, self._columns))

    def signs(self, form: Sequence[int]) -> tuple[int, int]:
        """The vectors on which the form is positive, and those where it is negative, as bit masks."""
        biased = self._bias + dot(form, self._columns)
        return self.mask(self._flags(biased - self.everywhere)), self.mask(self._flags(biased) ^ self.everywhere)

    def mask(self, flags: int) -> int:
        """A flag set with one bit per vector."""
        lowest_bytes = flags.to_bytes(self._size * self._count, "big")[self._size - 1 :: self._size]
        return int(lowest_bytes.translate(_DIGITS), 2)

    def values(self, packed: int) -> list[int]:
        """The lanes of an integer combination of flag sets."""
        data = (packed + self._bias).to_bytes(self._size * self._count, "little")
        half, size = 1 << self._top, self._size
        return [int.from_bytes(data[k : k + size], "little") - half for k in range(0, len(data), size)]


def sign_masks(forms: Rows, vectors: Rows) -> list[tuple[int, int]]:
    """For each form, the bit masks of the vectors where it is positive and where it is negative."""
    if not forms or not vectors:
        return [(0, 0)] * len(forms)
    return list(map(Lanes(vectors, value_bound(forms, vectors)).signs, forms))


def zero_masks(forms: Rows, vectors: Rows) -> list[int]:
    """For each form, the bit mask of the vectors where it vanishes."""
    everything = (1 << len(vectors)) - 1
    return [everything ^ positive ^ negative for positive, negative in sign_masks(forms, vectors)]
