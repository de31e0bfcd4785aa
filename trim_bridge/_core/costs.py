"""What the operations that the planner counts cost, in seconds on one core of the machine in docs/benchmarks.md.

The planner weighs counts with these figures, and never reads a clock. So only their ratios decide a route. They also
give the times that notes announce. Each group names the rows of benchmarks/elimination.py that set it.
"""

from math import comb

# When the compiled loops take over from plain Python: if their machine code is stored, and if it must be made first.
WORTH_LOADING = 0.04
WORTH_A_PLAIN_REPLAY = 2 * WORTH_LOADING  # a basis that costs more in plain Python is recorded for the other primes
WORTH_COMPILING = 2.0

# Gröbner bases: stewart-platform, katsura-9 and cyclic-7.
PLAIN_PRODUCT = 4e-7  # of two terms, in Buchberger's algorithm
F4_MATRIX = 8e-4  # the calls of NumPy around one matrix
F4_POLYNOMIAL = 8e-5  # the calls around one new polynomial
F4_WORD = 5e-9  # of a monomial, in symbolic preprocessing
F4_ENTRIES_PER_COLUMN = 25  # a new monomial costs as much as this many known ones
F4_COMPARISON = 2e-9  # of two monomials in up to 32 variables
EXPONENT = 1e-7  # of a term of the input, in Python
LANE_PRODUCT = 3e-9  # one product in every lane, added to a row

# Replay: three dense octics, degree-90 and the 2x2x2x2 hyperdeterminant.
LANE_SUMMAND = 1.6e-9  # one product in every lane, within a long sum
LANE_STEP = 5e-9  # of a tape
LANE_INVERSE = 2.5e-7
COMPILED_CALL = 1e-4  # with the arrays that it needs
NUMPY_PRODUCT = 3e-9
NUMPY_CALL = 2.5e-5
SQUAREFREE_PART = 2e-5  # of one eliminant, by FLINT
RECORDED_PRODUCT = 1e-6  # of a program, while it is built
RECORDED_TERM = 2e-5  # of the input, for the same
EVALUATED_TERM = 8e-10  # of the input, at one point in the compiled loops

# Interpolation: degree-90 and the 2x2x2x2 hyperdeterminant.
KNOWN_TERM = 4e-7  # for each prime after the first
UNKNOWN_TERM = 1e-6
PLAIN_TERM = 1e-5  # the same without the compiled loops
TRANSFORMED_ENTRY = 2e-8
EXAMINED_BUCKET = 2e-7
FINISHED_TERM = 1.5e-6  # to lift, check and print it
PRIME = 3e-3  # whatever its size
BYTES_PER_TERM, BYTES_PER_EXPONENT = 32, 1  # at the peak, with one prime: the discriminants of degrees 12 and 14
BYTES_PER_WORKER = 2 * 10**7  # the pieces of an evaluation that it has under way
BYTES_PER_RESIDUE = 14  # of a long coefficient, for each prime: the residue, and its share of the integer

# Linear systems: the 3x4x4 tensors of rank three.
LISTED_MONOMIAL = 5e-6
BYTES_PER_MONOMIAL = 200

# How long `ideal` goes on by itself.
BASIS_AT_FIRST, BASIS_FOR_A_PROOF = 0.5, 4.0
TINY_BASIS = 0.03  # less than WORTH_LOADING, so that it is the same work with and without the loops
BASIS_SHARE_WITH_A_LAST_DEGREE = 1 / 16  # of the work of each degree, which unlike the basis runs on all cores
DEGREE_WITH_A_BOUND, DEGREE_WITHOUT_A_BOUND = 60.0, 10.0

# The two walks of the geometry: noon-16 and the polytopes in 6-space, in benchmarks/walks.py.
BYTES_PER_SIMPLEX = 250  # in one of the three layers
BYTES_PER_VERTEX, BYTES_PER_COORDINATE = 250, 50


def plain_corner(dim: int) -> float:
    """Finishing one vertex by hulls. From dimension 8 on, that about doubles with each dimension."""
    return 1e-2 * 2.0 ** min(30, max(0, dim - 8))


def plain_simplex(n_entries: int) -> float:
    """A visit, for supports with this many coordinates in all."""
    return 2e-4 + 3e-7 * n_entries


def compiled_simplex(n_entries: int) -> float:
    return 2e-6 + 1e-9 * n_entries


def compiled_corner(dim: int, n_entries: int) -> float:
    """The seconds for one corner, for walls with this many entries and pieces."""
    return dim * (5e-6 + 1e-9 * n_entries)


def reading_terms(n_terms: int, width: int) -> float:
    """One pass in plain Python over terms in this many variables."""
    return n_terms * (20 + width) * EXPONENT


def bytes_of_terms(n_terms: int, width: int, n_primes: int = 1) -> int:
    """The memory at the peak of an interpolation in this many variables."""
    return n_terms * (BYTES_PER_TERM + BYTES_PER_EXPONENT * width + BYTES_PER_RESIDUE * (n_primes - 1))


def dense_krylov(size: int) -> float:
    """The sequences of a quotient algebra by FLINT's matrices, for as many primes as its solutions may need."""
    return (2e-9 * size**3 + 4e-5 * size) * (1 + size / 10)


def real_roots(degree: int, bits: int) -> float:
    """Isolating them. Set by Katsura-9, which has many."""
    return 4e-12 * degree**3 * (bits + degree)


def linear_system(n_unknowns: int, n_equations: int) -> float:
    """Filling one matrix modulo a prime, and finding its kernel."""
    return 2e-4 + 1.2e-7 * n_unknowns * n_equations + 3e-10 * n_unknowns**2 * n_equations


def linear_system_bytes(n_unknowns: int) -> int:
    """An array, a list of Python's integers, and FLINT's copies."""
    return 80 * 10**6 + 80 * n_unknowns**2


def predicted_polytope(n_parameters: int, n_terms: int) -> float:
    """The seconds to predict the Newton polytope of a map with this many terms in all.

    The tropical variety has up to a cone for each choice of terms.
    """
    return 0.1 + 2e-4 * min(10**12, comb(n_terms, min(n_parameters, n_terms // 2)))


def flint_resultant(first_degree: int, second_degree: int, n_input_terms: int, n_terms: int, bits: int) -> float:
    """The seconds for a result of this size.

    Set by two curves of degree 15 and of degree 30, and two surfaces of degree 10.
    """
    products = first_degree * second_degree * max(1.0, n_input_terms / (first_degree + second_degree + 4))
    return 1e-4 + 4e-8 * products * min(n_terms, 10**15) * (1 + min(bits, 10**9) / 64)


def dense_eliminant_in_numpy(size: int, degree: int, n_points: int, n_passes: int) -> float:
    """The powers of a matrix of this size, and the relation among them."""
    return n_passes * degree * 2e-4 + n_points * (6e-10 * size**2 * degree + 4e-10 * degree**3 + 4e-8 * size * degree)
