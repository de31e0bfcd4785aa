"""The implicit equation of a map with the coefficients that were typed."""

from collections.abc import Sequence
from typing import Any, Unpack

from trim_adapters import flint_modular, flint_polynomials

from .._core.errors import EngineError, InputError, LimitError
from .._equations.equation import Equation, graded
from .._equations.implicit import implicit_polynomial
from .._equations.maps import from_system
from .._jobs.report import note
from .._jobs.run import Options, open_run
from .._text.tokens import checked_names
from .inputs import SystemLike, Variables, names_of, positive, switch, system_of

MODULUS_BITS = 1024
_SLOW_TO_CERTIFY = 300  # terms


def implicit_equation(
    parametrization: SystemLike,
    *,
    modulus: int | None = None,
    names: str | Sequence[Any] | None = None,
    certify: bool = False,
    variables: Variables = None,
    **options: Unpack[Options],
) -> Equation:
    """The irreducible equation of the image of a rational map, over Q or modulo a prime.

    The image must be a hypersurface; the coefficients need not be generic. The equation is
    interpolated inside the predicted Newton polytope, and tested at a fresh point, which a wrong one
    passes with probability below 2^-100. ``certify`` proves it by substitution.

    >>> import trim_bridge
    >>> trim_bridge.implicit_equation("[t] [(1 - t^2)/(1 + t^2), 2t/(1 + t^2)]", names="x,y")
    <Equation over Q: x^2 + y^2 - 1>
    """
    system = system_of(parametrization, variables)
    if not system.has_coefficients:
        raise InputError("this input has no coefficients, or complex ones; an equation needs rational numbers")
    labels = checked_names(names_of(names, len(system.entries)))
    g = from_system(system)
    if modulus is not None:
        if positive(modulus, "the modulus").bit_length() > MODULUS_BITS:
            raise LimitError(f"the modulus is past the limit of {MODULUS_BITS} bits")
        if not flint_modular.is_prime(modulus):
            raise InputError(f"the modulus {modulus} is not prime")
        for i, (_, denominator) in enumerate(g.quotients):
            if not flint_modular.reduced(denominator, modulus):
                raise system.error(i, f"this coordinate divides by zero modulo {modulus}")
    typed = [[sorted((f or {}).items()) for f in entry] for entry in system.entries]
    with open_run(options, "equation", typed, modulus) as run:
        f = implicit_polynomial(g, modulus, run, run.checkpoint())
        if switch(certify, "certify"):
            with run.progress("certifying"):
                if not flint_polynomials.composes_to_zero(f, g.quotients, modulus):
                    raise EngineError("the equation failed its exact check; please report this input")
            note("certified: substituting the map into the equation gives exactly zero")
    return Equation(labels, tuple((key, f[key]) for key in sorted(f, key=graded, reverse=True)), modulus)
