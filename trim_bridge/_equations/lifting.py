"""From equations modulo primes to one over Q."""

from fractions import Fraction
from random import Random

from trim_adapters import flint_matrices as linear
from trim_adapters.flint_modular import Polynomial

from .._core.vectors import unit
from .equation import graded, normalized

_SAMPLE = 300
_STEP = 2**30
_BY_CHANCE = 2**-20  # a random residue is seldom this close to a fraction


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

    def lacks_one_prime(self, p: int) -> bool:
        """A guess, on which only speed depends: whether one more prime of this size will be enough.

        From the leading term down, the denominator grows in small steps, so a sample shows what share of
        the coefficients is still open. The bits that were lacking came to about 0.6 times that share of
        the modulus, in the equations that we measured, once a third or so were settled.
        """
        m, keys = self.modulus, sorted(self.residues, key=graded, reverse=True)
        sample, denominator, still_open = keys[:: len(keys) // _SAMPLE + 1], 1, 0
        for key in sample:
            x = Fraction(self.residues[key] * denominator % m, m)
            near = x.limit_denominator(_STEP)
            if abs(x - near) * near.denominator**2 < _BY_CHANCE:
                denominator *= near.denominator
            else:
                still_open += 1
        share = still_open / len(sample)
        return share < 0.7 and 0.6 * share * m.bit_length() < p.bit_length()
