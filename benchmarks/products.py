"""The time of one product modulo a prime in the replay, on one core."""

import time

import numpy as np

from trim_bridge._algebra.evaluators.program import Builder
from trim_bridge._algebra.evaluators.tapes import tape_of_program
from trim_bridge._algebra.interpolation.fourier import primes

N_INPUTS, N_SUMS, N_POINTS = 200, 1000, 4096


def main():
    """The program is a chain of long sums of products, like the rows of a matrix."""
    builder = Builder(N_INPUTS)
    nodes = [builder.polynomial({tuple(int(i == j) for j in range(N_INPUTS)): 1}) for i in range(N_INPUTS)]
    for _ in range(N_SUMS):
        nodes.append(builder.sum_of_products(nodes[-N_INPUTS:]))
    tape, p = tape_of_program(builder.program(np.array([nodes[-1:]])), 1), next(primes())
    points, times = np.random.default_rng(0).integers(p, size=(N_INPUTS, N_POINTS)), []
    for _ in range(7):
        start = time.perf_counter()
        tape.least_polynomials(p, points)
        times.append(time.perf_counter() - start)
    print(f"{1e9 * min(times) / (N_POINTS * N_SUMS * N_INPUTS / 2):.2f} ns")


if __name__ == "__main__":
    main()
