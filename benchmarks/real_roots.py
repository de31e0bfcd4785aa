"""Isolating the real roots of an eliminant: our continued fractions beside FLINT's own method."""

import time

from flint import fmpz_poly

import systems
import trim_bridge
from trim_adapters import flint_roots

print("| Eliminant | Degree | Real roots | Our s | FLINT's `complex_roots` |\n|---|--:|--:|--:|--:|")
for name, text in (("eco-10", systems.eco(10)), ("Katsura-8", systems.katsura(8))):
    equation = trim_bridge.implicit_equation(text)
    coefficients = [dict(equation.terms).get((e,), 0) for e in range(equation.degree + 1)]
    start = time.perf_counter()
    ours = flint_roots.real_roots(coefficients)
    middle = time.perf_counter()
    theirs = [root for root, _ in fmpz_poly(coefficients).complex_roots() if root.imag == 0]
    assert len(ours) == len(theirs)
    print(f"| {name} | {equation.degree} | {len(ours)} | {middle - start:.2f} | {time.perf_counter() - middle:.2f} |")
