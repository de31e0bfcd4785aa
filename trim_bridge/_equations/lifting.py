"""From equations modulo primes to one over Q."""

from random import Random

from trim_adapters import flint_matrices as linear
from trim_adapters.flint_modular import Polynomial

from .._core.vectors import unit
from .equation import graded, normalized


class Lift:
    """The monic equation modulo a product of primes."""

    def __init__(self, residues: Polynomial | None = None, modulus: int = 1) -> None:
        self.residues, self.modulus = residues or {}, modulus

    def add(self, f: Polynomial, p: int) -> None:
        """A prime that loses the leading term is unlucky. One that brings a new term shows that the others were."""
        f = normalized(f, p)
        if not f.keys() <= self.residues.keys():
            self.residues, self.modulus = f, p
        elif max(self.residues, key=graded) in f:
            step = pow(self.modulus, -1, p)
            for key, r in self.residues.items():
                self.residues[key] = r + self.modulus * ((f.get(key, 0) - r) * step % p)
            self.modulus *= p

    def state(self, last_prime: int) -> dict[str, object]:
        return {"residues": list(self.residues.items()), "modulus": self.modulus, "last_prime": last_prime}

    def candidate(self) -> Polynomial | None:
        """The integer equation, if the modulus is large enough; it still has to be checked.

        All coefficients share one denominator. Lattice reduction on k sums of them finds it from
        1 + 1/k times their bits, where rational reconstruction would need twice their bits. Every
        coefficient is in a sum, since one alone may show a factor; the sums change with the modulus.
        """
        m, lead = self.modulus, max(self.residues, key=graded)
        values = [r for key, r in self.residues.items() if key != lead]
        Random(m).shuffle(values)
        k = min(len(values), 20 if m.bit_length() < 5000 else 3)
        sums = [sum(values[i::k]) % m for i in range(k)]
        lattice = [(1, *sums), *([m * x for x in unit(i + 1, k + 1)] for i in range(k))]
        denominator = linear.short_basis(lattice)[0][0]
        f = {key: (r * denominator + m // 2) % m - m // 2 for key, r in self.residues.items()}
        return normalized(f, None) if all(0 < abs(c) < m // 4 for c in f.values()) else None
