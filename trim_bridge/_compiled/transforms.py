"""Loops over long arrays of residues: products, scattered sums, and the stages of a Fourier transform."""

from .codes import LANES
from .residues import modulus_of, plus_product, reduced, times
from .vectors import Doubles, Integers, LaneArray, everywhere, load_integers, store_integers

_CHUNK = 16  # entries of each part of a transform that are taken together, so that all parts stay in the cache


def multiply(a: Integers, b: Integers, products: Integers, count: int, b_step: int, p: int) -> int:
    """The factors are below 2^51, and there are at least LANES. With the step 0, b holds one factor LANES times."""
    modulus = modulus_of(everywhere(p))
    for block in range(0, count, LANES):
        k = min(block, count - LANES)
        x, y = reduced(load_integers(a, k), modulus), reduced(load_integers(b, k * b_step), modulus)
        store_integers(products, k, times(x, y, modulus))
    return 0


def raise_to(bases: Integers, powers: Integers, count: int, exponent: int, n_bits: int, p: int) -> int:
    """There are at least 4·LANES bases. Four blocks go side by side, so that no product waits for the one before."""
    modulus = modulus_of(everywhere(p))
    for block in range(0, count, 4 * LANES):
        k = min(block, count - 4 * LANES)
        a = first = reduced(load_integers(bases, k), modulus)
        b = second = reduced(load_integers(bases, k + LANES), modulus)
        c = third = reduced(load_integers(bases, k + 2 * LANES), modulus)
        d = fourth = reduced(load_integers(bases, k + 3 * LANES), modulus)
        for bit in range(n_bits - 2, -1, -1):
            a, b, c, d = times(a, a, modulus), times(b, b, modulus), times(c, c, modulus), times(d, d, modulus)
            if exponent >> bit & 1:
                a, b = times(a, first, modulus), times(b, second, modulus)
                c, d = times(c, third, modulus), times(d, fourth, modulus)
        store_integers(powers, k, a)
        store_integers(powers, k + LANES, b)
        store_integers(powers, k + 2 * LANES, c)
        store_integers(powers, k + 3 * LANES, d)
    return 0


def subtract_at(target: Integers, places: Integers, values: Integers, count: int, p: int) -> int:
    """All entries lie strictly between -p and p, and stay there."""
    for k in range(count):
        difference = target[places[k]] - values[k]
        target[places[k]] = difference - p * (difference >= p) + p * (difference <= -p)
    return 0


def transform_stage(
    source: LaneArray, target: LaneArray, roots: Doubles, length: int, done: int, radix: int, p: int
) -> int:
    """One stage of Stockham's transform: from transforms of the length ``done`` to those ``radix`` times as long."""
    modulus, stride = modulus_of(everywhere(p)), length // (done * radix)
    turn = done * stride  # the root with this exponent has the order ``radix``
    for group in range(done):
        for low in range(0, stride, _CHUNK):
            count, first, output = min(_CHUNK, stride - low), group * radix * stride + low, group * stride + low
            for k in range(radix):
                for i in range(count):
                    target[output + k * turn + i] = source[first + i]
            for j in range(1, radix):
                twist = everywhere(roots[j * group * stride])
                for i in range(count):
                    value, exponent = times(source[first + j * stride + i], twist, modulus), 0
                    for place in range(output + i, output + i + length, turn):
                        target[place] = plus_product(target[place], value, everywhere(roots[exponent]), modulus)
                        exponent += j * turn - length * (exponent + j * turn >= length)
    return 0
