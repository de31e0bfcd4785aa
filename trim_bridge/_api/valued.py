"""What `valuation=` gives: complexes.

With generic leading coefficients, the order of a coefficient is one more exponent of its term. So the work for fans
is done in one more dimension, and its result is cut at height one.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from numbers import Integral
from typing import Any, NamedTuple

from trim_adapters.flint_modular import is_prime

from .._algebra.tropical.valuations import Valuation
from .._core.errors import InputError, shown
from .._core.vectors import Rows, Vector, minus, unit
from .._geometry.cycles.complexes import Complex, as_complex, at_height_one, subdivided, terms_of
from .._geometry.cycles.cycle import Cycle, cycle_of_fan
from .._geometry.cycles.intersection import complete_intersection
from .._geometry.cycles.parametrization import rational_image
from .._geometry.cycles.pushforward import fixing_the_height, push_forward
from .._geometry.oracles.ray_shooting import Hypersurface
from .._geometry.polytopes.hypersurface import tropical_hypersurface
from .._geometry.polytopes.polytope import Polytope
from .._geometry.polytopes.reconstruction import reconstruct
from .._jobs.report import note
from .._jobs.run import Run
from .._text.algebra import Laurent, Quotient
from .._text.spelling import role_name
from .._text.system import System
from .images import Wanted, complex_of, divided, divisor_of, indivisible, note_push_forward
from .inputs import ValuationLike, Variables, system_of

_PRIME_DIGITS = 100


class Valued(NamedTuple):
    """A system and its valuation. If that has a name, the name is the first variable of ``system``."""

    system: System
    valuation: Valuation

    @property
    def variables(self) -> tuple[str, ...]:
        return self.system.variables[self.valuation.prime is None :]

    def polynomials(self) -> list[Laurent]:
        """A denominator without variables is a coefficient, and changes no zero."""
        entries = [Quotient(entry.numerator) if self._is_coefficient(entry) else entry for entry in self.system.entries]
        self.system._replace(entries=tuple(entries)).supports()
        return [entry.numerator for entry in entries]

    def _is_coefficient(self, entry: Quotient) -> bool:
        return self.valuation.prime is None and len({key[1:] for key in entry.denominator or ()}) == 1

    def lifted(self, f: Laurent) -> list[Vector]:
        """The exponents of each term, after the order of its coefficient."""
        return sorted(self.valuation.leading(f))

    def lifted_numerator(self, entry: Quotient) -> list[Vector]:
        lowest = self.lifted(entry.denominator or {})[0] if self._is_coefficient(entry) else None
        return [minus(point, lowest) if lowest else point for point in self.lifted(entry.numerator)]

    def supports(self) -> list[list[Vector]]:
        self.polynomials()
        return list(map(self.lifted_numerator, self.system.entries))

    def without_coefficient_denominators(self) -> System:
        entries = (Quotient(entry.numerator) if self._is_coefficient(entry) else entry for entry in self.system.entries)
        return self.system._replace(entries=tuple(entries))


def _name_or_prime(given: Any) -> str | int:
    text = str(given).strip() if isinstance(given, str) or getattr(given, "is_Symbol", False) else None
    if text and re.fullmatch(rf"[0-9]{{1,{_PRIME_DIGITS}}}", text):
        given, text = int(text), None
    if text and role_name(text).isidentifier():
        return role_name(text)
    if text is None and isinstance(given, Integral) and int(given) < 10**_PRIME_DIGITS and is_prime(int(given)):
        return int(given)
    raise InputError(f"the valuation must be one name, or a prime of up to {_PRIME_DIGITS} digits, not {shown(given)}")


def valued_systems(
    inputs: Sequence[Any], variables: Variables, valuation: ValuationLike, *, typed: bool, as_map: bool = False
) -> list[Valued]:
    chosen = _name_or_prime(valuation)
    name, own = (chosen, Valuation()) if isinstance(chosen, str) else (None, Valuation(chosen))
    systems = [system_of(given, variables, as_map=as_map, valuation=name) for given in inputs]
    if name and not any(system.uses_valuation for system in systems):
        raise InputError(f"the valuation's name {name} does not occur in the input")
    if (typed or not name) and not all(system.has_coefficients for system in systems):
        needs = "--typed" if name else "the order at a prime"
        raise InputError(f"this input has no coefficients, or complex or symbolic ones; {needs} needs rational numbers")
    polynomials = [f for system in systems for entry in system.entries for f in entry if f]
    if not typed and any(list(own.leading(f).values()) != [1] * len(f) for f in polynomials):
        note(
            "only the orders of the coefficients count: this result is for generic leading ones; --typed uses them all"
        )
    return [Valued(system, own) for system in systems]


def intersection_of(given: Valued, typed: bool, run: Run) -> tuple[Cycle, bool]:
    """The complex of a system, and whether it is dual to the mixed subdivision."""
    if typed:
        from .._algebra.tropical.valued import of_valued_system

        return of_valued_system(given.polynomials(), len(given.variables), given.valuation, run)
    return at_height_one(complete_intersection(given.supports(), run), run), True


def complex_of_system(given: Valued, typed: bool, run: Run) -> Complex:
    run.identify("trci, valued", given.supports())
    cycle, is_dual = intersection_of(given, typed, run)
    if not is_dual and cycle.dim - len(cycle.lineality) == 2:
        cycle = subdivided(cycle, run)
    return replace(as_complex(cycle), terms=terms_of(given.supports()) if is_dual else ())


def _dual_to(polytope: Polytope, run: Run, degree: int) -> Complex:
    """To the lower faces of the Newton polytope of an equation, whose first coordinate is the order."""
    cycle = at_height_one(cycle_of_fan(tropical_hypersurface(polytope)), run)
    if (found := divided(as_complex(cycle), degree)) is None:
        raise indivisible(degree)
    return replace(found, terms=terms_of([[tuple(map(int, vertex)) for vertex in polytope.vertices]], degree))


def _complex_of_image(image: Cycle | Polytope, run: Run, wanted: Wanted, degree: int = 1) -> Complex:
    """From a complex; or from a fan or a polytope whose first coordinate is the height."""
    if isinstance(image, Polytope):
        return _dual_to(image, run, degree)
    if not image.is_complex and image.dim == image.ambient_dim - 1 and not wanted.overlapping:
        return _dual_to(reconstruct(Hypersurface(image, run, 1), run), run, degree)
    return complex_of(image if image.is_complex else at_height_one(image, run), run, wanted, degree)


def complex_of_map(
    given: Valued, denominators: list[Laurent], over: list[int | None], typed: bool, wanted: Wanted, run: Run
) -> Complex:
    """Coordinate i is divided by the denominator number ``over[i]``."""
    wanted.check_for_a_complex()
    numerators = list(map(given.lifted_numerator, given.system.entries))
    if typed:
        from .._algebra.systems.maps import map_of_quotients
        from .._algebra.tropical.valued import of_valued_map

        g = map_of_quotients(given.system.entries, len(given.system.variables))
        quotients = [[sorted(f.items()) for f in pair] for pair in g.quotients]
        run.identify("implicitize, typed and valued", given.valuation.prime, quotients)
        image, degree = of_valued_map(g, given.valuation, run)
    else:
        below = list(map(given.lifted, denominators))
        run.identify("implicitize, valued", numerators, below, over)
        with run.progress("finding the tropical variety"):
            height = [unit(0, len(given.variables) + 1)]
            image, degree = rational_image([height, *numerators], below, [None, *over], run)
    return replace(_complex_of_image(image, run, wanted), map_degree=degree)


def side_by_side(first: Valued, second: Valued) -> Valued:
    """One system in the variables of both. They share the valuation's name."""
    start, n = int(first.valuation.prime is None), len(first.variables)

    def moved(f: Laurent | None, shift: int) -> Laurent:
        return {(*key[:start], *[0] * shift, *key[start:], *[0] * (n - shift)): c for key, c in (f or {}).items()}

    entries = [Quotient(moved(f, k * n)) for k, own in enumerate((first, second)) for f in own.polynomials()]
    return Valued(System((*first.system.variables, *second.variables), tuple(entries)), first.valuation)


def _typed_hypersurface(given: Valued, rows: Rows, run: Run) -> tuple[Polytope, int | None] | None:
    """The polytope of the image's equation, and how often the image is covered."""
    from .._algebra.systems.constructions import monomial_image
    from .._algebra.tropical.varieties import pushed_forward

    prime = given.valuation.prime
    image = monomial_image(given.polynomials(), rows if prime else fixing_the_height(rows))
    run.identify("push-forward, typed", [sorted(f.items()) for f in image.equations], image.n_kept)
    found = pushed_forward(image, run, prime)
    is_over_one_value = found and len({vertex[1:] for vertex in found[0].vertices}) == 1
    return None if not found or found[1] == 0 or is_over_one_value else found


def complex_of_projection(
    given: Valued, cycle: Callable[[], Cycle], rows: Rows, typed: bool, wanted: Wanted, degree: int | None, run: Run
) -> Complex:
    """``cycle`` gives the complex of the system."""
    wanted.check_for_a_complex()
    divisor, times_covered = divisor_of(degree), None
    run.identify("eliminate, valued", given.supports(), rows)
    if typed and (found := _typed_hypersurface(given, rows, run)):
        result, times_covered = _dual_to(found[0], run, divisor), found[1]
    else:
        run.checkpoint_folder = None if typed else run.checkpoint_folder  # it holds the equation's work
        image = push_forward(cycle(), rows)
        if not typed and image.dim == len(rows) and not wanted.overlapping:  # the whole fan gives the polytope
            image = push_forward(complete_intersection(given.supports(), run), fixing_the_height(rows))
        result = _complex_of_image(image, run, wanted, divisor)
    if times_covered != 1:
        note_push_forward(degree)
    return result
