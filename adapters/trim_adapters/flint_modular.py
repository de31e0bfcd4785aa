"""FLINT over finite fields. A polynomial is a dict from exponents to integer coefficients."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import Any

from .contracts import Rows, Vector
from .flint_matrices import library

Polynomial = dict[Vector, int]

FACTOR_LIMIT = 2**31  # from here python-flint overflows while it sorts factors
_SPLIT_FIRST = 4  # python-flint finds roots by factoring, so from this degree it is given the linear factors alone


def is_prime(n: int) -> bool:
    """Proved, not only probable."""
    return n > 1 and bool(library().fmpz(n).is_prime())


def integer_root(n: int, index: int) -> int:
    """Rounded down."""
    return int(library().fmpz(n).root(index))


def prime_powers(n: int) -> dict[int, int]:
    """For each prime that divides n, its largest power that does."""
    return {int(prime): int(prime**k) for prime, k in library().fmpz(n).factor()}


@lru_cache(maxsize=8)
def _large_ring(p: int) -> Any:
    return library().fmpz_mod_ctx(p)


def kernel(entries: list[int], width: int, p: int) -> list[list[int]]:
    """A basis of the kernel of the matrix with these entries, row by row. The list is emptied, to save memory."""
    flint = library()
    matrix = flint.fmpz_mat(len(entries) // width, width, entries)  # a third quicker than going there directly
    entries.clear()
    matrix = flint.nmod_mat(matrix, p) if p < 2**64 else flint.fmpz_mod_mat(matrix, _large_ring(p))
    echelon, rank = matrix.rref(inplace=True)
    pivots: list[int] = []
    basis = []
    for j in range(width):
        if len(pivots) < rank and echelon[len(pivots), j] != 0:
            pivots.append(j)
        else:
            vector = [0] * width
            vector[j] = 1
            for i, column in enumerate(pivots):
                vector[column] = -int(echelon[i, j]) % p
            basis.append(vector)
    return basis


def roots(polynomials: Rows, p: int) -> list[list[int]]:
    """For each list of coefficients, from the constant term up, its roots. Zero is given none."""
    flint = library()
    ring = (lambda row: flint.nmod_poly(row, p)) if p < 2**64 else flint.fmpz_mod_poly_ctx(_large_ring(p))
    x = ring([0, 1])

    def of(f: Any) -> list[int]:
        if f.degree() >= _SPLIT_FIRST:
            f = f.gcd(x.pow_mod(p, f) - x)
        return sorted(int(root) for root, _ in f.roots())

    return [of(ring(row)) if any(row) else [] for row in polynomials]


def ring_of(variables: int | tuple[str, ...], p: int | None) -> Any:
    flint, names = library(), ("x", variables) if isinstance(variables, int) else variables
    if p is None:
        return flint.fmpz_mpoly_ctx.get(names, "lex")
    return (flint.nmod_mpoly_ctx if p < 2**64 else flint.fmpz_mod_mpoly_ctx).get(names, ordering="lex", modulus=p)


def reduced(f: Polynomial, p: int | None) -> Polynomial:
    return f if p is None else {key: c % p for key, c in f.items() if c % p}


def _polynomial(f: Polynomial, p: int) -> Any:
    return ring_of(len(next(iter(f))), p).from_dict(reduced(f, p))


def as_dict(f: Any) -> Polynomial:
    return {tuple(map(int, key)): int(c) for key, c in f.terms()}


def gcd(polynomials: Sequence[Polynomial], p: int) -> Polynomial:
    return as_dict(reduce(lambda f, g: f.gcd(g), (_polynomial(f, p) for f in polynomials)))


def factors(f: Polynomial, p: int) -> list[Polynomial]:
    """The distinct irreducible factors. From FACTOR_LIMIT on, several factors may raise OverflowError."""
    return [as_dict(factor) for factor, _ in _polynomial(f, p).factor()[1]]
