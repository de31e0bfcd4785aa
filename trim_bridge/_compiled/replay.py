"""Replaying a tape on LANES points or primes at once, and the least polynomial of the matrix that it gives."""

from .codes import COPY, FIELDS, INVERT, LANES, LOAD, REDUCE, STORE, SUM
from .residues import ALL_LANES, Modulus, inverse, modulus_of, plus_product, reduced, sum_of_products, times, zero_lanes
from .vectors import (
    Doubles,
    Indices,
    Integers,
    LaneArray,
    everywhere,
    inlined,
    load_integers,
    negative,
    nonzero_lanes,
    store_integers,
)


@inlined
def _run(
    table: LaneArray, scratch: LaneArray, steps: Indices, first: int, end: int, operands: Indices, modulus: Modulus
) -> int:
    """Take the steps from ``first`` to before ``end``. Returns, as bits, the lanes in which the tape did not hold."""
    failed, zero = 0, everywhere(0.0)
    for k in range(FIELDS * first, FIELDS * end, FIELDS):
        kind, lead, start, length, slot = steps[k], steps[k + 1], steps[k + 2], steps[k + 3], steps[k + 4]
        if kind == SUM:
            table[slot] = sum_of_products(table, operands, start, length, modulus)
        elif kind == REDUCE:
            factor, scratch[lead] = scratch[lead], zero
            for j in range(length):
                column = operands[start + j]
                scratch[column] = plus_product(scratch[column], factor, table[slot + j], modulus)
        elif kind == COPY:
            table[slot] = table[start]
        elif kind == INVERT:
            failed |= zero_lanes(table[start])
            table[slot] = inverse(table[start], modulus)
        elif kind == LOAD:
            if lead >= 0:
                scratch[lead] = everywhere(-1.0)
            for j in range(length):
                scratch[operands[start + j]] = table[slot + j]
        elif kind == STORE:
            factor = everywhere(1.0)
            if lead >= 0:
                failed |= zero_lanes(scratch[lead])
                factor, scratch[lead] = negative(inverse(scratch[lead], modulus)), zero
            for j in range(length):
                column = operands[start + j]
                table[slot + j], scratch[column] = times(scratch[column], factor, modulus), zero
        else:
            for column in range(length):
                failed |= nonzero_lanes(scratch[column])
                scratch[column] = zero
    return failed


@inlined
def _recurrence(
    sequences: LaneArray, n_sequences: int, n_terms: int, polynomials: LaneArray, marks: Integers, modulus: Modulus
) -> tuple[int, int]:
    """The shortest recurrence of several sequences: Berlekamp and Massey's method, as Schmidt and Sidorenko extend it.

    Term t of sequence j is at t·n_sequences + j. ``polynomials`` has n_sequences + 1 rows of n_terms + 1 entries. The
    first row becomes the recurrence, from its highest coefficient down. Each other row keeps the recurrence that last
    failed on one sequence, divided by its error; ``marks`` has that recurrence's length and the term where it failed.
    Returns the length, and the lanes that would have taken another path.
    """
    width, length, failed, zero = n_terms + 1, 0, 0, everywhere(0.0)
    for k in range((n_sequences + 1) * width):
        polynomials[k] = zero
    for j in range(n_sequences):
        marks[2 * j], marks[2 * j + 1] = 0, -1
    polynomials[0] = everywhere(1.0)
    for t in range(n_terms):
        for j in range(n_sequences):
            if t < length:
                break
            error, other_half = zero, zero  # two sums, so that the processor need not wait for each product
            for i in range(length + 1):
                term = sequences[(t - i) * n_sequences + j]
                error, other_half = other_half, plus_product(error, polynomials[i], term, modulus)
            error = reduced(error + other_half, modulus)
            if not nonzero_lanes(error):
                continue
            old, shift, factor = (j + 1) * width, t - marks[2 * j + 1], negative(error)
            new_length = marks[2 * j] + shift
            if new_length <= length:
                for i in range(marks[2 * j] + 1):
                    polynomials[i + shift] = plus_product(polynomials[i + shift], factor, polynomials[old + i], modulus)
                continue
            failed |= zero_lanes(error)
            scale = inverse(error, modulus)
            for i in range(new_length, -1, -1):  # downwards, since the old row is overwritten as it is used
                before = polynomials[i]
                if i >= shift:
                    polynomials[i] = plus_product(before, factor, polynomials[old + i - shift], modulus)
                polynomials[old + i] = times(before, scale, modulus)
            marks[2 * j], marks[2 * j + 1], length = length, t, new_length
    return length, failed


def krylov_sequences(
    starts: Indices,
    targets: Indices,
    values: Doubles,
    size: int,
    vector: LaneArray,
    product: LaneArray,
    terms: LaneArray,
    n_terms: int,
    p: int,
) -> int:
    """Note the vector's first entry, and multiply it by a sparse matrix; again and again.

    Entry i of the vector goes to the ``targets`` from starts[i] to before starts[i + 1], times their ``values``.
    """
    modulus = modulus_of(everywhere(p))
    for t in range(n_terms):
        terms[t] = vector[0]
        for i in range(size):
            factor = vector[i]
            for k in range(starts[i], starts[i + 1]):
                product[targets[k]] = plus_product(product[targets[k]], factor, everywhere(values[k]), modulus)
        for i in range(size):
            vector[i], product[i] = product[i], everywhere(0.0)
    return 0


def shortest_recurrence(
    sequences: LaneArray, n_sequences: int, n_terms: int, polynomials: LaneArray, marks: Integers, p: int
) -> int:
    """Returns its length."""
    return _recurrence(sequences, n_sequences, n_terms, polynomials, marks, modulus_of(everywhere(p)))[0]


def evaluate(
    table: LaneArray,
    scratch: LaneArray,
    steps: Indices,
    operands: Indices,
    layout: Integers,
    primes: LaneArray,
    sequences: LaneArray,
    polynomials: LaneArray,
    marks: Integers,
    inputs: Integers,
    outputs: Integers,
    n_points: int,
) -> int:
    """For each point the least polynomial of its matrix. Returns the lanes that failed, as bits.

    ``inputs`` has a row for each variable, and ``outputs`` one for each coefficient. The tape has three parts: what
    depends on no input, what gives the matrix, and one product of that matrix with a vector. ``layout`` holds the
    fields of a Layout in evaluators/tapes.py.
    """
    fixed_end, matrix_end, product_end, first_input, n_inputs = layout[0], layout[1], layout[2], layout[3], layout[4]
    first_observed, n_sequences, n_terms, degree = layout[5], layout[6], layout[7], layout[8]
    modulus, failed = modulus_of(primes[0]), 0
    for point in range(0, n_points, LANES):
        for i in range(n_inputs):
            table[first_input + i] = reduced(load_integers(inputs, i * n_points + point), modulus)
        first, end = fixed_end if point else 0, matrix_end
        for t in range(n_terms):
            failed |= _run(table, scratch, steps, first, end, operands, modulus)
            for j in range(n_sequences):
                sequences[t * n_sequences + j] = table[first_observed + j]
            first, end = matrix_end, product_end
        length, astray = _recurrence(sequences, n_sequences, n_terms, polynomials, marks, modulus)
        failed |= astray if length == degree else ALL_LANES
        for k in range(degree + 1):
            store_integers(outputs, k * n_points + point, polynomials[degree - k])
    return failed
